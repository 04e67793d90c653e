"""A Drawing as a Sheet, with the parts that must meet rounded to the dots together.

Rounded each by itself, a stem would stand a dot off its head, or a beam stick out past its stem. So heads come first,
stems follow their heads, and flags and beams follow their stems.
"""

from collections import defaultdict

from pclprint.music.verovio import shapes
from pclprint.music.verovio.curves import Curves
from pclprint.music.verovio.figures import Drawing, Figure, Symbol, nearest, weight
from pclprint.music.verovio.rules import as_rules, joined
from pclprint.sheet import Rule, Sheet, Stamp, block, combine

_REACH = 1.6
"""In dots: edges this close were meant to meet."""
_WIDEST_STEM = 5
_BEAMS = ("beam", "beamSpan", "fTrem")
_BAR_LINES = ("barLine", "system")


def press(drawing: Drawing, curves: Curves) -> Sheet:
    return _Press(drawing, curves).sheet


class _Press:
    def __init__(self, drawing: Drawing, curves: Curves) -> None:
        self._curves = curves
        self._stamps: list[Stamp] = []
        self._rules: list[Rule] = []
        self._heads: defaultdict[int, list[Stamp]] = defaultdict(list)
        self._stems: dict[int, Rule] = {}
        self._stems_at: defaultdict[int, list[Rule]] = defaultdict(list)
        self._staff_lines: dict[int, Rule] = {}

        symbols = [symbol for symbol in drawing.symbols if not shapes.is_too_large(symbol)]
        letters = [letter for letter in drawing.letters if not shapes.is_too_large(letter)]
        if len(symbols) + len(letters) < len(drawing.symbols) + len(drawing.letters):
            drawing.unhandled.add("a letter or sign that is too large for the page, or far off it")
        for symbol in symbols:
            if symbol.role.name == "notehead":
                self._heads[symbol.role.chord].append(shapes.symbol_stamp(symbol))
        for figure in sorted(drawing.figures, key=lambda figure: figure.role.name not in ("stem", "staff")):
            self._figure(figure)
        self._stamps += [self._symbol(symbol) for symbol in symbols if symbol.role.name != "notehead"]
        self._stamps += map(shapes.letter_stamp, letters)
        self._notes()
        self.sheet = Sheet(self._stamps, joined(self._rules))

    def _figure(self, figure: Figure) -> None:
        name = figure.role.name
        if name in _BEAMS and self._beam(figure):
            return
        rules = as_rules(figure)
        if rules is None:
            self._stamps.append(self._curves.stamp(figure))
            return
        for rule in rules:
            upright = rule.height > rule.width
            if name == "stem" and upright:
                self._stem(rule, figure.role.chord)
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
            if abs(flush - stem.x) <= _REACH:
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
        if symbol.role.name == "flag" and stem and abs(stem.x - stamp.x) <= _REACH:
            return stamp._replace(x=stem.x)
        return stamp

    def _beam(self, figure: Figure) -> bool:
        """Returns False if the figure is not a bar with upright ends."""
        corners = sorted(set(figure.lines[0]))
        if len(figure.lines) > 1 or len(corners) != 4 or figure.pen:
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
            for column in range(nearest(x - _WIDEST_STEM - _REACH), nearest(x + _REACH) + 1)
            for stem in self._stems_at.get(column, ())
            if x <= stem.x + stem.width + _REACH and abs(stem.y + stem.height / 2 - y) < stem.height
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
