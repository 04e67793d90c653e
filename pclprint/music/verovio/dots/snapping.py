"""Vectors as marks, with the parts that must meet rounded to the dots together.

Rounded each by itself, a stem would stand a dot off its head, or a beam stick out past its stem. So heads come first,
stems follow their heads, and flags and beams follow their stems.
"""

from collections import defaultdict

from pclprint.music.verovio.dots import shapes
from pclprint.music.verovio.dots.curves import Curves
from pclprint.music.verovio.dots.rules import as_rules, joined
from pclprint.music.verovio.vectors import Graphic, Symbol, Vectors, nearest, weight
from pclprint.sheet import Rule, Sheet, Stamp, block, combine

_NEAR = 1.6
"""In dots at 300 dpi: edges this close were meant to meet."""
_WIDEST_STEM = 5
"""In dots at 300 dpi."""
_BEAMS = ("beam", "beamSpan", "fTrem")
_BAR_LINES = ("barLine", "system")


def snapped(vectors: Vectors, curves: Curves, scale: float) -> Sheet:
    if vectors.symbols or vectors.graphics:
        stamps, rules = _Snapper(curves, scale).marks(vectors)
    else:
        stamps, rules = [], []
    return Sheet([*stamps, *map(shapes.letter_stamp, vectors.letters)], rules, words=vectors.words)


class _Snapper:
    def __init__(self, curves: Curves, scale: float) -> None:
        self._curves = curves
        self._near = _NEAR * max(scale, 1)
        self._widest_stem = _WIDEST_STEM * scale
        self._stamps: list[Stamp] = []
        self._rules: list[Rule] = []
        self._heads: defaultdict[int, list[Stamp]] = defaultdict(list)
        self._stems: dict[int, Rule] = {}
        self._stems_at: defaultdict[int, list[Rule]] = defaultdict(list)
        self._staff_lines: dict[int, Rule] = {}

    def marks(self, vectors: Vectors) -> tuple[list[Stamp], list[Rule]]:
        symbols = vectors.symbols
        for symbol in symbols:
            if symbol.role.name == "notehead":
                self._heads[symbol.role.chord].append(shapes.symbol_stamp(symbol))
        for graphic in sorted(vectors.graphics, key=lambda graphic: graphic.role.name not in ("stem", "staff")):
            self._graphic(graphic)
        self._stamps += [self._symbol(symbol) for symbol in symbols if symbol.role.name != "notehead"]
        self._notes()
        return self._stamps, joined(self._rules)

    def _graphic(self, graphic: Graphic) -> None:
        name = graphic.role.name
        if name in _BEAMS and self._beam(graphic):
            return
        rules = as_rules(graphic)
        if rules is None:
            self._stamps.append(self._curves.stamp(graphic))
            return
        for rule in rules:
            upright = rule.height > rule.width
            if name == "stem" and upright:
                self._stem(rule, graphic.role.chord)
                continue
            if name == "staff" and not upright:
                self._staff_lines.update(dict.fromkeys(range(rule.y, rule.y + rule.height + 1), rule))
            self._rules.append(self._squared(rule) if name in _BAR_LINES and upright else rule)

    def _squared(self, bar: Rule) -> Rule:
        """Verovio ends a bar line in the middle of the outer staff lines, which leaves a notch at a corner."""
        top, bottom = bar.y, bar.y + bar.height
        if line := self._staff_lines.get(top):
            top = line.y
        if line := self._staff_lines.get(bottom):
            bottom = line.y + line.height
        return Rule(bar.x, top, bar.width, bottom - top)

    def _stem(self, stem: Rule, chord: int) -> None:
        # The head that matters is the one at which the stem starts: of a second, one head is on the wrong side.
        ends = (stem.y, stem.y + stem.height)
        for x, _, head in sorted(self._heads.get(chord, ()), key=lambda it: min(abs(it.y - end) for end in ends)):
            flush = min(x + head.left, x + head.left + head.width - stem.width, key=lambda at: abs(at - stem.x))
            if abs(flush - stem.x) <= self._near:
                stem = stem._replace(x=flush)
                break
        self._stems_at[stem.x].append(stem)
        if chord and chord not in self._stems:
            self._stems[chord] = stem
        else:
            self._rules.append(stem)

    def _symbol(self, symbol: Symbol) -> Stamp:
        stamp = shapes.symbol_stamp(symbol, half_dots=bool(symbol.role.chord) or symbol.role.name == "keyAccid")
        stem = self._stems.get(symbol.role.chord)
        if symbol.role.name == "flag" and stem and abs(stem.x - stamp.x) <= self._near:
            return stamp._replace(x=stem.x)
        return stamp

    def _beam(self, graphic: Graphic) -> bool:
        """Returns False if the graphic is not a bar with upright ends."""
        corners = sorted(set(graphic.lines[0]))
        if len(graphic.lines) > 1 or len(corners) != 4 or graphic.pen:
            return False
        (x0, y0), (x1, y1), (x2, y2), (x3, y3) = corners
        if x0 != x1 or x2 != x3 or abs((y1 - y0) - (y3 - y2)) > 0.5:
            return False
        thickness = weight(y1 - y0)
        left, right = self._beam_end(x0, y0, is_right=False), self._beam_end(x2, y2, is_right=True)
        top = nearest((y0 + y1 - thickness) / 2)
        if fall := nearest((y2 + y3 - thickness) / 2) - top:
            self._stamps.append(Stamp(left, top, shapes.beam(max(right - left, 1), fall, thickness)))
        else:
            self._rules.append(Rule(left, top, max(right - left, 1), thickness))
        return True

    def _beam_end(self, x: float, y: float, *, is_right: bool) -> int:
        """The far edge of the stem that a beam ends at. Verovio ends it there, or in the middle of the stem."""
        edges = [
            stem.x + stem.width * is_right
            for column in range(nearest(x - self._widest_stem - self._near), nearest(x + self._near) + 1)
            for stem in self._stems_at.get(column, ())
            if x <= stem.x + stem.width + self._near and abs(stem.y + stem.height / 2 - y) < stem.height
        ]
        return min(edges, key=lambda edge: abs(edge - x), default=nearest(x))

    def _notes(self) -> None:
        """A head and its stem recur together, so the encoder may make one character of them."""
        for chord, stem in self._stems.items():
            if heads := self._heads.get(chord):
                x, y, head = heads.pop()
                upright = Stamp(stem.x - x, stem.y - y, block(0, 0, stem.width, stem.height))
                self._stamps.append(Stamp(x, y, combine([Stamp(0, 0, head), upright])))
            else:
                self._rules.append(stem)
        for heads in self._heads.values():
            self._stamps += heads
