"""A part's music at another pitch.

A pitch is a *degree* and an *alteration*. Moving it by some steps and some fifths keeps its spelling, and the same
fifths move the key. A key that would pass seven sharps or flats is written as its enharmonic twin, with all its notes.
"""

import re
from bisect import bisect_right
from copy import copy

from pclprint.music.musedata.model import (
    LETTERS,
    PERCUSSION,
    Arpeggio,
    Attributes,
    Bar,
    Chord,
    Direction,
    Event,
    Figures,
    Mark,
    Music,
    NoteRecord,
    Timing,
    Tone,
    key_alterations,
    pitch_name,
    semitones,
)
from pclprint.music.musedata.notes import PITCH, read_pitch
from pclprint.options.values import Interval

MOST_ACCIDENTALS = 7
"""In a key signature."""

_FIGURE_SIGNS = {"x": 2, "##": 2, "#": 1, "n": 0, "f": -1, "ff": -2}
_ORNAMENT_SIGNS = {"ss": 2, "s": 1, "h": 0, "b": -1, "bb": -2}
_FIGURE = re.compile(r"(?P<level>&[0-9A-Z])|(?P<before>[#nfx]*)(?P<number>[0-9]{1,2})(?P<after>[#nfx]*)|[#nfx]+")
_CHORD_SYMBOL = re.compile(
    r"([A-G])([#b♯♭]?)((?:maj|min|dim|aug|sus|add|[mMo°ø+(),#b♯♭-]|1[13]|[245679])*)(?:/([A-G])([#b♯♭]?))?"
)
_CHORD_SIGNS = {"": 0, "#": 1, "b": -1, "♯": 1, "♭": -1}


def transposed(music: Music, interval: Interval) -> Music:
    """The source is left as it is. So is a part for percussion without pitch."""
    mover = _Mover(interval, _chord_symbols(music))
    changes = (event for bar in music.bars for event in bar.events if isinstance(event, Attributes))
    if {change.clefs[0] for change in changes if 0 in change.clefs} == {PERCUSSION}:
        return music
    return music._replace(bars=[mover.bar(bar, first=bar is music.bars[0]) for bar in music.bars], transposed=True)


def _chord_symbols(music: Music) -> set[str]:
    """MuseData has them only as words. Bare letters may be rehearsal marks or strings, so some must be more."""
    directions = (event for bar in music.bars for event in bar.events if isinstance(event, Direction))
    texts = {it.text.strip() for it in directions if it.kinds.strip() in ("B", "C", "D")}
    symbols = set(filter(_CHORD_SYMBOL.fullmatch, texts))
    return symbols if len(symbols) > 1 and any(len(symbol) > 1 for symbol in symbols) else set()


def _chord_symbol(found: re.Match[str], interval: Interval) -> str:
    def name(letter: str, sign: str) -> str:
        degree, alter = _writable(*_moved(LETTERS.index(letter), _CHORD_SIGNS[sign], interval), most=1)
        return LETTERS[degree % 7] + ("", "♯", "♭")[alter]

    root, sign, quality, bass, bass_sign = found.groups("")
    return name(root, sign) + quality + (f"/{name(bass, bass_sign)}" if bass else "")


def _moved(degree: int, alter: int, interval: Interval) -> tuple[int, int]:
    new = degree + interval.steps
    return new, semitones(degree, alter) + interval.semitones - semitones(new, 0)


def _for_key(key: int, interval: Interval) -> Interval:
    """The interval, spelt so that this key stays within seven accidentals."""
    while abs(key + interval.fifths) > MOST_ACCIDENTALS:
        interval = Interval(interval.steps + (1 if key + interval.fifths > 0 else -1), interval.semitones)
    return interval


class _Mover:
    def __init__(self, interval: Interval, chord_symbols: set[str]) -> None:
        self._chord_symbols = chord_symbols
        self._wanted = interval
        self._key = 0
        self._records: dict[tuple[int, Interval], NoteRecord] = {}

    def bar(self, bar: Bar, *, first: bool) -> Bar:
        events = bar.events
        changes = [event for event in events if isinstance(event, Attributes) and event.key is not None]
        if first and not any(change.onset == 0 for change in changes):
            changes.insert(0, Attributes(bar.line, key=0))
            events = [changes[0], *events]
        changes.sort(key=lambda change: change.onset)
        onsets = [change.onset for change in changes]
        keys = [self._key, *[(change.key or 0) + change.editorial_key for change in changes]]
        new = copy(bar)
        new.events = [self._event(event, events, keys[bisect_right(onsets, event.onset)]) for event in events]
        self._key = keys[-1]
        return new

    def _event(self, source: Event, events: list[Event], key: int) -> Event:
        interval, event = _for_key(key, self._wanted), copy(source)
        if isinstance(event, Chord):
            event.record = self._record(event.record, interval)
            event.others = tuple([self._tone(tone, interval) for tone in event.others])
        elif isinstance(event, Attributes) and event.key is not None:
            whole = event.key + event.editorial_key
            whole += _for_key(whole, self._wanted).fifths
            # Editorial signs stay the last of the signature, if it still has as many of their kind.
            kept = event.editorial_key * whole > 0 and abs(whole) >= abs(event.editorial_key)
            event.editorial_key *= kept
            event.key = whole - event.editorial_key
        elif isinstance(event, Figures) and (bass := _bass(source, events)) is not None:
            event.fields = tuple([_figure(field, bass, key, interval) for field in event.fields])
        elif isinstance(event, Arpeggio):
            spaces = int(interval.steps / 2)
            event.top, event.bottom = event.top - spaces, event.bottom - spaces
        elif isinstance(event, Direction) and "X" in event.kinds and re.fullmatch(PITCH, event.text.strip()):
            degree, alter = read_pitch(event.text.strip())
            event.text = pitch_name(*_writable(*_moved(degree or 0, alter, interval)))
        elif isinstance(event, Direction) and "R" not in event.kinds and event.text.strip() in self._chord_symbols:
            event.text = _CHORD_SYMBOL.sub(lambda found: _chord_symbol(found, interval), event.text)
        return event

    def _tone(self, source: Tone, interval: Interval) -> Tone:
        tone = copy(source)
        tone.record = self._record(source.record, interval)
        return tone

    def _record(self, record: NoteRecord, interval: Interval) -> NoteRecord:
        """Equal lines share a record, and go on doing so."""
        if record.degree is None:
            return record
        if (found := self._records.get((id(record), interval))) is None:
            degree, alter = _writable(*_moved(record.degree, record.alter, interval))
            marks = tuple([_ornament(mark, record.degree, interval) for mark in record.marks])
            moved = record.moved + degree - record.degree
            found = record._replace(degree=degree, alter=alter, marks=marks, moved=moved)
            self._records[id(record), interval] = found
        return found


def _writable(degree: int, alter: int, most: int = 2) -> tuple[int, int]:
    """No sign is more than double: beyond that, the next letter is used."""
    while abs(alter) > most:
        degree, alter = _moved(degree, alter, Interval(1 if alter > 0 else -1, 0))
    return degree, alter


def _sign(signs: dict[str, int], alter: int) -> str:
    return next(sign for sign, own in signs.items() if own == max(-2, min(alter, 2)))


def _ornament(mark: Mark, degree: int, interval: Interval) -> Mark:
    """An ornament's accidental is that of the note above, or of the one below in a mordent and after `u`."""
    if mark.sign in "p1" or not mark.text:
        return mark

    def moved(found: re.Match[str]) -> str:
        lower = mark.sign == "M" or "u" in mark.text[: found.start()]
        _, alter = _moved(degree + (-1 if lower else 1), _ORNAMENT_SIGNS[found[0]], interval)
        return _sign(_ORNAMENT_SIGNS, alter)

    return mark._replace(text=re.sub("ss?|bb?|h", moved, mark.text))


def _bass(figures: Event, events: list[Event]) -> int | None:
    """The degree that figures count from: that of the next note, or of the last if none follows."""
    index = events.index(figures)
    for event in (*events[index:], *reversed(events[:index])):
        if isinstance(event, Chord) and event.timing is Timing.REGULAR and event.record.degree is not None:
            return min(tone.record.degree or 0 for tone in event.tones)
    return None


def _figure(field: str, bass: int, key: int, interval: Interval) -> str:
    """Numbers, strokes and plus signs hold at any pitch. An accidental names a note, and alone it is the third's."""

    def moved(signs: str, number: int) -> str:
        if signs not in _FIGURE_SIGNS:
            return signs
        degree, alter = bass + number - 1, _FIGURE_SIGNS[signs]
        if alter == -key_alterations(key)[degree % 7]:  # old figures cancel a flat with a sharp, and the reverse
            alter = 0
        return _sign(_FIGURE_SIGNS, _moved(degree, alter, interval)[1])

    def figure(found: re.Match[str]) -> str:
        if not found["number"]:
            return found["level"] or moved(found[0], 3)
        number = int(found["number"])
        return moved(found["before"], number) + found["number"] + moved(found["after"], number)

    return _FIGURE.sub(figure, field)
