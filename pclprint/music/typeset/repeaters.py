"""Repeated notes under a beam, shortened to fewer notes with strokes where a suggestion asks for it."""

from collections.abc import Collection

from pclprint.music.codes import BEGIN, BEGIN_REPEAT, CONTINUE, END, END_REPEAT, REPEATER
from pclprint.music.musedata.model import Event, Value, value_of, written_length
from pclprint.music.typeset.items import BeamGroup, Context, Note

_SLUR_ENDS = ")]}x"
_TUPLET_END = "!"


class Requests:
    """Follows the suggestions that turn repeaters on and off, in the order of the file."""

    def __init__(self, context: Context) -> None:
        self._suggestions = context.suggestions
        self._request = ""

    def read(self, event: Event) -> None:
        for code in self._suggestions.take(event, "aAbc", 26, 27):
            self._request = "" if code == "b" else code

    def for_next_beam(self) -> str:
        request = self._request
        self._request = "A" if request == "A" else ""
        return request


def abbreviate(group: BeamGroup, busy: Collection[int], context: Context) -> list[Note]:
    """Returns the notes that are no longer written. None is taken from a moment that is `busy` with something else."""
    notes, first = group.notes, group.notes[0]
    if first.kind != "N" or first.value >= Value.QUARTER or first.dots:
        return []
    if any((note.value, note.duration, note.dots) != (first.value, first.duration, 0) for note in notes):
        return []
    if any(note.onset != first.onset + index * first.duration for index, note in enumerate(notes)):
        return []
    count, beams = len(notes), Value.QUARTER - first.value
    broken = any(code % 100 // 10 == END for code in group.codes[:-1])

    def repeats(models: list[int]) -> bool:
        """Whether each note is no more than a copy of the one whose index is given for it."""
        return all(
            index == model or _is_copy(notes[index], notes[model], index == count - 1, busy)
            for index, model in enumerate(models)
        )

    if not broken and value_of(count * written_length(first.value)) and repeats([0] * count):
        return _one_note(group, context)
    for doublings in range(beams - 1, 0, -1):
        step = 1 << doublings
        if count > step and not count % step and repeats([index - index % step for index in range(count)]):
            return _fewer_notes(group, doublings)
    if not broken and count > 2 and not count % 2 and repeats([index % 2 for index in range(count)]):
        return _tremolo(group)
    return []


def _is_copy(note: Note, model: Note, last: bool, busy: Collection[int]) -> bool:
    allowed = _SLUR_ENDS + _TUPLET_END if last else ""
    return (
        note.staff == model.staff
        and [(head.position, head.record.alter) for head in note.heads]
        == [(head.position, head.record.alter) for head in model.heads]
        and all(notation.mark.sign in allowed for notation in note.notations)
        and not any(head.record.text or head.tied_from for head in note.heads)
        and note.onset not in busy
    )


def _keep(group: BeamGroup, kept: list[Note], value: int, dots: int) -> list[Note]:
    notes = group.notes
    dropped = [note for note in notes if note not in kept]
    kept[-1].notations += notes[-1].notations if notes[-1] in dropped else ()
    duration = notes[0].duration * len(notes) // len(kept)
    for index, note in enumerate(kept):
        note.value, note.dots, note.duration = value, dots, duration
        note.onset = notes[0].onset + index * duration
    group.notes = kept
    return dropped


def _one_note(group: BeamGroup, context: Context) -> list[Note]:
    first, count = group.notes[0], len(group.notes)
    beams = Value.QUARTER - first.value
    value, dots = value_of(count * written_length(first.value)) or (first.value, 0)
    if first.tone.record.tuplet[0]:
        # The strokes stand for the tuplet's notes, and the head for the time that they fill.
        value, dots = value_of(count * first.duration) or (value, dots)
    dropped = _keep(group, [first], value, max(dots, group.repeat == "c"))
    if group.repeat == "c":  # the dot stands for the tuplet's number
        for mark, tone, _ in first.notations:
            if mark.sign in "*!":
                context.drawn(tone, mark)
        first.notations = tuple(notation for notation in first.notations if notation.mark.sign not in "*!")
    first.strokes = beams - max(Value.QUARTER - value, 0)
    first.beam, group.notes = None, []
    return dropped


def _fewer_notes(group: BeamGroup, doublings: int) -> list[Note]:
    value = group.notes[0].value + doublings
    dropped = _keep(group, group.notes[:: 1 << doublings], value, 0)
    digits = [BEGIN, *[CONTINUE] * (len(group.notes) - 2), END]
    group.codes = [int(str(REPEATER) * doublings + str(digit) * (Value.QUARTER - value)) for digit in digits]
    return dropped


def _tremolo(group: BeamGroup) -> list[Note]:
    """Two notes that alternate. Beams join their stems as far as their value allows, and the others float."""
    first = group.notes[0]
    beams, total = Value.QUARTER - first.value, len(group.notes) * first.duration
    value, dots = value_of(total // 2) or (0, 0)
    if not value or (value, beams) == (Value.QUARTER, 1):
        return []
    joined = beams if value == Value.QUARTER else max(Value.QUARTER - value, 0)
    dropped = _keep(group, group.notes[:2], Value.HALF if value >= Value.QUARTER else value, dots)
    ends = ((BEGIN_REPEAT, BEGIN), (END_REPEAT, END))
    group.codes = [int(str(floating) * (beams - joined) + str(whole) * joined) for floating, whole in ends]
    return dropped
