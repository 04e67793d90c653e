"""Musical directions, and the lines that run from one to another: wedges, dashes and octave signs."""

from typing import NamedTuple

from pclprint.music.codes import OCTAVE_BELOW, TWO_OCTAVES
from pclprint.music.ifile.records import LOWER_STAFF, Dashes, Octave, Wedge, Words
from pclprint.music.musedata.model import Direction
from pclprint.music.typeset.dynamics import baseline
from pclprint.music.typeset.font import dots
from pclprint.music.typeset.items import Context, Item, Measure
from pclprint.music.typeset.settings import Settings
from pclprint.music.typeset.suggestions import NONE, Suggested, suggested_x, suggested_y, tenths
from pclprint.music.typeset.words import ITALIC, side_of, sign_item

KIND_COLUMN = 17
USUAL_SPREAD, WIDEST_SPREAD = 15, 60
"""Of a wedge, in tenths of a staff space."""
LINE_GAP = 0.5
WEDGE_OVERHANG = 1.0
WORDS_BEYOND_WEDGE = 2.2
BAR_LINE_GAP = 0.8
OCTAVE_LEVELS = {"V": -3.0, "U": 7.5}
OCTAVE_HOOK = 1.0

_ENDS = {"F": "E", "J": "H", "W": "UV"}
_NAMES = {"E": "wedge", "H": "line of dashes", "U": "octave line", "V": "octave line"}


def octave_shift(direction: Direction) -> int | None:
    """How many steps higher than they sound notes are written from here on, if this direction says."""
    steps = 14 if (direction.number or 0) >= 14 else 7
    return next((shift for kind, shift in (("U", steps), ("V", -steps), ("W", 0)) if kind in direction.kinds), None)


class _End(NamedTuple):
    kind: str
    direction: Direction
    mark: Item
    suggested: Suggested
    sign: Item | None
    """The words or the dynamic of the same record."""


class Directions:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._open: list[_End] = []

    def add(self, direction: Direction, settings: Settings, measure: Measure) -> None:
        """Each direction, in the order of time."""
        context = self._context
        direction.onset = min(direction.onset, measure.bar.length)
        kinds = {
            kind: context.suggestions.take(direction, "xXyYab", column)
            for column, kind in enumerate(direction.kinds, KIND_COLUMN)
            if kind != " "
        }
        if len(kinds) == 1:  # with one kind, either column can only mean it
            kinds = dict.fromkeys(kinds, context.suggestions.take(direction, "xXyYab", KIND_COLUMN, KIND_COLUMN + 1))
        sign = None
        if not kinds.keys().isdisjoint("RX"):  # the text is the rehearsal mark, or the pitch whose tie ends
            context.drawn(direction)
        worded = [kind for kind in kinds if kind in "BCDG"]
        # The other kinds have no words of their own, but a file may give some.
        lodged = not worded and direction.text.strip() and kinds.keys().isdisjoint("RX")
        worded = list(kinds) if lodged else worded
        if worded:
            suggested = next((kinds[kind] for kind in worded if kinds[kind]), NONE)
            sign = sign_item(direction, "D", suggested, settings, context)
            measure.items.append(sign)
            sign.staff = min(sign.staff, context.staves - 1)
            context.drawn(direction)
            if lodged and "E" in kinds:  # they go along the wedge, and not before it
                sign.y += side_of(direction, context) * dots(WORDS_BEYOND_WEDGE, context.size)
                sign = None
        for kind, suggested in sorted(kinds.items(), key=lambda entry: entry[0] not in _ENDS):
            if kind in "APQR":
                measure.items.append(sign_item(direction, kind, suggested, settings, context))
            elif kind in _NAMES or kind in _ENDS:
                mark = measure.mark(direction.onset, direction.line, min(direction.staff, context.staves - 1))
                mark.kind = "I"
                self._follow(_End(kind, direction, mark, suggested, sign), measure)

    def held(self) -> list[Item]:
        return [start.mark for start in self._open]

    def finish(self, measure: Measure) -> None:
        """What never ends is left out, but an octave line changes the notes and so runs to the last bar line."""
        for start in self._open:
            reading = "it runs to the last bar line" if start.kind in "UV" else "it is left out"
            self._context.complain(f"this {_NAMES[start.kind]} never ends; {reading}", start.direction.line)
            if start.kind in "UV":
                mark = measure.mark(measure.bar.length, start.direction.line, start.mark.staff)
                self._octave(start, start._replace(mark=mark, suggested=NONE))

    def _follow(self, end: _End, measure: Measure) -> None:
        if end.kind in _NAMES:
            self._open.append(end)
            return
        own = end.direction
        starts = [start for start in reversed(self._open) if start.kind in _ENDS[end.kind]]
        if not starts:
            self._context.complain(
                f"a {_NAMES[_ENDS[end.kind][0]]} ends here that never started; it is left out", own.line
            )
            return
        start = min(starts, key=lambda it: (it.direction.track != own.track, it.direction.staff != own.staff))
        self._open.remove(start)
        if start.kind == "E":
            self._wedge(start, end, at_bar_line=own.onset == measure.bar.length)
        elif start.kind == "H":
            self._dashes(start, end)
        else:
            self._octave(start, end)

    def _level(self, start: _End) -> int:
        if start.sign and not start.suggested.keys() & {"y", "Y"}:
            return start.sign.y
        return baseline(side_of(start.direction, self._context), start.suggested, self._context.size)

    def _between(self, start: _End, end: _End, overhang: float) -> tuple[int, int]:
        """From each mark to the line's end, which keeps clear of the words in the same record."""
        size, gap = self._context.size, dots(LINE_GAP, self._context.size)
        dx1 = start.sign.dx + start.sign.right + gap if start.sign else 0
        dx2 = end.sign.dx - size - gap if end.sign else dots(overhang, size)
        return suggested_x(start.suggested, dx1, size), suggested_x(end.suggested, dx2, size)

    def _wedge(self, start: _End, end: _End, *, at_bar_line: bool) -> None:
        size = self._context.size
        left, right = (min(it.direction.number or 0, WIDEST_SPREAD) for it in (start, end))
        if left == right == 0:
            right = USUAL_SPREAD
        dx1, dx2 = self._between(start, end, -BAR_LINE_GAP if at_bar_line else WEDGE_OVERHANG)
        y = (
            self._level(start)
            if start.suggested or not end.suggested
            else suggested_y(end.suggested, self._level(start), size)
        )
        y += LOWER_STAFF * start.mark.staff
        wedge = Wedge(0, tenths(left, size), tenths(right, size), dx1, y, dx2, y)
        self._context.hang(wedge, start.mark, end.mark)

    def _dashes(self, start: _End, end: _End) -> None:
        words = [sub for sub in start.sign.subs if isinstance(sub, Words)] if start.sign else []
        if start.sign and start.direction.text and not start.sign.subs:
            return  # a suggestion hid the words
        dx1, dx2 = self._between(start, end, -BAR_LINE_GAP)
        y = self._level(start) + LOWER_STAFF * start.mark.staff
        number = words[0].font if words and words[0].font > 1 else ITALIC
        self._context.hang(Dashes(0, dx1, dx2, y, min(start.direction.number or 0, 99), number), start.mark, end.mark)

    def _octave(self, start: _End, end: _End) -> None:
        size = self._context.size
        situation = OCTAVE_BELOW * (start.kind == "U") + TWO_OCTAVES * (abs(octave_shift(start.direction) or 0) > 7)
        y = suggested_y(start.suggested, dots(OCTAVE_LEVELS[start.kind], size), size) + LOWER_STAFF * start.mark.staff
        dx1, dx2 = self._between(start, end, -BAR_LINE_GAP)
        self._context.hang(Octave(0, situation, dx1, dx2, y, dots(OCTAVE_HOOK, size)), start.mark, end.mark)
