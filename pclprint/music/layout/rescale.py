"""A linear part at another notesize than the one it was typeset at."""

from collections import Counter
from math import floor
from typing import Any

from pclprint.limits import NOTESIZES
from pclprint.music.codes import BEAM_THICKNESS, CUE_BEAM_THICKNESS, FIRST_BEAM_FONT, FROM_NOTE
from pclprint.music.ifile import records as r

_LENGTHS = {
    *("x", "dx", "dy", "dx1", "dy1", "dx2", "dy2", "shift_x", "shift_y", "first_head_dx", "second_head_dx", "end_dx"),
    *("ideal_dx", "width", "left_spread", "right_spread", "left_hook", "right_hook", "hook", "lower", "text_offset"),
}
_LEVELS = {"y", "y1", "y2"}


def evident_notesize(part: r.LinearPart) -> int:
    """For a part that does not state it: a clef stands on its line, a whole number of spaces down. 0 if none tells."""
    sizes = Counter(
        record.y // (record.code % 10 - 1)
        for record in part.records
        if type(record) is r.Object and record.kind == "C" and record.code % 10 > 1
    )
    return next((size for size, _ in sizes.most_common() if size in NOTESIZES), 0)


def rescaled(part: r.LinearPart, notesize: int) -> r.LinearPart:
    old = part.header.notesize
    if notesize == old:
        return part

    def length(value: int) -> int:
        return floor(value * notesize / old + 0.5)

    def height(value: int) -> int:
        """What is on a line or in a space stays exactly there."""
        steps = round(2 * value / old)
        return steps * notesize // 2 if abs(steps * old - 2 * value) <= 1 else length(value)

    def field(record: Any, name: str, value: Any) -> Any:
        if name in _LEVELS or (name == "dy" and type(record) is r.Octave):
            if type(record) is r.Object and record.kind == "B":
                return value
            staff = r.LOWER_STAFF * (value > r.LOWER_STAFF_FROM)
            return height(value - staff) + staff
        if name == "dy" and type(record) is r.Tie and value > FROM_NOTE // 2:
            return length(value - FROM_NOTE) + FROM_NOTE
        if name == "font" and type(record) is r.LinearBeam:
            small = value - FIRST_BEAM_FONT < (BEAM_THICKNESS + CUE_BEAM_THICKNESS) / 2 * old
            return FIRST_BEAM_FONT + floor((CUE_BEAM_THICKNESS if small else BEAM_THICKNESS) * notesize + 0.5)
        if name == "subs":
            return tuple(map(scaled, value))
        return (height if name == "dy" else length)(value) if name in _LENGTHS and value else value

    def scaled(record: Any) -> Any:
        return record._make([field(record, name, value) for name, value in zip(record._fields, record, strict=True)])

    return part._replace(
        header=scaled(part.header)._replace(notesize=notesize), records=list(map(scaled, part.records))
    )
