"""From a part's proved records to bars: the division pointers, and what belongs to the record before."""

from bisect import bisect_right
from collections.abc import Callable, Sequence

from pclprint import limits
from pclprint.errors import Code, InputError, LimitError, Problem, Warn, refusal
from pclprint.music.codes import VERSES
from pclprint.music.musedata import records
from pclprint.music.musedata.drafts import MOST_SLIPS, Draft
from pclprint.music.musedata.model import (
    NON_CONTROLLING,
    QUARTER,
    SOUNDING_TIE,
    Bar,
    BarLine,
    Chord,
    Event,
    GeneralSuggestions,
    Kind,
    Music,
    NoteRecord,
    Suggestion,
    Timing,
    Tone,
    tuplet_length,
    written_length,
)
from pclprint.music.musedata.proofs import Proof
from pclprint.music.musedata.readings import Reading


def place(part: str, bar: int) -> str:
    """How messages name a bar."""
    return f"{part}, bar {bar}" if bar else f"{part}, opening bar"


def read_music(draft: Draft, others: Sequence[Draft], part: str, warn: Warn) -> Music:
    """`others` are the parts that should have the same bars."""
    text = draft.text
    proof = Proof(draft, others)
    if draft.overrun:
        raise LimitError(f"{part}: more than the limit of {MOST_SLIPS} lines have slips", text.source, draft.overrun)
    proof.run(limits.FAULTS)
    faults = [InputError(f"{place(part, bar)}: {why}", text.source, text.numbers[at]) for at, bar, why in proof.faults]
    builder = _Builder(part, text.source, warn)
    builder.line = text.line
    for builder.line, reading in zip(text.numbers, draft.readings, strict=True):
        if reading.slip and reading.kind not in (Kind.UNKNOWN, Kind.STRAY):
            builder.complain(reading.slip)
        builder.readers[reading.kind](reading)
    if fault := builder.finish(text.ended, damaged=bool(faults), witnessed=bool(proof.witnesses)):
        faults.append(InputError(f"{place(part, builder.bar.number)}: {fault}", text.source, builder.line))
    if faults:
        raise refusal(faults)
    for index, lines in proof.suspects.items():
        builder.bars[index].suspects = tuple(lines)
    draft.release()
    return Music(builder.bars, builder.suggestions, builder.staves, builder.verses, builder.figures)


class _Shared(dict[int, int]):
    """Gives one object for each number. A part has few different times, and copies would take much room."""

    def __missing__(self, number: int) -> int:
        self[number] = number
        return number


class _Builder:
    def __init__(self, part: str, source: str, warn: Warn) -> None:
        self.part, self.source, self.warn = part, source, warn
        self.line = 0
        self.bars: list[Bar] = []
        self.bar = Bar(0, 0, BarLine(0))
        self.suggestions: list[Suggestion] = []
        self.staves, self.verses, self.figures = 1, 0, 0
        self.per_quarter = 1
        self.origin = self.divisions = self.now = 0
        """The division pointer is `divisions` after the tick `origin`, which makes it the tick `now`."""
        self.figure_divisions = self.cue_ticks = self.voice = 0
        self.ticks = _Shared()
        self.chord: Chord | None = None
        self.subject: Event | None = None
        self.lower_tones: list[Tone] = []
        """The first few on the lower staff."""
        self.sounding_ties: list[Tone] = []
        self.writes_ties = False
        self.readers: dict[Kind, Callable[[Reading], None]] = {
            **dict.fromkeys(Kind, lambda reading: None),
            Kind.NOTE: self.note,
            Kind.EXTRA: self.extra_note,
            Kind.SMALL_EXTRA: self.extra_note,
            Kind.GRACE: self.grace_note,
            Kind.CUE: self.cue_note,
            Kind.ARPEGGIO: self.arpeggio,
            Kind.ATTRIBUTES: self.attributes,
            Kind.DIRECTION: self.direction,
            Kind.BAR_LINE: self.bar_line,
            Kind.FIGURES: self.figure,
            Kind.FORWARD: self.forward,
            Kind.BACK: self.back,
            Kind.SUGGESTIONS: self.suggestion,
        }

    def complain(self, message: str, code: Code = Code.SLIP, line: int = 0) -> None:
        index = bisect_right(self.bars, line, key=lambda bar: bar.closing.line) if line else len(self.bars)
        where = place(self.part, (self.bars[index] if index < len(self.bars) else self.bar).number)
        self.warn(Problem(code, f"{where}: {message}", self.source, line or self.line))

    def not_drawn(self, message: str) -> None:
        self.complain(message, Code.NOT_DRAWN)

    def not_applied(self, message: str) -> None:
        self.warn(Problem(Code.SUGGESTION_IGNORED, message, self.source, self.line))

    def tick(self, ahead: int) -> int:
        """Rounded from the start of the bar, so that parts with different divisions agree."""
        return self.origin + (self.divisions + ahead) * QUARTER // self.per_quarter

    def advance(self, divisions: int) -> None:
        self.divisions += divisions
        self.now = now = self.origin + self.divisions * QUARTER // self.per_quarter
        self.figure_divisions = self.cue_ticks = 0
        if now > self.bar.length:
            self.bar.length = now

    def add(self, event: Event, onset: int) -> None:
        event.onset = onset
        self.bar.events.append(event)
        self.subject = event

    def add_chord(self, record: NoteRecord, onset: int, duration: int, timing: Timing) -> None:
        self.subject = self.chord = chord = Chord(self.line, onset, record, duration, self.voice, timing)
        self.bar.events.append(chord)
        if record.marks or record.staff or record.text or record.unknown:
            self.check_tone(chord)

    def check_tone(self, tone: Tone) -> None:
        record = tone.record
        for mark in record.marks:
            if mark.sign == SOUNDING_TIE:
                self.sounding_ties.append(tone)
            elif mark.sign == "-":
                self.writes_ties = True
        if record.staff and len(self.lower_tones) < 2:
            self.lower_tones.append(tone)
        if record.text:
            verses = record.text.split("|")
            self.verses = max(self.verses, min(len(verses), VERSES))
            if any(verses[VERSES:]):
                self.not_drawn(f"only {VERSES} verses can be printed; {'|'.join(verses[VERSES:])!r} is left out")
        if record.unknown:
            self.not_drawn(f"the notation {record.unknown!r} has no meaning, and is left out")

    def note(self, reading: Reading) -> None:
        """`advance` and `add_chord` in one, since most records are notes."""
        onset, record, bar, ticks = self.now, reading.record, self.bar, self.ticks
        self.divisions += reading.step
        self.now = now = ticks[self.origin + self.divisions * QUARTER // self.per_quarter]
        self.figure_divisions = self.cue_ticks = 0
        if now > bar.length:
            bar.length = now
        self.subject = self.chord = chord = Chord(self.line, onset, record, ticks[now - onset], self.voice, _REGULAR)
        bar.events.append(chord)
        if record.marks or record.staff or record.text or record.unknown:
            self.check_tone(chord)

    def extra_note(self, reading: Reading) -> None:
        if self.chord:
            self.subject = tone = Tone(self.line, reading.record)
            self.chord.others += (tone,)
            self.check_tone(tone)

    def grace_note(self, reading: Reading) -> None:
        self.add_chord(reading.record, self.now, 0, Timing.GRACE)

    def cue_note(self, reading: Reading) -> None:
        record = reading.record
        duration = tuplet_length(written_length(record.value, record.dots), *record.tuplet)
        self.add_chord(record, self.now + self.cue_ticks, duration, Timing.CUE)
        self.cue_ticks += duration

    def arpeggio(self, reading: Reading) -> None:
        if arpeggio := records.read_arpeggio(reading.text, self.line, self.not_drawn):
            self.add(arpeggio, self.now)

    def forward(self, reading: Reading) -> None:
        onset = self.now
        self.advance(reading.step)
        if self.now > onset:
            self.add_chord(reading.record, onset, self.now - onset, Timing.INVISIBLE)

    def back(self, reading: Reading) -> None:
        self.advance(reading.step)
        self.voice += 1
        self.chord = self.subject = None

    def attributes(self, reading: Reading) -> None:
        attributes, _ = records.read_attributes(reading.text, self.line, self.complain)
        if reading.divisions > 0:
            self.per_quarter, self.origin, self.divisions = reading.divisions, self.now, 0
        self.staves = max(self.staves, attributes.staves)
        self.add(attributes, self.now)

    def direction(self, reading: Reading) -> None:
        direction, offset = records.read_direction(reading.text, self.line, self.complain)
        if self.tick(offset) < 0:
            self.complain(f"the offset {offset} goes past the start of the bar; the direction is put there")
        self.add(direction, max(self.tick(offset), 0))

    def figure(self, reading: Reading) -> None:
        figures, advance = records.read_figures(reading.text, self.line, self.complain)
        if len(figures.fields) > records.MOST_FIGURES:
            figures.fields, more = figures.fields[: records.MOST_FIGURES], figures.fields[records.MOST_FIGURES :]
            self.not_drawn(f"only {records.MOST_FIGURES} figures can be stacked; {' '.join(more)!r} is left out")
        self.figures = max(self.figures, len(figures.fields))
        self.add(figures, self.tick(self.figure_divisions))
        self.figure_divisions += advance

    def suggestion(self, reading: Reading) -> None:
        for suggestion in records.read_suggestions(reading.text, self.line, self.not_applied):
            self.suggestions.append(suggestion)
            if suggestion.column == 0 or not self.subject:
                self.bar.events.append(GeneralSuggestions(self.line, self.now, (suggestion,)))
            else:
                self.subject.suggestions += (suggestion,)

    def bar_line(self, reading: Reading) -> None:
        line = records.read_bar_line(reading.text, self.line, self.complain)
        self.chord = None
        if NON_CONTROLLING in line.flags:
            self.add(line, self.now)
        elif self.bar.length:
            self.close_bar(line)
        else:
            self.join_bar_line(line)

    def close_bar(self, line: BarLine) -> None:
        bar = self.bar
        bar.closing = self.subject = line
        line.onset = bar.length
        if not self.bars:
            bar.line = bar.events[0].line
            bar.number = bar.number or (max(line.number - 1, 0) if line.number else 1)
        self.bars.append(bar)
        self.bar = Bar(line.number or bar.number, self.line, line)
        self.origin = self.divisions = self.now = self.figure_divisions = self.cue_ticks = self.voice = 0

    def join_bar_line(self, line: BarLine) -> None:
        """No time has passed since the last bar line, or since the start."""
        self.bar.number = line.number or self.bar.number
        if self.bars:
            self.subject = last = self.bars[-1].closing
            last.style = last.style if line.style == "easure" else line.style
            last.number = line.number or last.number
            last.flags |= line.flags
        elif line.flags or line.style != "easure":
            self.add(line, 0)

    def finish(self, ended: bool, *, damaged: bool, witnessed: bool) -> str:
        """The fault, if the part has one as a whole. It is `witnessed` if another has as many bars."""
        self.readers.clear()  # its methods refer to the builder, which would keep the music alive
        closed = not self.bar.length and self.bars and (witnessed or self.bars[-1].closing.style.startswith("heavy"))
        if not ended and not closed:
            return "the part stops here without /END; the file seems to be cut off"
        if damaged:
            return ""
        if not ended:
            self.complain("the part has no /END record; it ends at its last bar line")
        if self.bar.length:
            self.close_bar(BarLine(self.line, style="heavy2"))
        if not self.bars:
            return "the part has no notes or rests"
        self._settle_staves()
        self._settle_ties()
        self._end_last_bar()
        return ""

    def _settle_staves(self) -> None:
        if self.staves == 1 and len(self.lower_tones) == 1:
            (tone,) = self.lower_tones
            tone.record = tone.record._replace(staff=0)
            self.complain("column 24 names staff 2, but the part has only one; the note is put there", line=tone.line)
        elif self.lower_tones:
            self.staves = 2

    def _settle_ties(self) -> None:
        """Column 9 is all that some files have. One that writes its ties among the notations means to print those."""
        for tone in self.sounding_ties:
            *marks, tie = sorted(tone.record.marks, key=lambda mark: mark.sign == SOUNDING_TIE)
            if self.writes_ties:
                message = "column 9 ties this note, but its notations have no -, so no tie is printed"
                self.complain(message, Code.NOT_DRAWN, tone.line)
            else:
                marks.append(tie._replace(sign="-"))
            tone.record = tone.record._replace(marks=tuple(marks))

    def _end_last_bar(self) -> None:
        """What follows the last bar line goes before it, the signs that warn of the next movement's too."""
        last = self.bars[-1]
        for event in self.bar.events:
            event.onset = last.length
            last.events.append(event)


_REGULAR = Timing.REGULAR
