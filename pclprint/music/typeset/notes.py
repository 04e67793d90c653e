"""The file's chords and rests as notes to typeset, with their written values settled."""

from collections.abc import Sequence

from pclprint.music.musedata.model import Chord, Timing, Tone, Value, value_of, written_length
from pclprint.music.typeset.items import ABOVE, BELOW, Context, Head, Notation, Note
from pclprint.music.typeset.settings import SILENT_RESTS, STEMS_DOWN, STEMS_UP, Settings

INVISIBLE, ONLY_DOT = 1, 2
"""Values of the suggestion `p`."""

CUE_VOICES = -1000
"""Added to the voice of cue notes, which sound beside those of the player and above them."""

# For the other values of `p`: how many times the written value is doubled, and its dots.
_REWRITTEN = {3: (0, 0), 4: (0, 1), 5: (1, 0), 6: (1, 1), 7: (2, 0)}
_FORCED_STEMS = {STEMS_UP: ABOVE, STEMS_DOWN: BELOW}
_REGULAR, _INVISIBLE = Timing.REGULAR, Timing.INVISIBLE
_BREVE_LENGTH = written_length(Value.BREVE)
_new = tuple.__new__


def nearest_value(ticks: int) -> tuple[int, int]:
    """For a note without a type. In a tuplet, it is written as the next longer value."""
    return value_of(ticks) or (next((value for value in Value if written_length(value) > ticks), Value.MAXIMA), 0)


def make_notes(chord: Chord, bar_length: int, settings: Settings, context: Context) -> list[Note]:
    """One note, or one for each staff that the chord is on; none for an invisible rest that has nothing to hold."""
    if chord.timing is _INVISIBLE:
        asked = context.suggestions.take(chord, "p", 1) or settings.rests & SILENT_RESTS
        return [_invisible(chord, settings)] if asked or chord.record.marks or chord.record.text else []
    if not chord.others:
        return [_note(chord, (chord,), bar_length, settings, context)]
    own = [tone for tone in chord.tones if tone.record.staff == chord.record.staff]
    notes = [_note(chord, own, bar_length, settings, context)]
    if across := [tone for tone in chord.others if tone not in own]:
        notes.append(_note(chord, across, bar_length, settings, context))
        notes[1].flagless = bool(chord.record.beams)
    return notes


def _invisible(chord: Chord, settings: Settings) -> Note:
    note = Note("R", chord, chord, settings)
    note.code = note.value = nearest_value(chord.duration)[0]
    note.dots, note.stem, note.small = 0, 0, False
    note.notations = tuple([Notation(mark, chord, chord.voice) for mark in chord.record.marks])
    note.suggested = {"p": INVISIBLE, "placeholder": 1}
    return note


def _note(chord: Chord, tones: Sequence[Tone], bar_length: int, settings: Settings, context: Context) -> Note:
    is_rest = chord.record.degree is None
    kind = ("R" if is_rest else "N") if chord.timing is _REGULAR else "G" if chord.timing is Timing.GRACE else "Q"
    note = Note(kind, chord, tones[0], settings)
    if kind == "Q":
        note.voice += CUE_VOICES
    if is_rest and chord.duration == bar_length and (not note.value or (note.value >= Value.WHOLE and not note.dots)):
        note.centred = kind != "G"
        note.value = note.value or (Value.BREVE if bar_length >= _BREVE_LENGTH else Value.WHOLE)
    elif not note.value:
        note.value, note.dots = nearest_value(chord.duration)
    shared = settings.instruments > 1
    player = chord.voice * shared
    for tone in tones:
        own = tone.record
        if own.degree is not None:
            note.heads.append(Head(tone, own.degree, player, note))
        player += shared
        for mark in own.marks:
            note.notations += (_new(Notation, (mark, tone, note.voice)),)
        if tone.suggestions:
            note.suggested = {**context.suggestions.take(tone, "xXyYsp", 1), **note.suggested}
    if len(tones) > 1:
        note.heads.sort(key=lambda head: -head.degree)
    if shared and settings.stems:
        note.stem = _FORCED_STEMS.get(settings.stems, note.stem)
    if rewritten := note.suggested and _REWRITTEN.get(note.suggested.get("p", 0)):
        note.value, note.dots = min(note.value + rewritten[0], Value.MAXIMA), rewritten[1]
    return note
