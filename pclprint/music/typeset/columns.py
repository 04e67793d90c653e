"""The chords of one moment on one staff, set side by side where they would collide, with dots and accidentals."""

from functools import lru_cache
from typing import NamedTuple

from pclprint.music import codes
from pclprint.music.codes import CUE
from pclprint.music.ifile.records import Glyph
from pclprint.music.musedata.model import Value
from pclprint.music.typeset import font
from pclprint.music.typeset.chords import ChordSpec, DrawnChord, HeadSpec, draw_chord, flag_count
from pclprint.music.typeset.font import Extent, Glyphs, dots, height, ink
from pclprint.music.typeset.items import ABOVE, BELOW

VOICE_GAP = 0.15
DOT_GAP, DOT_PITCH = 0.38, 0.65
ACCIDENTAL_GAP = 0.22
STACKED_ACCIDENTAL_GAP = 0.14
FLAG_DEPTH = 3.0
"""How far from a stem's tip its flag is in the way of a dot."""


class Placed(NamedTuple):
    """A chord as an object. `dx` is from the column's x, and all else from the object's x and y."""

    dx: int
    y: int
    glyphs: Glyphs
    head_dxs: tuple[int, ...]
    left: int
    right: int
    top: int
    bottom: int
    """These two are from the top staff line."""


@lru_cache(maxsize=8192)
def set_column(specs: tuple[ChordSpec, ...], size: int, overstrike: bool) -> tuple[Placed, ...]:
    """With `overstrike`, a dotted and a plain note in unison may share a head."""
    chords = [draw_chord(spec, size) for spec in specs]
    dxs = _side_by_side(specs, chords, size, overstrike)
    solids = [_shifted(solid, dx) for chord, dx in zip(chords, dxs, strict=True) for solid in chord.solids]
    dotted, signed = _dots(specs, chords, dxs, size), _accidentals(specs, chords, dxs, solids, size)
    placed = []
    for index, (spec, chord, dx) in enumerate(zip(specs, chords, dxs, strict=True)):
        y = height(spec.heads[0 if spec.stem == ABOVE else -1].position, size)
        glyphs = font.moved(signed[index], -dx, -y) + font.moved(chord.glyphs, 0, -y)
        glyphs += font.moved(dotted[index], -dx, -y)
        box = font.extent(glyphs, size)
        top = min(chord.tip, *[solid.top for solid in chord.solids])
        bottom = max(chord.tip, *[solid.bottom for solid in chord.solids])
        if spec.strokes and chord.stem_x is None:
            strokes = font.extent([glyph for glyph in chord.glyphs if glyph.code == codes.STROKE], size)
            top, bottom = min(top, strokes.top), max(bottom, strokes.bottom)
        placed.append(Placed(dx, y, glyphs, chord.head_dxs, box.left, box.right, top, bottom))
    return tuple(placed)


def _shifted(box: Extent, dx: int) -> Extent:
    return Extent(box.left + dx, box.top, box.right + dx, box.bottom)


def _side_by_side(specs: tuple[ChordSpec, ...], chords: list[DrawnChord], size: int, overstrike: bool) -> list[int]:
    """The higher chord stays, so at a second the lower voice moves right, and of crossed voices the upward stem."""
    order = sorted(range(len(specs)), key=lambda at: (specs[at].heads[0].position, specs[at].dots, specs[at].stem))
    dxs = [0] * len(specs)
    slack, gap = max(1, size // 7), dots(VOICE_GAP, size)
    for count, index in enumerate(order):
        chord = chords[index]
        for other in sorted(order[:count], key=dxs.__getitem__):
            if dxs[index] == dxs[other] and _share_a_head(specs[index], specs[other], overstrike):
                continue
            second = specs[other].stem == ABOVE != specs[index].stem and (
                specs[index].heads[0].position - specs[other].heads[-1].position == 1
            )
            needs = [
                dxs[other] + theirs.right - ours.left + (-slack if second else gap)
                for ours in chord.solids
                for theirs in chords[other].solids
                if ours.top + slack < theirs.bottom and theirs.top + slack < ours.bottom
                and dxs[index] + ours.left < dxs[other] + theirs.right + gap
            ]  # fmt: skip
            dxs[index] = max([dxs[index], *needs])
    return dxs


def _share_a_head(one: ChordSpec, other: ChordSpec, overstrike: bool) -> bool:
    if one.stem == other.stem or Value.WHOLE in (one.value, other.value) or Value.BREVE in (one.value, other.value):
        return False
    upper, lower = (one.heads[-1], other.heads[0]) if one.stem == ABOVE else (other.heads[-1], one.heads[0])
    alike = upper.accidental == lower.accidental or not (upper.accidental and lower.accidental)
    return upper[:2] == lower[:2] and alike and (overstrike or one.dots == other.dots)


def _dots(specs: tuple[ChordSpec, ...], chords: list[DrawnChord], dxs: list[int], size: int) -> list[list[Glyph]]:
    """In one row to the right of all heads, each in a space of its own as far as the spaces go."""
    found: list[list[Glyph]] = [[] for _ in specs]
    dotted = [(head, index) for index, spec in enumerate(specs) if spec.dots for head in spec.heads]
    if not dotted:
        return found
    spaces: dict[int, int] = {}
    for head, index in sorted(dotted, key=lambda entry: (entry[0].position % 2 == 0, entry[0].position)):
        first = BELOW if specs[index].side == BELOW else ABOVE
        choices = [head.position + first * step for step in ((0,) if head.position % 2 else (1, -1, -3, 3))]
        spaces.setdefault(head.position, next((it for it in choices if it not in spaces.values()), choices[0]))
    x = max(
        dx + solid.right
        for spec, chord, dx in zip(specs, chords, dxs, strict=True)
        for head, solid in zip(spec.heads, chord.solids, strict=False)
        if any(abs(head.position - space) < 3 for space in spaces.values())
    )
    x += dots(DOT_GAP, size)
    for spec, chord, dx in zip(specs, chords, dxs, strict=True):
        hanging = spec.stem == ABOVE and flag_count(spec)
        if hanging and height(min(spaces.values()), size) < chord.tip + dots(FLAG_DEPTH + 0.2, size):
            x = max(x, dx + font.extent(chord.glyphs, size).right + dots(DOT_GAP / 2, size))
    for head, index in dotted:
        spec, (right, down) = specs[index], head.dot_shift
        y, code = height(spaces[head.position], size) + down, codes.DOT + CUE * spec.small
        for count in range(spec.dots):
            found[index].append(Glyph(x + right + dots(count * DOT_PITCH, size), y, code, colour=spec.colour))
    return found


def _accidentals(
    specs: tuple[ChordSpec, ...], chords: list[DrawnChord], dxs: list[int], solids: list[Extent], size: int
) -> list[list[Glyph]]:
    """From the outside in, each as far right as it can stand without touching a head, a stem or another."""
    found: list[list[Glyph]] = [[] for _ in specs]
    waiting = sorted(
        [(head, index) for index, spec in enumerate(specs) for head in spec.heads if head.accidental],
        key=lambda entry: entry[0].position,
    )
    if not waiting:
        return found
    ledgers = [
        font.extent([Glyph(glyph.dx + dx, glyph.dy, glyph.code)], size)
        for chord, dx in zip(chords, dxs, strict=True)
        for glyph in chord.glyphs
        if glyph.code % CUE == codes.LEDGER_LINE
    ]
    gap, narrow = dots(ACCIDENTAL_GAP, size), dots(STACKED_ACCIDENTAL_GAP, size)
    obstacles = [(solid, gap) for solid in solids] + [(ledger, 1) for ledger in ledgers]
    taken = 0
    while waiting:
        head, index = waiting.pop(-(taken % 2))
        taken += 1
        glyphs = _accidental(head, specs[index].small, size)
        box = font.extent([glyph._replace(silent=False) for glyph in glyphs], size)
        level = [(it, room) for it, room in obstacles if it.top < box.bottom and box.top < it.bottom]
        right = min([-gap] + [it.left - room for it, room in level])
        found[index] += font.moved(glyphs, right - box.right + head.accidental_shift[0], head.accidental_shift[1])
        if not head.silent:
            obstacles.append((Extent(right - box.right, box.top, right, box.bottom), narrow))
    return found


def _accidental(head: HeadSpec, small: bool, size: int) -> Glyphs:
    glyphs, x = [], 0
    for code in head.accidental:
        code += CUE * (small and code < CUE)
        glyphs.append(Glyph(x, height(head.position, size), code, head.silent, head.colour))
        x += ink(code, size).right + (code % CUE != codes.FLAT) * dots(STACKED_ACCIDENTAL_GAP, size)
    return tuple(glyphs)
