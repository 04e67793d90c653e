"""From a part's data records to bars: the division pointers, and what belongs to the record before."""

from collections.abc import Callable, Iterator, Sequence

from pclprint.errors import Code, InputError, Problem, Warn
from pclprint.music.codes import VERSES
from pclprint.music.musedata import notes, records
from pclprint.music.musedata.model import (
    QUARTER,
    Bar,
    BarLine,
    Chord,
    Direction,
    Event,
    GeneralSuggestions,
    MalformedError,
    Music,
    NoteRecord,
    Suggestion,
    Timing,
    Tone,
    written_length,
)

NumberedLine = tuple[int, str]

NON_CONTROLLING = "*"


def place(part: str, bar: int) -> str:
    """How messages name a bar."""
    return f"{part}, bar {bar}" if bar else f"{part}, opening bar"


def read_music(lines: Sequence[NumberedLine], part: str, source: str, warn: Warn, *, ended: bool = True) -> Music:
    """Read the data records of one part, comments already taken out. `ended` says that its `/END` was found."""
    reader = _Reader(part, source, warn)
    try:
        for number, text in _continued(lines):
            reader.read(number, text)
        return reader.finish(ended)
    except MalformedError as error:
        raise InputError(f"{place(part, reader.bar.number)}: {error}", source, reader.line) from None


def _continued(lines: Sequence[NumberedLine]) -> Iterator[NumberedLine]:
    number, whole = 0, ""
    for line, text in lines:
        if text[0] == "a" and whole and not text[1:16].strip():
            # A record that stops short of column 80 has lost its trailing blanks.
            gap = " " if whole[0] in "$*mfPS" and len(whole) < 80 else ""
            start = notes.TEXT_COLUMN - 1 if whole[0] in "ABCDEFGrgc " else 0
            whole = whole.ljust(start) + gap + text[16:]
            continue
        if whole:
            yield number, whole
        number, whole = line, text
    if whole:
        yield number, whole


class _Reader:
    def __init__(self, part: str, source: str, warn: Warn) -> None:
        self.part, self.source, self.warn = part, source, warn
        self.line = 0
        self.bars: list[Bar] = []
        self.bar = Bar(number=0, line=0, closing=BarLine(line=0))
        self.suggestions: list[Suggestion] = []
        self.staves, self.verses, self.figures = 1, 0, 0
        self.per_quarter = 0
        self.origin = self.divisions = self.now = 0
        """The division pointer is `divisions` after the tick `origin`, which makes it the tick `now`."""
        self.figure_divisions = self.cue_ticks = self.voice = 0
        self.chord: Chord | None = None
        self.subject: Event | None = None
        self.readers: dict[str, Callable[[str], None]] = {
            **dict.fromkeys("ABCDEFGr", self.note),
            **dict.fromkeys("gc", self.small_note),
            " ": self.extra_note,
            "$": self.attributes,
            "*": self.direction,
            "m": self.bar_line,
            "f": self.figure,
            "i": self.forward,
            "b": self.back,
            "P": self.suggestion,
            "S": lambda text: None,
        }

    def read(self, line: int, text: str) -> None:
        self.line = line
        self.bar.line = self.bar.line or line
        reader = self.readers.get(text[0])
        if reader is None:
            raise MalformedError(f"no record starts like {text[:12]!r}; a comment needs @ in column 1")
        reader(text)

    def complain(self, message: str) -> None:
        self.warn(Problem(Code.SLIP, f"{place(self.part, self.bar.number)}: {message}", self.source, self.line))

    def not_applied(self, message: str) -> None:
        self.warn(Problem(Code.SUGGESTION_IGNORED, message, self.source, self.line))

    def tick(self, ahead: int = 0) -> int:
        """Rounded from the start of the bar, so that parts with different divisions agree."""
        if not ahead:
            return self.now
        if not self.per_quarter:
            raise MalformedError("a duration comes before any $ record with Q:, the divisions to a quarter note")
        return self.origin + (self.divisions + ahead) * QUARTER // self.per_quarter

    def advance(self, divisions: int) -> None:
        self.now = self.tick(divisions)
        self.divisions += divisions
        self.figure_divisions = self.cue_ticks = 0
        if self.now > self.bar.length:
            self.bar.length = self.now

    def add(self, event: Event, onset: int) -> None:
        event.onset = onset
        self.bar.events.append(event)
        self.subject = event

    def add_chord(self, record: NoteRecord, onset: int, duration: int, timing: Timing) -> None:
        chord = Chord(line=self.line, tones=[], duration=duration, voice=self.voice, timing=timing)
        self.add(chord, onset)
        self.chord = chord
        self.add_tone(record)

    def add_tone(self, record: NoteRecord) -> None:
        chord = self.chord
        if chord is None or (chord.tones and chord.tones[0].record.degree is None):
            raise MalformedError("a record that starts with a blank adds to a chord, but no note comes before it")
        self.subject = tone = Tone(line=self.line, record=record)
        chord.tones.append(tone)
        if record.staff:
            self.staves = 2
        if record.text:
            self.verses = max(self.verses, record.text.count("|") + 1)
            if self.verses > VERSES:
                raise MalformedError(f"more than {VERSES} verses cannot be printed")
        if record.unknown:
            self.complain(f"the notation {record.unknown!r} has no meaning, and is ignored")

    def note(self, text: str) -> None:
        record = notes.read_note(text)
        onset = self.now
        self.advance(record.divisions)
        self.add_chord(record, onset, self.now - onset, Timing.REGULAR)

    def extra_note(self, text: str) -> None:
        self.add_tone(notes.read_extra_note(text))

    def small_note(self, text: str) -> None:
        if text[0] == "g" and text[7:8] == "X":
            self.add(records.read_arpeggio(text, self.line), self.now)
            return
        record = notes.read_small_note(text)
        if text[1] == " ":
            self.add_tone(record)
        elif text[0] == "g":
            self.add_chord(record, self.now, 0, Timing.GRACE)
        else:
            duration = written_length(record.value, record.dots)
            count, instead = record.tuplet
            if count:
                duration = duration * (instead or usual_count(count)) // count
            self.add_chord(record, self.now + self.cue_ticks, duration, Timing.CUE)
            self.cue_ticks += duration

    def forward(self, text: str) -> None:
        if text[:5].rstrip() not in ("irest", "irst"):
            raise MalformedError(f"{text[:5]!r} is not a record; an invisible rest is irest")
        onset = self.now
        self.advance(notes.read_divisions(text))
        if self.now > onset:
            track = int(text[14]) if text[14:15].strip("0") in tuple("123456789") else 0
            record = NoteRecord(None, track=track, staff=int(text[23:24] == "2"))
            self.add_chord(record, onset, self.now - onset, Timing.INVISIBLE)

    def back(self, text: str) -> None:
        if not text.startswith("back"):
            raise MalformedError(f"{text[:5]!r} is not a record; a backspace is back")
        divisions = notes.read_divisions(text)
        if self.tick(-divisions) < 0:
            raise MalformedError(f"back {divisions} goes past the start of the bar; check the durations before it")
        self.advance(-divisions)
        self.voice += 1
        self.chord = self.subject = None

    def attributes(self, text: str) -> None:
        attributes, per_quarter = records.read_attributes(text, self.line, self.complain)
        if per_quarter:
            self.per_quarter, self.origin, self.divisions = per_quarter, self.now, 0
        self.staves = max(self.staves, attributes.staves)
        self.add(attributes, self.now)

    def direction(self, text: str) -> None:
        direction = records.read_direction(text, self.line, self.complain)
        self.add(direction, self.tick(notes.read_divisions(text, required=False)))

    def figure(self, text: str) -> None:
        figures = records.read_figures(text, self.line)
        self.figures = max(self.figures, len(figures.fields))
        self.add(figures, self.tick(self.figure_divisions))
        self.figure_divisions += notes.read_divisions(text, required=False)

    def suggestion(self, text: str) -> None:
        for suggestion in records.read_suggestions(text, self.line, self.not_applied):
            self.suggestions.append(suggestion)
            if suggestion.column == 0 or not self.subject:
                self.bar.events.append(GeneralSuggestions(line=self.line, onset=self.now, suggestions=(suggestion,)))
            else:
                self.subject.suggestions += (suggestion,)

    def bar_line(self, text: str) -> None:
        line = records.read_bar_line(text, self.line)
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
        if not self.bars and not bar.number:
            bar.number = max(line.number - 1, 0) if line.number else 1
        self.bars.append(bar)
        self.bar = Bar(number=line.number or bar.number, line=self.line, closing=line)
        self.origin = self.divisions = self.now = self.figure_divisions = self.cue_ticks = self.voice = 0

    def join_bar_line(self, line: BarLine) -> None:
        """No time has passed since the last bar line, or since the start."""
        self.bar.number = line.number or self.bar.number
        if self.bars:
            self.subject = last = self.bars[-1].closing
            last.style = last.style if line.style == "easure" else line.style
            last.number = line.number or last.number
            last.flags |= line.flags
        elif line.flags:
            self.add(line, 0)

    def finish(self, ended: bool) -> Music:
        closed = not self.bar.length and self.bars and self.bars[-1].closing.style.startswith("heavy")
        if not ended and not closed:
            raise MalformedError("the part stops here without /END; the file seems to be cut off")
        if not ended:
            self.complain("the part has no /END record")
        if self.bar.length:
            self.close_bar(BarLine(line=self.line, style="heavy2"))
        if not self.bars:
            raise MalformedError("the part has no notes or rests")
        last = self.bars[-1]
        for event in self.bar.events:
            if isinstance(event, Chord | Direction):
                event.onset = last.length
                last.events.append(event)
        return Music(self.bars, self.suggestions, self.staves, self.verses, self.figures)


def usual_count(count: int) -> int:
    """How many plain notes a tuplet of this many stands for, where the file does not say."""
    if count & (count - 1):
        return 1 << (count.bit_length() - 1)
    return max(1, count * 3 // 2 if count == 2 else count * 3 // 4)
