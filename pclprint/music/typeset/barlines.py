"""Bar lines, with their repeat dots, fermatas and endings."""

import re
from functools import lru_cache

from pclprint.errors import Code
from pclprint.music import codes
from pclprint.music.codes import END_SYSTEM, KEEP_SPACING
from pclprint.music.ifile.records import Ending, Glyph
from pclprint.music.musedata.model import BarLine
from pclprint.music.typeset import font
from pclprint.music.typeset.font import Glyphs, dots, ink
from pclprint.music.typeset.items import Context, Item, Phase

DOT_GAP = 0.35
SIGN_CLEARANCE = 0.8
ENDING_LEVEL, ENDING_HOOK, ENDING_GAP = -4.0, 2.0, 0.4

_TYPES = {
    "easure": codes.BAR_LIGHT,
    "heavy1": codes.BAR_HEAVY,
    "dotted": codes.BAR_DOTTED,
    "double": codes.BAR_LIGHT_LIGHT,
    "heavy2": codes.BAR_LIGHT_HEAVY,
    "heavy3": codes.BAR_HEAVY_LIGHT,
    "heavy4": codes.BAR_HEAVY_HEAVY,
}
_REPEAT_TYPES = {
    (True, False): codes.BAR_LIGHT_HEAVY,
    (False, True): codes.BAR_HEAVY_LIGHT,
    (True, True): codes.BAR_HEAVY_HEAVY,
}
_BACKWARD, _FORWARD = ":|", "|:"
_PLAIN = (Glyph(0, 0, codes.LIGHT_BAR),)
_ENDING = re.compile(r"(start|stop|disc)-end([0-9]*)")


def bar_line_item(line: BarLine, phase: int, context: Context) -> Item:
    kind, repeats = _TYPES[line.style], (_BACKWARD in line.flags, _FORWARD in line.flags)
    if kind == codes.BAR_LIGHT and True in repeats:
        kind = _REPEAT_TYPES[repeats]
    item = Item("B", line.onset, line.line, phase, line.number, context.staves - 1, kind)
    glyphs, (item.left, _, item.right, _) = _glyphs(kind, *repeats, context.size)
    if line.flags:
        glyphs += _signs(line.flags, context.size)
    if glyphs == _PLAIN:
        item.glyph = codes.LIGHT_BAR
    else:
        item.subs = glyphs
    if line.suggestions and phase == Phase.BAR_LINE:
        suggested = context.suggestions.take(line, "n]", 1)
        item.y += KEEP_SPACING * ("n" in suggested) + END_SYSTEM * ("]" in suggested)
    return item


@lru_cache(maxsize=128)
def _glyphs(kind: int, backward: bool, forward: bool, size: int) -> tuple[Glyphs, font.Extent]:
    """A line that closes a section lies to the left of its x, and one that opens a section to the right."""
    light, heavy = codes.LIGHT_BAR, codes.HEAVY_BAR
    thin, thick, gap = ink(light, size).right, ink(heavy, size).right, dots(codes.BAR_STROKE_GAP, size)
    closing = thin - 1 - thick
    strokes = {
        codes.BAR_LIGHT: [(0, light)],
        codes.BAR_HEAVY: [(closing, heavy)],
        codes.BAR_DOTTED: [(0, codes.DOTTED_BAR)],
        codes.BAR_LIGHT_LIGHT: [(-thin - max(gap + 1, dots(codes.LIGHT_BAR_STROKE_GAP, size)), light), (0, light)],
        codes.BAR_LIGHT_HEAVY: [(closing - gap - thin, light), (closing, heavy)],
        codes.BAR_HEAVY_LIGHT: [(0, heavy), (thick + gap, light)],
        codes.BAR_HEAVY_HEAVY: [(-thick - gap, heavy), (0, heavy)],
    }
    glyphs = [Glyph(dx, 0, code) for dx, code in strokes[kind]]
    box, gap = font.extent(glyphs, size), dots(DOT_GAP, size)
    for x in [box.left - gap - ink(codes.DOT, size).right] * backward + [box.right + gap] * forward:
        glyphs += [Glyph(x, font.height(position, size), codes.DOT) for position in (3, 5)]
    return tuple(glyphs), font.extent(glyphs, size)


def _signs(flags: frozenset[str], size: int) -> Glyphs:
    gap = dots(SIGN_CLEARANCE, size)
    glyphs: Glyphs = ()
    y = -gap
    for flag, code in (("F", codes.FERMATA_OVER), ("A", codes.SEGNO)):
        if flag in flags:
            box = ink(code, size)
            glyphs += font.centred((Glyph(0, 0, code),), 0, y - box.bottom, size)
            y -= box.bottom - box.top + gap // 2
    if "E" in flags:
        glyphs += font.centred((Glyph(0, 0, codes.FERMATA_UNDER),), 0, 4 * size + gap, size)
    return glyphs


class Endings:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._open: tuple[Item, int] | None = None

    def follow(self, flags: frozenset[str], item: Item) -> None:
        found = {flag[1]: int(flag[2] or 0) for flag in map(_ENDING.fullmatch, sorted(flags)) if flag}
        if found and self._open:
            self._close(item, hooked="disc" not in found)
        elif found.keys() - {"start"}:
            self._context.complain("an ending stops here that never started", item.line)
        if found.get("start", 0) >= codes.ON_EVERY_STAFF:
            self._context.warn(Code.NOT_DRAWN, f"an ending cannot be numbered {found['start']}", item.line)
        if "start" in found:
            self._open = item, found["start"] if found["start"] < codes.ON_EVERY_STAFF else 0

    def held(self) -> list[Item]:
        return [self._open[0]] if self._open else []

    def finish(self, last: Item) -> None:
        if self._open and self._open[0] is not last:
            self._close(last, hooked=False)
        elif self._open:
            self._context.warn(Code.NOT_DRAWN, "no music follows the start of this ending; it is left out", last.line)

    def _close(self, item: Item, *, hooked: bool) -> None:
        if self._open:
            (first, number), size, self._open = self._open, self._context.size, None
            gap, hook = dots(ENDING_GAP, size), dots(ENDING_HOOK, size)
            ending = Ending(0, number, gap // 2, -gap, dots(ENDING_LEVEL, size), hook, hook * hooked)
            self._context.hang(ending, first, item)
