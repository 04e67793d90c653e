"""The file's chords and rests as notes to typeset, with their written values settled."""

from collections.abc import Sequence

from pclprint.music.musedata.model import Chord, Timing, Tone, Value, value_of, written_length
from pclprint.music.typeset.items import ABOVE, BELOW, Context, Head, Notation, Note, Phase
from pclprint.music.typeset.settings import SILENT_RESTS, STEMS_DOWN, STEMS_UP, Settings

INVISIBLE, ONLY_DOT = 1, 2
"""Values of the suggestion `p`."""

CUE_VOICES = -1000
"""Added to the voice of cue notes, which sound beside those of the player and above them."""

# For the other values of `p`: how many times the written value is doubled, and its dots.
_REWRITTEN = {3: (0, 0), 4: (0, 1), 5: (1, 0), 6: (1, 1), 7: (2, 0)}
_STEMS = {"u": ABOVE, "d": BELOW, "": 0}
_FORCED_STEMS = {STEMS_UP: ABOVE, STEMS_DOWN: BELOW}
_KINDS = {Timing.REGULAR: "N", Timing.GRACE: "G", Timing.CUE: "Q"}


def nearest_value(ticks: int) -> tuple[int, int]:
    """For a note without a type. In a tuplet, it is written as the next longer value."""
    return value_of(ticks) or (next((value for value in Value if written_length(value) > ticks), Value.MAXIMA), 0)


def make_notes(chord: Chord, bar_length: int, settings: Settings, context: Context) -> list[Note]:
    """One note, or one for each staff that the chord is on; none for an invisible rest that has nothing to hold."""
    tones = chord.tones
    if chord.timing is Timing.INVISIBLE:
        asked = context.suggestions.take(chord, "p", 1) or settings.rests & SILENT_RESTS
        return [_invisible(chord, settings)] if asked or chord.record.marks or chord.record.text else []
    if len(tones) == 1 or all(tone.record.staff == tones[0].record.staff for tone in tones):
        return [_note(chord, tones, bar_length, settings, context)]
    own = tones[0].record.staff
    note, other = (
        _note(chord, [tone for tone in tones if (tone.record.staff == own) == same], bar_length, settings, context)
        for same in (True, False)
    )
    other.flagless = bool(tones[0].record.beams)
    return [note, other]


def _invisible(chord: Chord, settings: Settings) -> Note:
    tone, (value, _) = chord.tones[0], nearest_value(chord.duration)
    return Note(
        *("R", chord.onset, chord.line, Phase.NOTES, value, tone.record.staff),
        tone=tone,
        settings=settings,
        duration=chord.duration,
        voice=chord.voice,
        value=value,
        dots=0,
        stem=0,
        notations=tuple([Notation(mark, tone, chord.voice) for mark in tone.record.marks]),
        suggested={"p": INVISIBLE, "placeholder": 1},
    )


def _note(chord: Chord, tones: Sequence[Tone], bar_length: int, settings: Settings, context: Context) -> Note:
    record, tone = chord.tones[0].record, tones[0]
    is_rest, grace = record.degree is None, chord.timing is Timing.GRACE
    value, dots = record.value, record.dots
    centred = is_rest and chord.duration == bar_length and (not value or (value >= Value.WHOLE and not dots))
    if centred and not value:
        value = Value.BREVE if bar_length >= written_length(Value.BREVE) else Value.WHOLE
    elif not value:
        value, dots = nearest_value(chord.duration)
    note = Note(
        "R" if is_rest and chord.timing is Timing.REGULAR else _KINDS[chord.timing],
        chord.onset,
        chord.line,
        Phase.BEFORE if grace else Phase.NOTES,
        staff=tone.record.staff,
        centred=centred and not grace,
        tone=tone,
        settings=settings,
        duration=chord.duration,
        voice=chord.voice + CUE_VOICES * (chord.timing is Timing.CUE),
        value=value,
        dots=dots,
        stem=_STEMS[record.stem],
        small=record.small,
    )
    shared = settings.instruments > 1
    for place, tone in enumerate(tones):
        own = tone.record
        if own.degree is not None:
            note.heads.append(Head(tone, own, own.degree, (chord.voice + place) * shared, note))
        if own.marks:
            note.notations += tuple([Notation(mark, tone, note.voice) for mark in own.marks])
        if tone.suggestions:
            note.suggested = {**context.suggestions.take(tone, "xXyYsp", 1), **note.suggested}
    if len(note.heads) > 1:
        note.heads.sort(key=lambda head: -head.degree)
    if shared and settings.stems:
        note.stem = _FORCED_STEMS.get(settings.stems, note.stem)
    if rewritten := note.suggested and _REWRITTEN.get(note.suggested.get("p", 0)):
        note.value, note.dots = min(value + rewritten[0], Value.MAXIMA), rewritten[1]
    return note
