"""One part, typeset bar by bar."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from copy import copy
from itertools import chain, groupby
from operator import attrgetter
from typing import NamedTuple

from pclprint.errors import Code, Problem, Warn
from pclprint.music.ifile.packed import Packed
from pclprint.music.ifile.records import LinearPart, PartHeader
from pclprint.music.musedata import Part
from pclprint.music.musedata.body import place
from pclprint.music.musedata.model import Arpeggio, Attributes, Bar, BarLine, Direction, Event, Figures, Music, Value
from pclprint.music.typeset import ties, voices
from pclprint.music.typeset.barlines import Endings, bar_line_item
from pclprint.music.typeset.beams import hang_beam
from pclprint.music.typeset.directions import Directions
from pclprint.music.typeset.dynamics import add_dynamics
from pclprint.music.typeset.figures import FiguredBass
from pclprint.music.typeset.font import dots
from pclprint.music.typeset.heads import attributes, set_notes
from pclprint.music.typeset.items import Context, Item, Measure, Note, Phase
from pclprint.music.typeset.marks import SIGNS, TREMOLO_STROKES, add_marks
from pclprint.music.typeset.moments import BarCollector, Contents, is_busy, rank_before
from pclprint.music.typeset.pitches import Pitches
from pclprint.music.typeset.repeaters import abbreviate
from pclprint.music.typeset.settings import Settings, layout_hint
from pclprint.music.typeset.slurs import Slurs
from pclprint.music.typeset.staves import Staves, merged
from pclprint.music.typeset.suggestions import Suggestions, tenths
from pclprint.music.typeset.tuplets import Tuplets
from pclprint.music.typeset.underlay import Underlay
from pclprint.music.typeset.waves import LongTrills, add_arpeggio, add_slide, arpeggio_items
from pclprint.music.typeset.words import tempo_item
from pclprint.music.typeset.writing import Writer

GRAND_STAFF = 100
"""From one top line to the other, in tenths of a staff space."""
TEXT_DEPTH = 7.5
STRETCH = 32
"""So many bars are set before those that no span is open on are written and forgotten."""


class Printing(NamedTuple):
    """What all the parts of one score have in common."""

    size: int
    application: str
    """The letter by which print suggestions know this kind of printing."""
    grand_staff: int | None
    alone: bool
    ending: int
    """The ticks of the last bar, in the part where it is longest."""
    compact: bool
    """The movement is so long that its records are kept packed."""


def typeset_part(part: Part, printing: Printing, warn: Warn) -> LinearPart:
    music, (size, application, grand_staff, alone, ending, compact) = part.music, printing
    bars = [*music.bars[:-1], _lengthened(music.bars[-1], ending)]

    def warn_at(code: Code, message: str, line: int) -> None:
        bar = music.bars[max(bisect_right(music.bars, line, key=attrgetter("line")) - 1, 0)]
        warn(Problem(code, f"{place(part.label, bar.number)}: {message}", part.source, line))

    suggestions = Suggestions(music.suggestions, application, size)
    context = Context(size, suggestions, warn_at, music.staves, sung=music.verses > 0)
    typesetter, writer = _Typesetter(context, music, alone=alone), Writer(context, compact=compact)
    stretches = map(writer.written, typesetter.stretches(bars))
    records = (Packed if compact else list)(chain.from_iterable(stretches))
    for problem in suggestions.unused(part.source):
        warn(problem)
    settings = typesetter.collector.settings
    lower = tenths(settings.grand_staff or max(50, min(grand_staff or GRAND_STAFF, 300)), size) * (music.staves - 1)
    depth = tenths(settings.text_depth, size) // 2 or dots(TEXT_DEPTH, size)
    header = PartHeader(lower, depth * context.sung, size, part.name, typesetter.staves.one_line)
    return LinearPart(header, records, part.source, writer.lines)


def _lengthened(bar: Bar, length: int) -> Bar:
    if bar.length != length:
        bar = copy(bar)
        bar.closing = copy(bar.closing)
        bar.length = bar.closing.onset = length
    return bar


def _lower_clef(music: Music) -> int | None:
    changes = (it for bar in music.bars for it in bar.events if isinstance(it, Attributes)) if music.staves > 1 else ()
    return next((change.clefs[1] for change in changes if 1 in change.clefs), None)


class _Typesetter:
    def __init__(self, context: Context, music: Music, *, alone: bool) -> None:
        self.context = context
        self.transposed = music.transposed
        self.measures: list[Measure] = []
        self.collector = BarCollector(context, alone=alone)
        self.pitches = Pitches(context)
        self.staves = Staves(context, self.pitches, _lower_clef(music))
        self.slurs, self.tuplets, self.trills = Slurs(context), Tuplets(context), LongTrills(context)
        self.directions, self.endings = Directions(context), Endings(context)
        self.underlay, self.figures = Underlay(context), FiguredBass(context)

    def stretches(self, bars: list[Bar]) -> Iterator[list[Measure]]:
        """The measures, some at a time, as soon as nothing that follows can change them."""
        start = 0
        for count, bar in enumerate(bars, 1):
            self._set_measure(Measure(bar, start), last=bar is bars[-1])
            start += bar.length
            if not count % STRETCH and len(self.measures) > STRETCH:
                self.figures.forget_before(self.measures[-STRETCH].bar.line)
                followers = self.slurs, self.tuplets, self.trills, self.directions, self.endings, self.underlay
                held = [item.line for follower in (*followers, self.figures) for item in follower.held()]
                line = min([self.measures[-2].bar.line, *held])
                closed = bisect_left(self.measures, line, key=lambda measure: measure.bar.closing.line)
                done, self.measures = self.measures[:closed], self.measures[closed:]
                yield done
        self._finish()
        yield self.measures

    def _set_measure(self, measure: Measure, *, last: bool) -> None:
        context = self.context
        contents = self.collector.collect(measure, last=last)
        if self.measures and context.suggestions.take(self.measures[-1].bar.closing, "f", 1):
            measure.tags.append(layout_hint("split"))
        self._follow_pitches(contents, measure)
        notes = self._arrange(contents)
        set_notes(notes, context, one_line=self.staves.one_line, plain=contents.plain)
        measure.items += notes
        for group in contents.groups:
            if group.notes:
                hang_beam(group, context)
        dynamics: set[tuple[object, ...]] = set()
        for note in notes:
            self._add_notations(note, measure, dynamics)
        for event, settings in contents.others:
            self._add_other(event, settings, measure)
        self._add_bar_line(measure.bar.closing, Phase.BAR_LINE, measure)
        self.measures.append(measure)
        if context.undrawn:
            context.report_undrawn()
        self._end_loose_ties(measure.start + measure.bar.length)

    def _finish(self) -> None:
        last = self.measures[-1]
        self._end_loose_ties(last.start + last.bar.length + 1)
        self.directions.finish(last)
        self.endings.finish(next(item for item in last.items if item.phase == Phase.BAR_LINE))
        for follower in (self.slurs, self.tuplets, self.trills, self.underlay, self.figures):
            follower.finish()

    def _follow_pitches(self, contents: Contents, measure: Measure) -> None:
        """Clefs, keys and octave signs hold for all voices from their moment on, wherever the file has them."""
        pitches, before = self.pitches, self.measures[-1] if self.measures else None
        pitches.start_bar()
        if before and not contents.others:
            for plain_note in contents.notes:
                pitches.place(plain_note, measure)
            return
        others = [entry for entry in contents.others if isinstance(entry[0], Attributes | Direction)]
        if not before and not any(isinstance(event, Attributes) and not event.onset for event, _ in others):
            others.insert(0, (Attributes(line=measure.bar.line), self.collector.settings))
        waiting = iter(contents.notes)
        note = next(waiting, None)
        for onset, moment in groupby(others, lambda entry: entry[0].onset):
            while note and note.onset < onset:
                pitches.place(note, measure)
                note = next(waiting, None)
            entries = list(moment)
            if changes := [event for event, _ in entries if isinstance(event, Attributes)]:
                signs = self.staves.change(merged(changes), entries[-1][1], measure, before)
                measure.items += [rank_before(item, changes[0]) for item in signs]
            for event, _ in entries:
                if isinstance(event, Direction):
                    pitches.follow(event)
        while note:
            pitches.place(note, measure)
            note = next(waiting, None)

    def _arrange(self, contents: Contents) -> list[Note]:
        """The notes that are written, with their stems and sides."""
        notes = contents.notes
        if self.transposed:
            voices.turn_stems(notes, self.context)
        several = not contents.plain and any(note.voice != notes[0].voice for note in notes)
        if several and notes[0].settings.instruments > 1:
            notes = voices.join_players(notes)
        if contents.groups and any(group.repeat for group in contents.groups):
            busy = {event.onset for event, _ in contents.others if is_busy(event)}
            groups = [group for group in contents.groups if group.repeat and group.notes]
            dropped = {note for group in groups for note in abbreviate(group, busy, self.context)}
            notes = sorted((note for note in notes if note not in dropped), key=lambda note: (note.onset, -note.rank))
        if several:
            voices.choose_sides(notes)
        voices.choose_stems(notes)
        for note in notes:
            for mark, tone, _ in note.notations:
                if mark.sign == "T" and note.heads and not note.beam:
                    note.strokes = max(TREMOLO_STROKES - max(Value.QUARTER - note.value, 0), 1)
                    self.context.drawn(tone, mark)
        return notes

    def _add_notations(self, note: Note, measure: Measure, dynamics: set[tuple[object, ...]]) -> None:
        context = self.context
        for head in note.heads:
            if head.tied_from:
                ties.end_tie(head.tied_from, head, context)
        if note.notations:
            signs = {notation.mark.sign for notation in note.notations}
            if not signs.isdisjoint(SIGNS):
                add_marks(note, context)
            if "p" in signs:
                add_dynamics(note, measure, dynamics, context)
            if "S" in signs and note.heads:
                add_arpeggio(note, context)
            if "j" in signs and note.heads:
                add_slide(note, context)
            if not signs.isdisjoint("JK"):
                ties.add_back_ties(note, context)
            if not signs.isdisjoint("*!"):
                self.tuplets.follow(note)
            if not signs.isdisjoint("~c"):
                self.trills.follow(note, measure)
        if note.notations or self.slurs.open:
            self.slurs.follow(note, measure)
        if context.sung:
            self.underlay.follow(note)
        note.subs += attributes(note)

    def _add_other(self, event: Event, settings: Settings, measure: Measure) -> None:
        if isinstance(event, Direction):
            if event.text.strip():
                self.context.undrawn[event, None] = event.text.strip()
            self.directions.add(event, settings, measure)
        elif isinstance(event, Figures):
            self.figures.add(event, measure)
        elif isinstance(event, Arpeggio):
            measure.items += [rank_before(item, event) for item in arpeggio_items(event, self.context)]
        elif isinstance(event, BarLine):
            rank_before(self._add_bar_line(event, Phase.BEFORE, measure), event)
        elif isinstance(event, Attributes) and event.directive:
            item = tempo_item(event, settings, self.context)
            metres = [it for it in measure.items if it.kind == "T" and it.onset == event.onset]
            if metres:  # a tempo mark starts over the time signature
                item.phase, item.rank = metres[0].phase, metres[0].rank
            measure.items.insert(0, item)

    def _add_bar_line(self, line: BarLine, phase: int, measure: Measure) -> Item:
        item = bar_line_item(line, phase, self.context)
        measure.items.append(item)
        if line.flags:
            self.endings.follow(line.flags, item)
            self.slurs.at_bar_line(line.flags, item, measure)
        return item

    def _end_loose_ties(self, now: int) -> None:
        for tie, meant in self.pitches.loose_ties(now):
            ties.let_ring(tie, self.context)
            if not (meant or tie.measure.bar.closing.flags):
                message = "no note of the same pitch follows this tie; it ends in the air"
                self.context.complain(message, tie.head.tone.line)
