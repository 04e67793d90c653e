"""The choice among the readings of each bar's lines, and the faults that leave notes or their timing unknown.

A reading is proved by the record's other fields, or by the bar: with it, the bar lasts as long as in other parts, or
as the metre says. Of the lines whose fields are all in place, one in a bar may give way, and only if the bar then adds
up. A sounding note's duration never does on the bar's word alone. If the bar does not add up, the lines where one slip
would explain that are named as *suspects*.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice, product
from math import prod
from typing import NamedTuple

from pclprint.music.musedata import notes
from pclprint.music.musedata.drafts import LONGEST_BAR, Count, Draft, DraftBar, count
from pclprint.music.musedata.model import (
    QUARTER,
    Kind,
    NoteRecord,
    Value,
    key_alterations,
    tuplet_length,
    value_of,
    written_length,
)
from pclprint.music.musedata.readings import Reading, described, read_line, with_duration

WITNESSES = 3
"""How many other parts are asked for the length of a bar."""
MOST_COMBINATIONS = 256
"""Of the readings of a bar's lines. Beyond this, lines are varied one at a time."""
MOST_VARIED = 40
"""A bar with more lines in doubt has no single slip."""
NEAR = 64
"""Lines around a note, among which others may show that its duration follows a convention."""
TUPLET_RATIOS = 0.4, 2
"""The bounds of a tuplet note's duration, over its written length."""


class Fault(NamedTuple):
    index: int  # type: ignore[assignment]  # hides tuple.index
    """Of the line in its part."""
    bar: int
    message: str


class Proof:
    """Makes a draft's readings final."""

    def __init__(self, draft: Draft, others: Sequence[Draft]) -> None:
        self.faults: list[Fault] = []
        self.suspects: dict[int, list[int]] = {}
        """For the index of a bar that does not add up, the numbers of the lines that may be why."""
        asked = others[:WITNESSES]
        if asked and all(len(it.bars) != len(draft.bars) for it in asked):
            draft.follow_bar_lines(asked[0].bars)
        self._draft = draft
        self._bars = draft.bars
        self.witnesses = list(islice((it.bars for it in others if len(it.bars) == len(draft.bars)), WITNESSES))

    @cached_property
    def _lengths(self) -> set[int]:
        """Of the bars that may be an upbeat, or lead to one."""
        return {bar.time.length for bar in self._bars[:-1] if not bar.inner}

    def run(self, most_faults: int) -> None:
        readings = self._draft.readings
        for place, bar in enumerate(self._bars):
            expected, sure = self._expected(place)
            if not bar.time.plain or bar.time.length != expected:
                readings[bar.start : bar.stop] = self._prove(place, expected, sure)
            if len(self.faults) >= most_faults:
                return
        for index in range(self._bars[-1].stop if self._bars else 0, len(readings)):
            if readings[index].kind is Kind.STRAY:
                readings[index] = _left_out(readings[index], "")
            elif readings[index].kind is Kind.SMALL_EXTRA and readings[index - 1].record.degree is None:
                self.faults.append(Fault(index, self._bars[-1].number if self._bars else 0, _NO_CHORD))

    def _expected(self, place: int) -> tuple[int, bool]:
        """How long a bar should be, and whether that is sure."""
        bars, bar = self._bars, self._bars[place]
        lengths = [it[place].time.length for it in self.witnesses]
        if bar.time.length in lengths:
            return bar.time.length, True
        if lengths:
            usual = max(lengths, key=lambda length: (lengths.count(length), length == bar.metre))
            if lengths.count(usual) > 1 or bar.time.length != bar.metre:
                return usual, True
        around = bars[max(place - 1, 1) : place] + bars[place + 1 : place + 2]
        # A section may end short by as much as an upbeat has.
        may_be_short = place in (0, len(bars) - 1) or (not bar.inner and bar.metre - bar.time.length in self._lengths)
        regular = all(it.time.length == it.metre for it in around if it.inner)
        return bar.metre, bar.metre > 0 and (bar.inner or not may_be_short) and regular

    def _prove(self, place: int, expected: int, sure: bool) -> list[Reading]:
        bar = self._bars[place]
        typed = self._draft.readings[bar.start : bar.stop]
        divisions = _divisions(typed, bar.divisions)
        faults = len(self.faults)
        options = [self._options(place, typed, index, divisions[index]) for index in range(len(typed))]
        if expected and len(typed) <= LONGEST_BAR:
            for index, found in enumerate(options):
                found += _by_bar(typed, index, bar, expected, divisions[index], sure=sure)
        if len(self.faults) > faults:
            return typed
        chosen, rivals = _best(options, divisions, bar, expected)
        time = count(chosen, bar.divisions)
        adds_up = _adds_up(time, expected)
        if len(rivals) == 1:
            message = f"{typed[rivals[0]].text[:31].rstrip()!r} can be read in more than one way; align it"
            self._fail(bar, rivals[0], message)
        elif rivals:
            lines = [self._draft.text.numbers[bar.start + index] for index in rivals]
            self._fail(bar, rivals[0], f"the bar does not add up{suspect_lines(lines)}")
        elif not adds_up:
            self._doubt(place, chosen, time, expected, sure)
        for index, reading in enumerate(chosen):
            if reading.kind is Kind.STRAY:
                unproved = not adds_up and (sure or reading.record.degree is not None or not time.length)
                if unproved and len(self.faults) == faults:
                    self._fail(bar, index, f"{reading.slip}, and the bar does not add up without it")
                else:
                    chosen[index] = _left_out(reading, ", and the bar adds up without it" * adds_up)
            elif reading.kind is Kind.NOTE and reading.divisions not in (0, divisions[index]):
                chosen[index] = self._check_type(place, chosen, index, divisions[index], proved=adds_up)
        return chosen

    def _options(self, place: int, typed: list[Reading], index: int, divisions: int) -> list[Reading]:
        """The readings of one line, with those that its other fields suggest."""
        bar, reading = self._bars[place], typed[index]
        if reading.kind is Kind.UNKNOWN:
            self._fail(bar, index, reading.slip)
        if not (reading.slip or reading.step or reading.kind in (Kind.NOTE, Kind.EXTRA)):
            return [reading]
        found = [reading, *reading.others]
        if len({it.record[:2] for it in found}) > 1 and not (found := _by_pitch(found, typed[:index], bar.key)):
            self._fail(bar, index, f"{reading.text[:6].strip()!r} is not a pitch, or not the only one it could be")
        for it in found[:]:
            if it.kind is Kind.EXTRA and it.record.divisions and not _follows_a_note(typed, index):
                slip = f"no note comes before this one of a chord; read as {described(Kind.NOTE, it.record)}"
                found.append(with_duration(it._replace(kind=Kind.NOTE), it.record.divisions, slip))
            elif it.kind in (Kind.NOTE, Kind.FORWARD) and (by_type := _by_type(it, divisions)):
                found.append(by_type)
            elif it.kind is Kind.NOTE and not it.step:
                found.append(Reading(Kind.STRAY, it.text, it.record, slip=f"{it.text[:40]!r} has no duration"))
        return found

    def _doubt(self, place: int, chosen: list[Reading], time: Count, expected: int, sure: bool) -> None:
        bar, numbers = self._bars[place], self._draft.text.numbers
        whole = time.length if time.end < time.length and not sure else expected
        indexes = list(_suspects(chosen, bar, whole)) if sure or time.end != time.length or time.impossible else []
        if not indexes and place and bar.metre - time.length not in self._lengths:  # a short end, and no upbeat
            indexes = [index for index in _suspects(chosen, bar, whole) if chosen[index].kind is Kind.EXTRA]
        if time.impossible is None:
            lines = [numbers[bar.start + index] for index in indexes]
            span = range(numbers[bar.start - 1] if bar.start else 0, numbers[min(bar.stop, len(numbers)) - 1])
            lines += [
                line for line in self._draft.text.commented_notes if line in span and sure and time.length < whole
            ]
            if lines:
                self.suspects[place] = sorted(lines)
            return
        reading = chosen[time.impossible]
        if reading.kind is Kind.BACK:
            message = f"back {-reading.step} goes past the start of the bar; check the durations before it"
            message += suspect_lines([numbers[bar.start + index] for index in indexes])
        elif reading.kind is Kind.NOTE:
            message = "columns 6 to 8 must hold a duration above 0; a grace note's record starts with g"
        else:
            message = _NO_CHORD
        self._fail(bar, time.impossible, message)

    def _check_type(self, place: int, chosen: list[Reading], index: int, divisions: int, *, proved: bool) -> Reading:
        """A duration need not suit its note type, if convention or the notes around it explain that."""
        bar, reading = self._bars[place], chosen[index]
        record, ratio = reading.record, _ratio(reading.record, divisions)
        ticks, is_rest = reading.step * QUARTER // divisions, record.degree is None
        if record.dots and record.tuplet[0] and ticks == tuplet_length(written_length(record.value), *record.tuplet):
            slip = f"the duration {reading.step} is that of the note type without its dot, and it is printed so"
            return reading._replace(record=record._replace(dots=0), slip=slip)
        if (
            _is_tuplet(record, divisions)
            or (not record.dots and (record.value >= Value.BREVE or (is_rest and ratio == 3 / 2)))
            or (is_rest and not record.dots and ticks == bar.time.length)
            or (bar.metre and ratio == bar.time.length / bar.metre)
            or not (value := value_of(ticks))
        ):
            return reading
        here, readings = bar.start + index, self._draft.readings
        first, last = self._bars[max(place - 1, 0)].start, self._bars[min(place + 1, len(self._bars) - 1)].stop
        for side in reversed(readings[max(first, here - NEAR) : here]), readings[here + 1 : min(last, here + NEAR)]:
            others = (it.record for it in side if it.kind is Kind.NOTE and it.record.value)
            if any(_ratio(it, divisions) == ratio and not (at and it.tuplet[0]) for at, it in enumerate(others)):
                return reading
        slip = f"the duration {reading.step} does not suit the note type; "
        if proved and value[0] == record.value:
            slip += f"the bar adds up, so it is printed with {('no dot', 'a dot', 'two dots', 'three dots')[value[1]]}"
            return reading._replace(record=record._replace(dots=value[1]), slip=slip)
        return reading._replace(slip=slip + "it is printed by its type, and timed by its duration")

    def _fail(self, bar: DraftBar, index: int, message: str) -> None:
        self.faults.append(Fault(bar.start + index, bar.number, message))


_NO_CHORD = "a record that starts with a blank adds to a chord, but no note comes before it"


def suspect_lines(lines: Sequence[int]) -> str:
    """The end of a message about a bar that does not add up."""
    return f"; a slip in line {' or '.join(map(str, lines[:12]))} would explain it" if lines else ""


def _left_out(reading: Reading, reason: str) -> Reading:
    return Reading(Kind.NOTHING, reading.text, slip=f"{reading.slip}{reason}; it is left out")


def _adds_up(time: Count, expected: int) -> bool:
    return time.length == time.end == expected and time.impossible is None


def _divisions(readings: list[Reading], divisions: int) -> list[int]:
    """To a quarter note, at each line."""
    found = []
    for reading in readings:
        divisions = reading.divisions if reading.kind is Kind.ATTRIBUTES and reading.divisions > 0 else divisions
        found.append(divisions or 1)
    return found


def _ratio(record: NoteRecord, divisions: int) -> float:
    return record.divisions * QUARTER / (divisions * written_length(record.value, record.dots))


def _is_tuplet(record: NoteRecord, divisions: int) -> bool:
    return record.tuplet[0] > 0 and TUPLET_RATIOS[0] < _ratio(record, divisions) < TUPLET_RATIOS[1]


def _follows_a_note(readings: list[Reading], index: int) -> bool:
    kinds = (Kind.NOTE, Kind.GRACE, Kind.CUE, Kind.FORWARD, Kind.BACK, Kind.BAR_LINE)
    before = next((readings[at] for at in range(index - 1, -1, -1) if readings[at].kind in kinds), None)
    return before is not None and before.record.degree is not None


def _by_pitch(found: list[Reading], before: list[Reading], key: int) -> list[Reading]:
    """Of readings that differ in pitch, those that column 19 proves, or else the key and the bar."""
    degree = found[0].record.degree
    if degree is None or any(it.record.degree != degree for it in found):
        return []
    if signs := {notes.ACCIDENTALS[it.accidental] for it in found if it.accidental}:
        return [it for it in found if {it.record.alter} == signs]
    earlier = [it.record.alter for it in before if it.record.degree == degree]
    standing = earlier[-1] if earlier else key_alterations(key)[degree % 7]
    typed = max((it.record.alter for it in found), key=abs)
    return [it for it in found if it.record.alter == typed == standing]


def _by_type(reading: Reading, divisions: int) -> Reading | None:
    """With the duration that its note type has, if that is another."""
    record = reading.record
    if not record.value or reading.divisions == divisions or (reading.kind is Kind.FORWARD and record.small):
        return None
    ticks = tuplet_length(written_length(record.value, record.dots), *record.tuplet)
    proper, rest = divmod(ticks * divisions, QUARTER)
    if rest or proper == reading.step:
        return None
    cause = f"the duration {reading.step} does not suit the note type" if reading.step else "the duration is missing"
    return with_duration(reading, proper, f"{cause}; read as {proper}")._replace(distance=_CHANGED)


_CHANGED = 1000
"""The distance of a reading that puts a duration of its own in place of the line's."""


def _by_bar(
    typed: list[Reading], index: int, bar: DraftBar, expected: int, divisions: int, *, sure: bool
) -> Iterator[Reading]:
    """With the duration that the bar leaves for it, where its place in time is known whatever it lasts."""
    reading = typed[index]
    if reading.kind is Kind.BACK:
        before = count(typed[:index], bar.divisions)
        if before.end == expected and not 0 < -reading.step * QUARTER <= before.end * divisions:
            proper = expected * divisions // QUARTER
            slip = f"{reading.text[:9].rstrip()!r} cannot be right; read as back {proper}, to the start of the bar"
            yield with_duration(reading, proper, slip)._replace(distance=_CHANGED)
    elif reading.kind is Kind.EXTRA and reading.record.divisions and not reading.slip:
        # A pitch that is a column late makes a chord. A beam or a stem that is not the chord's gives it away.
        record = reading.record
        first = next((it.record for it in reversed(typed[:index]) if it.kind is not Kind.EXTRA and it.step), record)
        apart = record.beams not in ("", first.beams) or {record.stem, first.stem} == {"u", "d"}
        if apart or sure:
            slip = f"the pitch is in column 2, but the bar needs its time; read as {described(Kind.NOTE, record)}"
            unlike = record.divisions != first.divisions or bool(first.beams)
            note = with_duration(reading._replace(kind=Kind.NOTE), record.divisions, slip)
            yield note._replace(distance=_CHANGED * (3 - unlike - apart))
    elif reading.kind in (Kind.NOTE, Kind.FORWARD) and reading.record.degree is None and sure:
        alone = not any(it.step for at, it in enumerate(typed) if at != index)
        agrees = reading.divisions == divisions and bar.metre == expected and not bar.start  # it may be an upbeat
        if (alone and not agrees) or (not reading.step and reading.kind is Kind.FORWARD):
            others = count(typed[:index] + typed[index + 1 :], bar.divisions)
            proper, rest = divmod((expected - others.end) * divisions, QUARTER)
            if proper > 0 and not rest and proper != reading.step:
                slip = f"the duration {reading.step} does not fill the bar; read as {proper}"
                untyped = reading._replace(record=reading.record._replace(value=0, dots=0))
                yield with_duration(untyped, proper, slip)._replace(distance=2 * _CHANGED)


def _best(
    options: list[list[Reading]], divisions: list[int], bar: DraftBar, expected: int
) -> tuple[list[Reading], list[int]]:
    """The best reading of the bar, and the indexes of the lines that could as well be read as other notes."""
    varied = [index for index, found in enumerate(options) if len(found) > 1]
    for index in varied:
        options[index].sort(key=lambda it: _unlikeliness(it, divisions[index]))
    base = [found[0] for found in options]
    if not varied:
        return base, []
    if len(base) > LONGEST_BAR or len(varied) > MOST_VARIED:
        trials: list[dict[int, Reading]] = [{}]
    elif prod(len(options[index]) for index in varied) <= MOST_COMBINATIONS:
        trials = [dict(zip(varied, chosen, strict=True)) for chosen in product(*[options[index] for index in varied])]
    else:
        trials = [{}, *({index: it} for index in varied for it in options[index][1:])]
    ranked = []
    for changes in trials:
        trial = [changes.get(index, it) for index, it in enumerate(base)]
        time = count(trial, bar.divisions)
        changed = sum(it.distance >= _CHANGED and _is_sound(base[index]) for index, it in changes.items())
        if changed > _adds_up(time, expected):
            continue
        costs = [_unlikeliness(trial[index], divisions[index]) for index in varied]
        misfit = not _adds_up(time, expected), time.impossible is not None, time.length > expected > 0
        ranked.append(((*misfit, *map(sum, zip(*costs, strict=True))), trial))
    rank, best = min(ranked, key=lambda entry: entry[0])
    rivals = [trial for own, trial in ranked if own == rank]
    return best, [at for at in varied if any(trial[at].step != best[at].step for trial in rivals)]


def _is_sound(reading: Reading) -> bool:
    return not reading.slip and (reading.step != 0 or reading.kind is Kind.EXTRA)


def _unlikeliness(reading: Reading, divisions: int) -> tuple[int, bool, int]:
    suits = reading.divisions in (0, divisions) or _is_tuplet(reading.record, divisions)
    return reading.distance // _CHANGED, not suits, reading.distance


def _suspects(readings: list[Reading], bar: DraftBar, expected: int) -> Iterator[int]:
    """The lines that have a slip, and the sound ones that are one slip away from making the bar add up."""
    for index, reading in enumerate(readings if len(readings) <= LONGEST_BAR else ()):
        text, before = reading.text, readings[index - 1]
        variants = []
        if reading.kind is Kind.EXTRA:
            variants.append(text[1:5] + " " + text[5:])
        elif reading.step and reading.divisions != bar.time.divisions:
            digits = str(abs(reading.step))
            variants += [f"{text[:5]}{digits[:at] + digits[at + 1 :]:>3}{text[8:]}" for at in range(len(digits))]
        if reading.kind is Kind.NOTE and index and before.text == text:
            variants.append("S")
        elif reading.kind is Kind.NOTE and index and not reading.record.beams and _follows_a_note(readings, index):
            variants.append(" " + text[:4] + text[5:] if before.record.value == reading.record.value else text)
        trials = ([*readings[:index], read_line(it), *readings[index + 1 :]] for it in variants)
        if reading.slip or any(_adds_up(count(trial, bar.divisions), expected) for trial in trials):
            yield index
