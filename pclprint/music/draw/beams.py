"""Beams, with their stems, hooks and repeaters."""

from collections.abc import Sequence
from functools import lru_cache

from pclprint import limits
from pclprint.errors import Code
from pclprint.music.codes import (
    BACKWARD_HOOK,
    BEAM_THICKNESS,
    BEGIN,
    BEGIN_REPEAT,
    CUE,
    CUE_BEAM_THICKNESS,
    DOWN_STEM,
    END,
    END_REPEAT,
    FIRST_BEAM_FONT,
    FORWARD_HOOK,
    REPEATER,
    SLOPE_RUN,
    UP_STEM,
)
from pclprint.music.draw.beam_codes import strokes
from pclprint.music.draw.canvas import Anchor, Canvas, PlacedStaff, new
from pclprint.music.draw.raster import band
from pclprint.music.draw.size import Size, dots, size_of
from pclprint.music.ifile.records import Beam
from pclprint.sheet import Stamp, block

PITCH = 0.8
"""From one beam to the next."""
OPEN_PITCH = 0.87
CUE_GAP = 0.55
"""Between cue beams, as a part of their thickness."""
NARROWEST_CUE_GAP = 2
"""In record dots."""
HOOK_LENGTH = 1.0
REPEATER_PITCH = 1.0
TREMOLO_INSET = 0.57
STEM_LENGTH = 3.5

STEEPEST = 4 * SLOPE_RUN


class BeamStyle:
    """In Sheet dots. The stems are the font's own, whose boxes say where a stem meets its note head."""

    def __init__(self, size: Size, cue: bool) -> None:
        self.size = size
        self.notesize = size.notesize
        self.thickness = max(size.dots(CUE_BEAM_THICKNESS if cue else BEAM_THICKNESS), 1)
        if cue:
            self.pitch = self.open_pitch = self.thickness + max(
                size.step(NARROWEST_CUE_GAP), round(self.thickness * CUE_GAP)
            )
        else:
            self.pitch, self.open_pitch = (max(size.dots(it), self.thickness + 1) for it in (PITCH, OPEN_PITCH))
        self.hook, self.inset, self.repeater_pitch = map(size.dots, (HOOK_LENGTH, TREMOLO_INSET, REPEATER_PITCH))
        self.period = SLOPE_RUN * size.step(1)
        self.stem_up, self.stem_down = size.glyph(UP_STEM + CUE * cue), size.glyph(DOWN_STEM + CUE * cue)


def beam_style(font: int, notesize: int, small_notes: bool = False) -> BeamStyle:
    """In record dots."""
    return _style(font, size_of(notesize), small_notes)


@lru_cache(maxsize=128)
def _style(font: int, size: Size, small_notes: bool) -> BeamStyle:
    """Full or cue size, as the font number says; where it is not one of this notesize's two, as the notes are."""
    full, cue = dots(BEAM_THICKNESS, size.notesize), dots(CUE_BEAM_THICKNESS, size.notesize)
    thickness = font - FIRST_BEAM_FONT
    return BeamStyle(size, small_notes if thickness not in (full, cue) or full == cue else thickness == cue)


def draw_beam(staff: PlacedStaff, beam: Beam, anchors: Sequence[Anchor]) -> None:
    """Each stem is stamped from its note, and the beams from the first."""
    _, length, slope, font, codes, _ = beam
    canvas, (first_x, first_y, _, kind, _) = staff.canvas, anchors[0]
    notes = [(anchor[0] - first_x, anchor[1] - first_y) for anchor in anchors]
    slope = _within_limits(canvas, notes, length, slope)
    if staff.is_scaled:
        first_x, first_y, tip = canvas.sheet_x(first_x), staff.sheet_y(first_y), staff.sheet_y(first_y - length)
        notes = [(canvas.sheet_x(anchor.x) - first_x, staff.sheet_y(anchor.y) - first_y) for anchor in anchors]
        length = max(first_y - tip, 1) if length > 0 else first_y - tip
    runs, depths, is_open, is_whole, is_sound = strokes(codes, len(notes))
    if not is_sound:
        _warn_of_codes(canvas, beam, len(notes))

    style, add = _style(font, staff.size, kind in "GQ"), canvas.stamps.append
    up, thickness, stem_up, stem_down = length > 0, style.thickness, style.stem_up, style.stem_down
    width, inward = stem_up.width, 1 if up else -1
    pitch = inward * (style.open_pitch if is_open else style.pitch)
    origin_x = (stem_up if up else stem_down).left
    origin_y = -length + (style.size.staff_line_top if up else -thickness)

    # `fall`, spelt out for speed: the top edge of the outermost beam is at (rate * x + start) // divisor.
    rate, divisor = 2 * slope, 2 * SLOPE_RUN
    start = slope + SLOPE_RUN + origin_y * divisor
    # A stem may stop short within the beam. So a few lengths serve, and a printer is sent each once.
    step = thickness - 1 if is_whole and thickness > 1 and abs(slope) * (width - 1) <= SLOPE_RUN else 1
    places, last_x = [], notes[-1][0]
    for (x, y), depth in zip(notes, depths, strict=True):
        rises = y > (rate * x + start) // divisor if x else up
        stem = stem_up if rises else stem_down
        place = x + stem.left - origin_x
        places.append(place)
        # A stem ends inside the beam in all of its columns, and one from the far side crosses its own beams.
        edge = (rate * (place + width - 1 if rises == (slope > 0) else place) + start) // divisor - y
        if rises != up:
            edge += (depth - 1) * pitch
        top, bottom = (edge, stem.top + stem.height) if rises else (stem.top, edge + thickness)
        if rises == up and bottom - top > step and 0 <= x <= last_x:
            top, bottom = (top + -top % step, bottom) if up else (top, bottom - bottom % step)
        if top < bottom:
            add(new(Stamp, (first_x + x, first_y + y, _stem(stem.left, top, width, bottom - top))))

    for level, opening, first, closing, last in runs:
        left, right, y = places[first], places[last] + width, origin_y + level * pitch
        if opening == REPEATER:
            left, right = left + (width - style.hook) // 2, left + (width + style.hook) // 2
            y = origin_y + inward * level * style.repeater_pitch
        elif opening != BEGIN or closing != END:
            left += style.inset * (opening == BEGIN_REPEAT) - style.hook * (opening == BACKWARD_HOOK)
            right += style.hook * (closing == FORWARD_HOOK) - style.inset * (closing == END_REPEAT)
        if left < right:
            for dx, dy, piece in band(left, right, slope, thickness, style.period):
                add(new(Stamp, (first_x + origin_x + dx, first_y + y + dy, piece)))


def placed(beam: Beam, anchors: Sequence[Anchor], notesize: int) -> Beam:
    """A beam of 1995 may say only on which side it lies, and which stems go the other way. It is made level."""
    ys, below = [anchor.y for anchor in anchors], beam.stem == 1
    level = max(ys) + dots(STEM_LENGTH, notesize) if below else min(ys) - dots(STEM_LENGTH, notesize)
    others = [y for place, y in enumerate(reversed(ys)) if beam.slope > 1 and not beam.slope >> place & 1]
    if others and all((y > ys[0]) == below and y != ys[0] for y in others):
        level = (ys[0] + (min if below else max)(others)) // 2
    return beam._replace(stem=ys[0] - level, slope=0)


def _warn_of_codes(canvas: Canvas, beam: Beam, count: int) -> None:
    if len(beam.codes) != count:
        canvas.warn_of_count(f"beam {beam.number} has {len(beam.codes)} codes for {count} objects", Code.SLIP)
    else:
        message = f"the codes of beam {beam.number} do not all begin and end; each line joins the notes that have it"
        canvas.warn(message, Code.SLIP)


def _within_limits(canvas: Canvas, notes: list[tuple[int, int]], length: int, slope: int) -> int:
    """Returns the slope to draw."""
    limit = limits.SPAN_LENGTH
    is_usual = -limit <= length <= limit and -SLOPE_RUN <= slope <= SLOPE_RUN
    for x, y in notes:
        if not (is_usual and -limit <= x <= limit and -limit <= y <= limit):
            canvas.check_extent("beam", x, y, length, abs(x * slope) // SLOPE_RUN)
    return slope if is_usual else max(-STEEPEST, min(slope, STEEPEST))


_stem = lru_cache(maxsize=1024)(block)
