"""A first pass over a part: its lines read one by one, cut into bars, and each bar's time added up."""

from bisect import bisect_left, bisect_right
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from pclprint.music.musedata import records
from pclprint.music.musedata.headers import PartText
from pclprint.music.musedata.model import NON_CONTROLLING, QUARTER, BarLine, Kind
from pclprint.music.musedata.readings import UNREADABLE, Reading, read_line

MOST_SLIPS = 2000
"""Different lines with a slip, in one part."""
LONGEST_BAR = 250
"""In lines. In a longer one no reading is tried against the bar's length."""
NOTES_CONSULTED = 24
"""For the divisions to a quarter note, where the file's own figure is missing or in doubt."""

_NOTE, _EXTRAS, _NEW_CHORDS = Kind.NOTE, {Kind.EXTRA, Kind.SMALL_EXTRA}, {Kind.GRACE, Kind.CUE, Kind.BAR_LINE}


class Count(NamedTuple):
    """What a bar's records add up to, in ticks."""

    length: int
    end: int
    """Where the pointer stops."""
    impossible: int | None
    """The index of a record that goes back past the start, has no duration, or adds to a chord that is not there."""
    plain: bool
    """No line has a slip, and every duration suits its note type."""
    divisions: int
    """To a quarter note, at its end."""


class DraftBar(NamedTuple):
    start: int
    stop: int
    """Indexes of its lines, its closing bar line among them."""
    number: int
    divisions: int
    """To a quarter note, at its start."""
    key: int
    metre: int
    """The ticks that the time signature stands for, or 0."""
    inner: bool
    """It is not one that may well be short: an upbeat, or the first or last of a section."""
    time: Count


def count(readings: Sequence[Reading], divisions: int) -> Count:
    origin = pointer = length = now = 0
    impossible, plain, in_chord = None, True, False
    for index, (kind, _, record, step, implied, slip, _, _, _) in enumerate(readings):
        if slip:
            plain = False
        if step:
            pointer += step
            now = origin + pointer * QUARTER // (divisions or 1)
            if now > length:
                length = now
            elif now < 0 and impossible is None:
                impossible = index
            if implied != divisions and implied:
                plain = False
            in_chord = record[0] is not None
        elif kind in _EXTRAS:
            if not in_chord and impossible is None:
                impossible = index
        elif kind is _NOTE:
            impossible = index if impossible is None else impossible
        elif kind in _NEW_CHORDS:
            in_chord = record[0] is not None
        elif implied > 0:
            origin, pointer, divisions = now, 0, implied
    return Count(length, now, impossible, plain and impossible is None and now == length, divisions)


class Draft:
    """It raises nothing, so that any part can be asked how long its bars are."""

    def __init__(self, text: PartText) -> None:
        self.text = text
        self.readings: list[Reading] = []
        self.overrun = 0
        """The line at which reading stopped for too many slips, or 0."""
        self._bars: list[DraftBar] | None = None

    @property
    def bars(self) -> list[DraftBar]:
        if self._bars is None:
            self.readings = self._read()
            self._settle_divisions()
            self._bars = list(self._cut())
        return self._bars

    def _read(self) -> list[Reading]:
        """Mending is slow, so it is done for a limited number of different lines."""
        known, slips = {}, 0
        for text in dict.fromkeys(self.text.lines):
            known[text] = reading = read_line(text)
            if reading.slip and (slips := slips + 1) > MOST_SLIPS:
                self.overrun = self.text.numbers[self.text.lines.index(text)]
                return []
        return list(map(known.__getitem__, self.text.lines))

    def follow_bar_lines(self, others: list[DraftBar]) -> None:
        """Mend bar lines that are missing or too many, if another part is as long and keeps closer to its metre."""
        bars, readings, numbers = self.bars, self.readings, self.text.numbers
        ours, theirs = (list(accumulate(bar.time.length for bar in it)) for it in (bars, others))
        irregular = [sum(bar.time.length != bar.metre for bar in it) for it in (bars, others)]
        if not ours or ours[-1:] != theirs[-1:] or irregular[0] <= irregular[1]:
            return
        following = {end: bar.number for end, bar in zip(theirs, others[1:], strict=False)}
        for bar, end in reversed(list(zip(bars, ours, strict=True))):
            if end not in following and end != ours[-1]:
                closing = readings[bar.stop - 1]
                slip = "other parts have no bar line here, so it is printed in this one alone"
                readings[bar.stop - 1] = closing._replace(text=f"{closing.text:16} {NON_CONTROLLING}", slip=slip)
            own, start = readings[bar.start : bar.stop], end - bar.time.length
            if bisect_left(theirs, end) == bisect_right(theirs, start):
                continue
            for index in range(min(len(own), LONGEST_BAR) - 1, 0, -1):
                time = count(own[:index], bar.divisions)
                now = start + time.end
                turns_back = count(own[index:], time.divisions).impossible is not None
                if own[index].step > 0 and time.end == time.length > 0 and now in following and not turns_back:
                    while own[index - 1].kind in (Kind.DIRECTION, Kind.FIGURES, Kind.GRACE):
                        index -= 1
                    slip = "other parts have a bar line here, so one is added"
                    readings.insert(bar.start + index, Reading(Kind.BAR_LINE, f"measure {following[now]}", slip=slip))
                    numbers.insert(bar.start + index, numbers[bar.start + index])
        self._bars = list(self._cut())

    def release(self) -> None:
        """Forget the lines, once they are music."""
        self.readings, self.text.lines = [], []
        del self.text.numbers[:]

    def _settle_divisions(self) -> None:
        """The note types prove the divisions where `Q:` is missing, unreadable, or has a digit too many."""
        readings, divisions, attributes = self.readings, 0, Kind.ATTRIBUTES
        places = [index for index, reading in enumerate(readings) if reading.kind is attributes]
        first = next((index for index, reading in enumerate(readings) if reading.step), len(readings))
        if not any(readings[index].divisions for index in places if index < first) and first < len(readings):
            readings.insert(first, Reading(attributes, "$", divisions=UNREADABLE))
            self.text.numbers.insert(first, self.text.numbers[first])
            places = [index for index, reading in enumerate(readings) if reading.kind is attributes]
        last_stated = max((index for index in places if index < first and readings[index].divisions > 0), default=-1)
        for index in places:
            if not (stated := readings[index].divisions):
                continue
            implied, notes = self._implied(index + 1)
            digits, slip = str(stated), ""
            if stated == UNREADABLE and implied not in (0, divisions):
                slip = f"no Q: can be read here; by the note types, a quarter note has {implied} divisions"
            elif notes > 1 and str(implied) in [digits[:at] + digits[at + 1 :] for at in range(len(digits))]:
                slip = f"Q:{stated} does not suit the note types; read as Q:{implied}" * (implied != stated > 0)
            if slip:
                readings[index] = readings[index]._replace(divisions=implied, slip=slip)
            elif stated == UNREADABLE and not divisions and index > last_stated:
                slip = "a duration comes before any $ record with Q:, the divisions to a quarter note"
                readings[index] = Reading(Kind.UNKNOWN, "$", slip=slip)
            divisions = max(readings[index].divisions, 0) or divisions

    def _implied(self, start: int) -> tuple[int, int]:
        """What most notes from here on take a quarter note to be, and how many they are. 0 if they differ."""
        votes: Counter[int] = Counter()
        for reading in self.readings[start : start + 10 * NOTES_CONSULTED]:
            if (reading.kind is Kind.ATTRIBUTES and reading.divisions > 0) or votes.total() == NOTES_CONSULTED:
                break
            if reading.step and reading.divisions:
                votes[reading.divisions] += 1
        implied, notes = votes.most_common(1)[0] if votes else (0, 0)
        return (implied, notes) if implied > 0 and 3 * notes > 2 * votes.total() else (0, 0)

    def _cut(self) -> Iterator[DraftBar]:
        readings, bar_line, attributes = self.readings, Kind.BAR_LINE, Kind.ATTRIBUTES
        start = number = divisions = key = metre = 0
        opening: BarLine | None = None
        places = [index for index, it in enumerate(readings) if it.kind is bar_line or it.kind is attributes]
        later: deque[tuple[int | None, tuple[int, int] | None]] = deque()
        waiting: list[Reading] = []  # the bar's lines so far, while none has moved the pointer
        times: dict[Count, Count] = {}  # most bars share one
        begun = False
        for previous, index in pairwise([0, *places, len(readings)]):
            since = readings[previous:index]
            begun = begun or any(it.step for it in since)
            if index < len(readings) and readings[index].kind is attributes:
                found = records.read_attributes(readings[index].text, 0, _ignore).attributes
                later.append((found.key and found.key + found.editorial_key, found.metre))
                waiting += () if begun else since
            else:
                line = _bar_line(readings[index].text if index < len(readings) else "mheavy2")
                if NON_CONTROLLING in line.flags:
                    waiting += () if begun else since
                    continue
                numbered_on = opening is not None and 0 < opening.number < line.number
                if begun or any(_may_take_time(it, numbered_on) for it in (*waiting, *since)):
                    time = count(readings[start : index + 1], divisions)
                    time = times.setdefault(time, time)
                    if not (start or number):
                        number = max(line.number - 1, 0) if line.number else 1
                    inner = _is_plain(line) and (_is_plain(opening) if opening else line.number == 2)
                    yield DraftBar(start, index + 1, number, divisions, key, metre, inner, time)
                    start, divisions = index + 1, time.divisions
                opening, number, begun, waiting = line, line.number or number, False, []
            while later and not begun:
                new_key, new_metre = later.popleft()
                key, metre = key if new_key is None else new_key, _ticks(new_metre) if new_metre else metre


def _may_take_time(reading: Reading, numbered_on: bool) -> bool:
    """A stray line does if it is like a note, or is all that a bar with a number of its own has."""
    if reading.kind is Kind.STRAY:
        return numbered_on or reading.record.degree is not None
    return reading.kind in (Kind.NOTE, Kind.EXTRA, Kind.UNKNOWN)


@lru_cache(maxsize=2048)
def _bar_line(text: str) -> BarLine:
    """The parts of a score have the same ones."""
    return records.read_bar_line(text, 0, _ignore)


def _is_plain(line: BarLine) -> bool:
    return line.style == "easure" and not line.flags


def _ticks(metre: tuple[int, int]) -> int:
    beats, unit = (1, 1) if metre == (0, 0) else metre
    return 4 * QUARTER * beats // unit if unit else 0


def _ignore(message: str) -> None:
    """Slips are reported when the bars are built."""
