"""Text that leaves the page or overprints other text is moved clear, and reported only if there is no room for that.
A direction or dynamic that stands on notes or slurs is moved too, if there is room nearby.

Two texts overlap if their letters share dots, so nothing is reported that the eye would not see.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from pclprint.errors import Code
from pclprint.music.verovio.faults import Fault, quoted
from pclprint.music.verovio.vectors import StaffSpan, TextGroup
from pclprint.sheet import Rule, Sheet, Stamp

_UNWORDED = {"dynam": "a dynamic", "pedal": "a pedal mark"}
_SYLLABLES = ("syl", "verse")
_LABELS = ("label", "labelAbbr")
_IN_A_ROW = (*_SYLLABLES, "pedal")
"""These would rather move along their line than off it."""
_OFF_THE_MUSIC = ("dir", "dynam")
_MOVABLE = (*_IN_A_ROW, "harm", "reh", "fing", "dynam", "repeatMark", "tempo", "mNum", "dir", *_LABELS)
"""Of two that meet, the later in this list gives way."""

# In staff spaces.
_CLEARANCE, _BLANK = 0.25, 0.5
_STEP = 0.5
_FARTHEST_SIDEWAYS, _FARTHEST_OUTWARDS = 2, 12
_NUDGE, _OFF_NOTES = 1, 2.5
"""How far a text may be moved if it only touches another, and if it stands on the music."""
_OVERHANG = 1.5
"""How far a direction may stand past the end of the staff."""
_LONGEST_STEM = 7
"""An upright line that is longer is a bar line, which words may cross."""
_TOUCH = 0.02
"""The area, in square spaces, that letters may share and be said only to touch."""

_SIDEWAYS_COST, _SIDEWAYS_COST_IN_A_ROW = 1.5, 0.1
"""Against that of a move up or down."""
_MOST_TEXTS = 2000
_MOST_MOVES = 150
"""In one system. Both bound the time that a heap of text can take."""


class Surroundings(NamedTuple):
    """In the sheet's dots."""

    left: int
    right: int
    """The ends of the staves."""
    margin: int
    """How far beyond them the printer can print."""
    space: float
    staves: Sequence[StaffSpan]


class _Area(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int

    def meets(self, other: "_Area") -> bool:
        return self[0] < other[2] and other[0] < self[2] and self[1] < other[3] and other[1] < self[3]


def _area(stamp: Stamp) -> _Area:
    x, y, shape = stamp
    return _Area(x + shape.left, y + shape.top, x + shape.left + shape.width, y + shape.top + shape.height)


class PlacedText:
    def __init__(self, text: TextGroup, marks: Sheet) -> None:
        self.text = text
        self.marks = marks
        areas = [_area(stamp) for stamp in marks.stamps if stamp.shape.width]
        lefts, tops, rights, bottoms = zip(*areas or [_Area(0, 0, 0, 0)], strict=True)
        self.area = _Area(min(lefts), min(tops), max(rights), max(bottoms))
        """Of the letters. A frame or an extender moves with them, but may cross what it likes."""
        self.rank = _MOVABLE.index(text.kind) if text.kind in _MOVABLE else -1

    def move(self, dx: int, dy: int) -> None:
        left, top, right, bottom = self.area
        self.area = _Area(left + dx, top + dy, right + dx, bottom + dy)
        self.marks = self.marks._replace(
            stamps=[Stamp(x + dx, y + dy, shape) for x, y, shape in self.marks.stamps],
            rules=[Rule(x + dx, y + dy, width, height) for x, y, width, height in self.marks.rules],
            words=[word._replace(x=word.x + dx, y=word.y + dy) for word in self.marks.words],
        )

    def name(self) -> str:
        return quoted(self.text.wording) if self.text.wording.strip() else _UNWORDED.get(self.text.kind, "a sign")

    def fault(self, code: Code, message: str) -> Fault:
        return Fault(code, f"{self.name()} {message}", self.text.bar_id, self.text.staff)


def cleared(texts: list[PlacedText], music: Sheet, room: Surroundings) -> list[Fault]:
    """Move the texts that need it, and return what is still wrong."""
    texts = [text for text in texts if text.area.right > text.area.left]
    mover, faults, tries = _Mover(texts, music, room), [], (_NUDGE, _FARTHEST_OUTWARDS)
    for text in texts:
        if not mover.bring_onto_page(text):
            faults.append(text.fault(Code.OFF_PAGE, "runs off the page"))
    for one, other in list(_meeting(texts[:_MOST_TEXTS])):
        first, second = _by_readiness(one, other, texts)
        if not _touch(one, other):
            continue
        if not _overlap(one, other, room.space):
            if not mover.move_clear(first, _NUDGE):
                mover.move_clear(second, _NUDGE)
        elif not any(mover.move_clear(text, farthest) for farthest in tries for text in (first, second)):
            faults.append(first.fault(Code.OVERLAP, f"overlaps {second.name()}"))
            if len(faults) > _MOST_MOVES:
                break
    marks = [text for text in texts[:_MOST_TEXTS] if text.text.kind in _OFF_THE_MUSIC]
    areas = [(_area(stamp), stamp) for stamp in music.stamps] if marks else []
    for text in marks:
        left, top, right, bottom = text.area
        under = [it for (x0, y0, x1, y1), it in areas if x0 < right and left < x1 and y0 < bottom and top < y1]
        if under and _Ink(under).shared_with(_Ink(text.marks.stamps)) > _TOUCH * room.space**2:
            mover.move_clear(text, _OFF_NOTES)
    return faults


def _by_readiness(one: PlacedText, other: PlacedText, texts: list[PlacedText]) -> tuple[PlacedText, PlacedText]:
    """The one that should give way, and then the other. `one` starts further left."""
    if one.rank != other.rank:
        stays = one.rank < other.rank
    elif one.text.kind in _LABELS:  # A group's is drawn before those of its staves.
        stays = texts.index(other) < texts.index(one)
    elif one.text.kind == "pedal":  # The release is the narrower.
        stays = one.area.right - one.area.left >= other.area.right - other.area.left
    else:
        stays = True
    return (other, one) if stays else (one, other)


def _meeting(texts: list[PlacedText]) -> Iterator[tuple[PlacedText, PlacedText]]:
    unfinished: list[PlacedText] = []
    for text in sorted(texts, key=lambda text: text.area):
        unfinished = [other for other in unfinished if other.area.right > text.area.left]
        yield from ((other, text) for other in unfinished if other.area.meets(text.area))
        unfinished.append(text)


def _touch(one: PlacedText, other: PlacedText) -> bool:
    """Whether the boxes of any of their letters meet. A text that is printed twice in one place looks as once."""
    if not one.area.meets(other.area) or one.marks.stamps == other.marks.stamps:
        return False
    theirs = [area for area in map(_area, other.marks.stamps) if area.meets(one.area)]
    return any(any(map(_area(stamp).meets, theirs)) for stamp in one.marks.stamps)


def _overlap(one: PlacedText, other: PlacedText, space: float) -> bool:
    ours = _Ink(stamp for stamp in one.marks.stamps if _area(stamp).meets(other.area))
    theirs = _Ink(stamp for stamp in other.marks.stamps if _area(stamp).meets(one.area))
    return ours.shared_with(theirs) > _TOUCH * space * space


class _Ink:
    """Rows of dots. Bit `_RIGHT - x` is the dot at x."""

    _RIGHT = 1 << 14

    def __init__(self, stamps: Iterable[Stamp], rules: Iterable[Rule] = ()) -> None:
        rows = self._rows = defaultdict[int, int](int)
        for x, y, shape in stamps:
            if 0 <= (shift := self._RIGHT - x - shape.left - shape.width) <= 2 * self._RIGHT:
                for row, dots in enumerate(shape.rows, y + shape.top):
                    rows[row] |= dots << shift
        for x, y, width, height in rules:
            dots = self._run(x, x + width)
            for row in range(y, y + height):
                rows[row] |= dots

    def _run(self, left: int, right: int) -> int:
        return ((1 << max(right - left, 0)) - 1) << max(self._RIGHT - right, 0)

    def shared_with(self, other: "_Ink") -> int:
        return sum((dots & other._rows.get(row, 0)).bit_count() for row, dots in self._rows.items())

    def is_clear(self, area: _Area) -> bool:
        run = self._run(area.left, area.right)
        return not any(self._rows.get(row, 0) & run for row in range(area.top, area.bottom))


class _Mover:
    def __init__(self, texts: list[PlacedText], music: Sheet, room: Surroundings) -> None:
        self._texts = texts
        self._music = music
        self._room = room
        self._moves_left = _MOST_MOVES

    @cached_property
    def _ink(self) -> _Ink:
        longest = _LONGEST_STEM * self._room.space
        return _Ink(self._music.stamps, [rule for rule in self._music.rules if rule.height <= longest])

    def bring_onto_page(self, text: PlacedText) -> bool:
        room, (left, _, right, _) = self._room, text.area
        is_mark = text.rank >= len(_IN_A_ROW)
        overhang = min(round(_OVERHANG * room.space), room.margin) if is_mark else room.margin
        if left >= room.left - room.margin and right <= room.right + overhang:
            return True
        if right - left > room.right - room.left + 2 * room.margin:
            return False
        end = room.right if is_mark else room.right + room.margin
        text.move(max(min(end - right, 0), room.left - room.margin - left), 0)
        self.move_clear(text, _FARTHEST_OUTWARDS)
        return True

    def move_clear(self, text: PlacedText, spaces: float) -> bool:
        """To the nearest place without ink between the same two staves, if there is one within so many spaces."""
        self._moves_left -= 1
        if text.rank < 0 or self._moves_left < 0:
            return False
        room, kind, (left, top, right, bottom) = self._room, text.text.kind, text.area
        middle, clearance, farthest = (top + bottom) / 2, round(_CLEARANCE * room.space), spaces * room.space
        blank = round(_BLANK * room.space) if kind in _SYLLABLES else clearance
        staves = () if kind in _LABELS else room.staves
        ceiling = max([top - farthest - clearance, *(staff.bottom for staff in staves if staff.bottom <= middle)])
        floor = min([bottom + farthest + clearance, *(staff.top for staff in staves if staff.top >= middle)])
        others = [it.area for it in self._texts if it.area.bottom > ceiling and it.area.top < floor and it is not text]
        for dx, dy in _offsets(room.space, spaces, in_a_row=kind in _IN_A_ROW):
            # Along its own line, a text has only to clear its neighbours.
            gap = clearance if dy else 0
            area = _Area(left + dx - blank, top + dy - gap, right + dx + blank, bottom + dy + gap)
            is_inside = ceiling <= area.top and area.bottom <= floor
            is_inside &= left + dx >= min(left, room.left) and right + dx <= max(right, room.right)
            if is_inside and not any(map(area.meets, others)) and self._ink.is_clear(area):
                text.move(dx, dy)
                return True
        return False


@lru_cache(maxsize=16)
def _offsets(space: float, spaces: float, *, in_a_row: bool) -> list[tuple[int, int]]:
    """The moves to try, the best first. A text in a row leaves it only to clear another, and downwards if it can."""

    def steps(farthest: float, step: float) -> list[int]:
        count = round(farthest / step)
        return [round(index * step * space) for index in range(-count, count + 1)]

    across, down = steps(min(spaces, _FARTHEST_SIDEWAYS), _STEP / 2), steps(spaces, _STEP)
    if in_a_row:
        down = [dy for dy in down if dy == 0 or abs(dy) > _NUDGE * space]
    cost = _SIDEWAYS_COST_IN_A_ROW if in_a_row else _SIDEWAYS_COST
    moves = [(dx, dy) for dx in across for dy in down]
    return sorted(moves, key=lambda it: (in_a_row and it[1] < 0, cost * abs(it[0]) + abs(it[1])))
