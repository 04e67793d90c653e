"""Beams: which notes they join, and their codes, mended where the file's do not add up."""

from functools import lru_cache

from pclprint.errors import Code
from pclprint.music.codes import (
    BACKWARD_HOOK,
    BEAM_THICKNESS,
    BEGIN,
    CONTINUE,
    CUE_BEAM_THICKNESS,
    END,
    FIRST_BEAM_FONT,
    FORWARD_HOOK,
)
from pclprint.music.ifile.records import LinearBeam
from pclprint.music.musedata.model import Value
from pclprint.music.typeset.chords import colour_of
from pclprint.music.typeset.font import dots
from pclprint.music.typeset.items import BELOW, BeamGroup, Context, Note

MOST_NOTES = 256


def find_groups(notes: list[Note], context: Context) -> list[BeamGroup]:
    """`notes` are those of one bar that have beam codes, in the order of the file."""
    groups: list[list[Note]] = []
    unfinished: dict[tuple[int, str], list[Note]] = {}
    for note in notes:
        written = note.tone.record.beams
        if not note.heads:
            continue
        if written[0] not in "[=]":
            context.warn(Code.NOT_DRAWN, f"the beam code {written!r} joins no notes, and is left out", note.line)
            continue
        key = note.voice, note.kind
        if written[0] == "[" or key not in unfinished or len(unfinished[key]) == MOST_NOTES:
            groups.append([])
            unfinished[key] = groups[-1]
        unfinished[key].append(note)
        if written[0] == "]":
            del unfinished[key]
    found = []
    for members in groups:
        codes = tuple([note.tone.record.beams for note in members])
        if codes[0][0] != "[" or codes[-1][0] != "]":
            context.complain(
                "a beam does not both start with [ and end with ] in its bar; it joins the notes that have codes",
                members[0].line,
            )
        if len(members) > 1:
            found.append(group := BeamGroup(members, list(_codes(codes, tuple([note.value for note in members])))))
            for note in members:
                note.beam = group
    return found


@lru_cache(maxsize=1024)
def _codes(written: tuple[str, ...], values: tuple[int, ...]) -> tuple[int, ...]:
    """Each note gets as many beams as its value has; the file says only where they break and which way hooks point."""
    levels = [
        Value.QUARTER - value if value < Value.QUARTER else len(text)
        for text, value in zip(written, values, strict=True)
    ]
    last = len(written) - 1

    def joined(index: int, level: int) -> bool:
        """Whether this beam runs from a note to the next."""
        if not 0 <= index < last or min(levels[index], levels[index + 1]) <= level:
            return False
        here, there = written[index][level : level + 1], written[index + 1][level : level + 1]
        return not level or (here in "[=" and there in "=]" and joined(index, level - 1))

    codes = []
    for index, count in enumerate(levels):
        code = 0
        for level in range(count):
            forward = not index or (index < last and written[index][level : level + 1] == "/")
            hook = FORWARD_HOOK if forward else BACKWARD_HOOK
            code += ((hook, BEGIN), (END, CONTINUE))[joined(index - 1, level)][joined(index, level)] * 10**level
        codes.append(code)
    return tuple(codes)


def hang_beam(group: BeamGroup, context: Context) -> None:
    first = group.notes[0]
    directions = 0
    lengthen, mixed, small = 0, False, True
    for note in group.notes:
        directions = 2 * directions + (note.stem == first.stem)
        mixed |= note.stem != first.stem
        small &= note.small
        for head in note.heads:
            if head.tone.suggestions:
                lengthen = max(-99, min(context.suggestions.take(head.tone, "y", 26).get("y", lengthen), 99))
    number = FIRST_BEAM_FONT + max(1, dots(CUE_BEAM_THICKNESS if small else BEAM_THICKNESS, context.size))
    colour = colour_of(first.tone.record.level, whole=True) if first.tone.record.level else None
    beam = LinearBeam(0, first.stem == BELOW, lengthen, directions * mixed, number, tuple(group.codes), colour)
    group.number = context.hang(beam, *group.notes)
