"""Voices that share a staff: which join into chords, and on which side the others keep their stems and marks."""

from collections import defaultdict
from itertools import pairwise

from pclprint.music.typeset.items import ABOVE, BELOW, Context, Note
from pclprint.music.typeset.settings import SEPARATE_RESTS, STEMS_BY_PITCH
from pclprint.music.typeset.signs import MIDDLE_LINE

STEM_LATITUDE = 4
"""A stem that goes against the rule by more than this, in the terms of `_lowness`, does so for a reason."""


def choose_stems(notes: list[Note]) -> None:
    """Where the file gives none: away from the other voice, or else from the head that is farthest out."""
    for note in notes:
        if note.heads and not note.stem:
            members = note.beam.notes if note.beam else [note]
            positions = [head.position for member in members for head in member.heads]
            by_pitch = ABOVE if note.kind == "G" or _lowness(positions) > 0 else BELOW
            note.stem = next((member.stem for member in members if member.stem), note.side or by_pitch)


def _lowness(positions: list[int]) -> int:
    """Positive where the head that is farthest out lies below the middle line, which turns the stem up."""
    return max(positions) + min(positions) - 2 * MIDDLE_LINE


def turn_stems(notes: list[Note], context: Context) -> None:
    """After a transposition, stems that went by pitch do so again. Those that tell voices apart stay."""
    voices = {(note.staff, note.voice) for note in notes if note.kind in "NR" and "placeholder" not in note.suggested}
    for note in notes:
        members = note.beam.notes if note.beam else [note]
        if note is not members[0] or not (note.heads and note.stem) or note.kind != "N" or note.flagless:
            continue
        if any((it.stem, it.staff) != (note.stem, note.staff) for it in members):
            continue
        beside = [it for it in notes if it.staff == note.staff and it.voice != note.voice] if len(voices) > 1 else []
        if any(it.kind != "G" and (it.staff, it.voice) in voices and not _is_apart(it, members) for it in beside):
            continue
        heads = [head for member in members for head in member.heads]
        before = _lowness([head.position + head.record.moved for head in heads])
        after = _lowness([head.position for head in heads])
        if before * note.stem <= STEM_LATITUDE and after * note.stem > 0 and after != before:
            for member in members:
                member.stem = -member.stem
                context.suggestions.waive([head.tone for head in member.heads])


def _is_apart(other: Note, members: list[Note]) -> bool:
    """Whether a note of another voice is out of the way in time."""
    return other.onset >= members[-1].onset + members[-1].duration or other.onset + other.duration <= members[0].onset


def join_players(notes: list[Note]) -> list[Note]:
    """Instruments that share a staff share a stem where they can, and their rests in a bar of one rhythm."""
    moments: dict[tuple[int, int, int, bool], list[Note]] = defaultdict(list)
    for note in notes:
        moments[note.staff, note.onset, note.rank, note.kind == "Q"].append(note)
    voices = len({note.voice for note in notes})
    one_rhythm = all(len(moment) == voices and _in_step(moment) for moment in moments.values())
    settings = notes[0].settings
    if one_rhythm and settings.stems == STEMS_BY_PITCH:
        for note in notes:
            note.stem = 0
    joined: set[Note] = set()
    for moment in moments.values():
        for index, note in enumerate(moment):
            for other in moment[index + 1 :]:
                if note in joined or other in joined:
                    continue
                if note.heads:
                    joined.update(_join_chords(note, other))
                elif one_rhythm and not settings.rests & SEPARATE_RESTS and "placeholder" not in other.suggested:
                    if "placeholder" in note.suggested:
                        joined.add(note)
                    else:
                        note.notations += other.notations
                        joined.add(other)
    return [note for note in notes if note not in joined]


def _in_step(moment: list[Note]) -> bool:
    return all(
        _rhythm(upper) == _rhythm(lower)
        and bool(upper.heads) == bool(lower.heads)
        and (not upper.heads or upper.heads[-1].position <= lower.heads[0].position)
        for upper, lower in pairwise(moment)
    )


def _rhythm(note: Note) -> tuple[object, ...]:
    return (note.duration, note.tone.record.beams) if note.heads else (note.duration,)


def _appearance(note: Note) -> tuple[object, ...]:
    written = note.value, note.dots, note.small, note.stem, note.suggested.get("s"), note.suggested.get("p")
    return note.kind, note.staff, note.onset, note.rank, note.duration, bool(note.heads), *written


def _join_chords(note: Note, other: Note) -> list[Note]:
    """Returns the notes that gave up their heads: none, one, or all under a beam."""
    ours, theirs = (it.beam.notes if it.beam else [it] for it in (note, other))
    if note is not ours[0] or list(map(_appearance, ours)) != list(map(_appearance, theirs)):
        return []
    if note.beam and other.beam:
        if note.beam.codes != other.beam.codes:
            return []
        note.beam.repeat = note.beam.repeat or other.beam.repeat
        other.beam.notes = []
    for kept, given in zip(ours, theirs, strict=True):
        for head in given.heads:
            head.note = kept
        kept.heads = sorted(kept.heads + given.heads, key=lambda head: head.position)
        kept.notations += given.notations
    return theirs


def choose_sides(notes: list[Note]) -> None:
    """Give a side to each note that sounds while another voice does on its staff."""
    lines: dict[tuple[int, int], list[Note]] = defaultdict(list)
    for note in notes:
        if note.heads or "p" not in note.suggested:
            lines[note.staff, note.voice].append(note)
    for (staff, voice), own in lines.items():
        others = [it for (where, who), line in lines.items() if where == staff and who != voice for it in line]
        for note in own if others else ():
            end = note.onset + max(note.duration, 1)
            sounding = [it for it in others if it.onset < end and note.onset < it.onset + it.duration]
            if sounding:
                note.side = note.stem if note.heads and note.stem else _side_of_voice(note, own, sounding)
            elif note.beam and any(member.side for member in note.beam.notes):
                note.side = note.stem


def _side_of_voice(note: Note, own: list[Note], sounding: list[Note]) -> int:
    """Opposite the stems that sound meanwhile, or with its own voice's nearest; or else in the order of the file."""
    against = {it.stem for it in sounding if it.heads and it.stem}
    nearest = min((it for it in own if it.heads and it.stem), key=lambda it: abs(it.onset - note.onset), default=None)
    if nearest and against != {nearest.stem}:
        return nearest.stem
    if len(against) == 1 and not nearest:
        return -against.pop()
    return ABOVE if note.voice < min(it.voice for it in sounding) else BELOW
