"""Beams, with their stems, hooks and repeaters."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from pclprint import limits
from pclprint.fonts import music_glyph
from pclprint.music.codes import (
    BACKWARD_HOOK,
    BEAM_THICKNESS,
    BEGIN,
    BEGIN_REPEAT,
    CONTINUE,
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
from pclprint.music.draw.canvas import Anchor, PlacedStaff, dots
from pclprint.music.draw.raster import band, fall
from pclprint.music.ifile.records import Beam
from pclprint.sheet import Shape, Stamp, block, combine

LEVELS = 6

PITCH = 0.8
"""From one beam to the next."""
OPEN_PITCH = 0.87
"""Between four or more beams, and between tremolo strokes."""
CUE_GAP = 0.55
"""Between cue beams, as a part of their thickness."""
HOOK_LENGTH = 1.0
REPEATER_PITCH = 1.0
TREMOLO_INSET = 0.57

STEEPEST = 4 * SLOPE_RUN


class BeamStyle(NamedTuple):
    """In dots. The stems are the font's own, whose boxes say where a stem meets its note head."""

    notesize: int
    thickness: int
    pitch: int
    open_pitch: int
    stem_up: Shape
    stem_down: Shape


@lru_cache(maxsize=128)
def beam_style(font: int, notesize: int, small_notes: bool = False) -> BeamStyle:
    """Full or cue size, as the font number says; where it is not one of this notesize's two, as the notes are."""
    full, cue = dots(BEAM_THICKNESS, notesize), dots(CUE_BEAM_THICKNESS, notesize)
    thickness = font - FIRST_BEAM_FONT
    if small_notes if thickness not in (full, cue) or full == cue else thickness == cue:
        pitch = cue + max(2, round(cue * CUE_GAP))
        stems = music_glyph(CUE + UP_STEM, notesize), music_glyph(CUE + DOWN_STEM, notesize)
        return BeamStyle(notesize, cue, pitch, pitch, *stems)
    stems = music_glyph(UP_STEM, notesize), music_glyph(DOWN_STEM, notesize)
    return BeamStyle(notesize, full, dots(PITCH, notesize), dots(OPEN_PITCH, notesize), *stems)


def draw_beam(staff: PlacedStaff, beam: Beam, anchors: Sequence[Anchor]) -> None:
    canvas, (x, y, _, kind) = staff.canvas, anchors[0]
    notes = tuple([(anchor.x - x, anchor.y - y) for anchor in anchors])
    group = _group(notes, beam.stem, beam.slope, beam.codes, beam_style(beam.font, staff.notesize, kind in "GQ"))
    if isinstance(group, int):
        canvas.check_extent("beam", group)
    else:
        canvas.stamp(x, y, group)
    if len(beam.codes) != len(notes):
        canvas.warn(f"beam {beam.number} has {len(beam.codes)} codes for {len(notes)} objects")


class _Stem(NamedTuple):
    x: int
    """Its left edge, from that of the first stem."""
    up: bool
    head_y: int
    digits: tuple[int, ...]


@lru_cache(maxsize=4096)
def _group(
    notes: tuple[tuple[int, int], ...], length: int, slope: int, codes: tuple[int, ...], style: BeamStyle
) -> Shape | int:
    extent = max([abs(length)] + [max(abs(x), abs(y), abs(x * slope) // SLOPE_RUN) for x, y in notes])
    if extent > limits.SPAN_LENGTH:
        return extent
    slope = max(-STEEPEST, min(slope, STEEPEST))
    up = length > 0
    origin_x = (style.stem_up if up else style.stem_down).left
    origin_y = -length - (1 if up else style.thickness)
    stems = []
    for (x, y), digits in zip(notes, _digits(codes, len(notes)), strict=True):
        rises = up if not x else y > origin_y + fall(slope, x)
        glyph = style.stem_up if rises else style.stem_down
        stems.append(_Stem(x + glyph.left - origin_x, rises, y + glyph.top + glyph.height * rises, digits))
    width, thickness = style.stem_up.width, style.thickness
    inward = 1 if up else -1
    depth = max([len(stem.digits) for stem in stems])
    tremolo = any(BEGIN_REPEAT in stem.digits for stem in stems)
    pitch = inward * (style.open_pitch if depth > 3 or tremolo else style.pitch)
    hook, inset = dots(HOOK_LENGTH, style.notesize), dots(TREMOLO_INSET, style.notesize)
    parts = []
    for level in range(depth):
        start = None
        for stem in stems:
            digit = stem.digits[level] if level < len(stem.digits) else 0
            y = origin_y + level * pitch
            run = None
            if digit in (BEGIN, BEGIN_REPEAT):
                start = stem.x + (inset if digit == BEGIN_REPEAT else 0)
            elif digit in (END, END_REPEAT) and start is not None:
                run, start = (start, stem.x + width - (inset if digit == END_REPEAT else 0)), None
            elif digit == FORWARD_HOOK:
                run = stem.x, stem.x + width + hook
            elif digit == BACKWARD_HOOK:
                run = stem.x - hook, stem.x + width
            elif digit == REPEATER:
                run = stem.x + (width - hook) // 2, stem.x + (width + hook) // 2
                y = origin_y + inward * level * dots(REPEATER_PITCH, style.notesize)
            if run and run[0] < run[1]:
                parts.append(Stamp(origin_x, y, band(run[0], run[1], slope, thickness)))
    for stem in stems:
        edges = origin_y + fall(slope, stem.x), origin_y + fall(slope, stem.x + width - 1)
        past_beams = 0 if stem.up == up else (len(stem.digits) - 1) * pitch
        top, bottom = (
            (max(edges) + past_beams, stem.head_y) if stem.up else (stem.head_y, min(edges) + thickness + past_beams)
        )
        if top < bottom:
            parts.append(Stamp(origin_x + stem.x, top, _stem(width, bottom - top)))
    return combine(parts)


@lru_cache(maxsize=1024)
def _stem(width: int, length: int) -> Shape:
    return block(0, 0, width, length)


@lru_cache(maxsize=512)
def _digits(codes: tuple[int, ...], count: int) -> tuple[tuple[int, ...], ...]:
    """Each note's digits, the eighth-note level first."""
    if len(codes) != count:
        codes = (BEGIN, *[CONTINUE] * (count - 2), END)[:count]
    digits = [tuple(map(int, reversed(str(abs(code)))))[:LEVELS] for code in codes]
    if not any(END_REPEAT in note for note in digits) and any(BEGIN_REPEAT in note for note in digits):
        # A 7 that no 8 answers is from 1995, when 6 and 7 began and ended a repeated beam.
        digits = [tuple(digit + (digit in (REPEATER, BEGIN_REPEAT)) for digit in note) for note in digits]
    return tuple(digits)
