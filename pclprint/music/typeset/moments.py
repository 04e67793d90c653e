"""A bar's events, read in the order of the file and then put in the order of time."""

from collections import defaultdict
from copy import copy
from typing import NamedTuple

from pclprint.music.musedata.model import (
    Arpeggio,
    Attributes,
    BarLine,
    Chord,
    Direction,
    Event,
    GeneralSuggestions,
    Timing,
)
from pclprint.music.typeset.beams import find_groups
from pclprint.music.typeset.items import BeamGroup, Context, Item, Measure, Note, Phase
from pclprint.music.typeset.notes import make_notes
from pclprint.music.typeset.repeaters import Requests
from pclprint.music.typeset.settings import Settings, apply_general

SIGN_RANK = 1000
"""Added to the rank of a sign, which puts it to the left of the grace notes of its moment."""

_REGULAR = Timing.REGULAR


class Contents(NamedTuple):
    notes: list[Note]
    """In the order of time; so are the others."""
    others: list[tuple[Event, Settings]]
    groups: list[BeamGroup]
    plain: bool
    """It has one voice, and no grace or cue notes."""


class BarCollector:
    """Follows what a part's records set for those after them."""

    def __init__(self, context: Context, *, alone: bool) -> None:
        self.settings = Settings()
        self._context = context
        self._alone = alone
        self._requests = Requests(context)
        self._carried: list[tuple[Event, Settings]] = []

    def collect(self, measure: Measure, *, last: bool) -> Contents:
        bar, context = measure.bar, self._context
        notes: list[Note] = []
        others, self._carried = self._carried, []
        requests: dict[Note, str] = {}
        beamed: list[Note] = []
        in_order = True
        for event in bar.events:
            if type(event) is Chord:
                made = make_notes(event, bar.length, self.settings, context)
                notes += made
                if event.others or event.suggestions or event.record.marks or event.record.text:
                    self._read_tones(event)
                if made and event.record.beams:
                    beamed.append(made[0])
                    if made[0].kind == "N" and event.record.beams[0] == "[":
                        requests[made[0]] = self._requests.for_next_beam()
                # Only a note in time, in the bar's first voice, is sure to follow the one before it.
                in_order = in_order and event.timing is _REGULAR and not event.voice and len(made) == 1
                continue
            self._requests.read(event)
            if isinstance(event, GeneralSuggestions):
                self._apply(event, measure, others)
                continue
            if isinstance(event, Attributes):
                self.settings = self.settings._replace(instruments=event.instruments or self.settings.instruments)
            others += [(event, self.settings)] if last else self._this_bar(event, bar.length)
        if bar.closing.suggestions:
            self._requests.read(bar.closing)
        groups = find_groups(beamed, context) if beamed else []
        for group in groups:
            group.repeat = requests.get(group.notes[0], "")
        if not in_order:
            _rank_graces(notes)
            for note in notes:
                note.onset = min(note.onset, bar.length - bool(note.duration))
            notes.sort(key=lambda note: (note.onset, -note.rank))
        if len(others) > 1:
            others.sort(key=lambda entry: entry[0].onset)
        return Contents(notes, others, groups, in_order)

    def _read_tones(self, chord: Chord) -> None:
        """Their notations and text are undrawn so far."""
        undrawn = self._context.undrawn
        for tone in (chord, *chord.others):
            for mark in tone.record.marks:
                undrawn[tone, mark] = mark.text if mark.sign in "p1" else mark.sign + mark.text
            if tone.record.text and tone.record.text.strip("|-_ "):
                undrawn[tone, None] = tone.record.text
            if tone.suggestions:
                self._requests.read(tone)

    def _apply(self, event: GeneralSuggestions, measure: Measure, others: list[tuple[Event, Settings]]) -> None:
        for suggestion in event.suggestions:
            if suggestion.column:
                return
            self.settings, tags = apply_general(self.settings, suggestion, self._context.suggestions, alone=self._alone)
            measure.tags += tags
        # Suggestions about the signs and the tempo of a `$` record follow it.
        for index, (other, _) in enumerate(others):
            if isinstance(other, Attributes) and other.onset == event.onset:
                others[index] = other, self.settings

    def _this_bar(self, event: Event, length: int) -> list[tuple[Event, Settings]]:
        """A key, metre or tempo at the very end of a bar is the next one's; a clef stays before the bar line."""
        if not (isinstance(event, Attributes) and event.onset == length):
            return [(event, self.settings)]
        later, now = copy(event), Attributes(event.line, length)
        later.onset, later.clefs, now.clefs = 0, {}, event.clefs
        self._carried.append((later, self.settings))
        return [(now, self.settings)]


def _rank_graces(notes: list[Note]) -> None:
    """Count each voice's grace notes back from the note that they lead to. Rank 1 is kept for an arpeggio."""
    counts: dict[tuple[int, int], int] = defaultdict(lambda: 1)
    line = 0
    for note in reversed(notes):
        if note.phase == Phase.BEFORE:
            counts[note.voice, note.onset] += note.line != line
            note.rank, line = min(counts[note.voice, note.onset], SIGN_RANK - 1), note.line


def rank_before(item: Item, event: Event) -> Item:
    """Give its place to something else that stands before the notes of its moment."""
    if item.phase == Phase.BEFORE:
        item.rank = 1 if isinstance(event, Arpeggio) else SIGN_RANK + item.rank
    return item


def is_busy(event: Event) -> bool:
    """Whether it needs the note at its moment to stay where it is."""
    return isinstance(event, Direction | Attributes | BarLine)
