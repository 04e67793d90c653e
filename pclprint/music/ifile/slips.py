"""A line of an i-file that is not quite a record: its one sensible reading, or why it has none.

What places a note, a staff or a system is never guessed. A line that prints nothing, or only words or a line between
notes, is left out with a warning if it cannot be read.
"""

import re
from collections.abc import Callable

from pclprint.errors import Code
from pclprint.music.ifile import parse
from pclprint.music.ifile import records as r
from pclprint.music.ifile.fields import FieldError, FieldLimitError, MissingFieldError

Complain = Callable[[str, Code], None]

MOST_MISSING = 12
"""Fields at the end of a span."""

_DISPLACED = r"[\s\W]*([A-Za-z])(?: +|(?<=J)(?=[A-Z] )|(?=-?[0-9]+ ))(\S.*)|\s+([EPQ])"
_HAS_A_PLACE = r"(?:\S*\s+){0,2}\S*[0-9]\S*\s+-?[0-9]+\s+-?[0-9]+(?:\s|$)"
_OPTIONAL = r"[TWXYB] |[HP] (?!(?:0x\S+ +)?\S+ +[BT](?: |$))"


def read_line(line: str, linear: bool, complain: Complain) -> parse.Record | None:
    """None if the line is left out. Raises a FieldError if the music cannot be known without it."""
    try:
        return parse.record(line, linear)
    except FieldLimitError:
        raise
    except FieldError as error:
        fault = error
    if line[:2].rstrip() in ("A", "Z"):  # never printed, and open to new types
        return r.Comment(line)
    for mended in _mendings(line, fault):
        try:
            record = parse.record(mended, linear)
        except FieldError:
            continue
        complain(f"{fault}; read as {mended[:60]!r}", Code.SLIP)
        return record
    if re.match(_OPTIONAL, line):
        complain(f"{fault}; the record is left out", Code.NOT_DRAWN)
    elif isinstance(fault, parse.UnknownRecordError) and not re.match(_HAS_A_PLACE, line):
        complain(f"{fault}; the line is left out", Code.SLIP)
    else:
        raise fault
    return None


def _mendings(line: str, fault: FieldError) -> list[str]:
    fields = line.split()
    if isinstance(fault, parse.UnknownRecordError):
        found = re.fullmatch(_DISPLACED, line)
        mended = (found[3] or f"{found[1]} {found[2]}") if found else line.lstrip()
        return [mended, mended[0].upper() + mended[1:]]
    if fields[0] in "HP" and isinstance(fault, MissingFieldError) and len(fields) > 3:
        if fields[2] == "B" and len(fields) > 8:
            return [" ".join([*fields[:6], str(len(fields) - 7), *fields[7:]])]
        return [line + " 0" * count for count in range(1, MOST_MISSING)] if fields[2] != "B" else []
    if fields[0] == "B" and len(fields) > 3:
        pairs = (len(fields) - 4) // 2
        return [" ".join([*fields[:3], str(pairs), *fields[4 : 4 + 2 * pairs]]), " ".join(fields[:3])]
    if fields[0] == "T" and len(fields) > 4:
        links = [at for at in range(4, len(fields)) if fields[at] in parse.LINKS]
        return [" ".join(fields[: links[-1] + 1] if links else [*fields[:4], "*"])]
    if fields[0] == "J" and len(fields) > 1 and len(fields[1]) == 1 and fields[1].isalpha():
        kind = fields[1].upper() if fields[1].upper() in parse.OBJECT_KINDS else "S"
        return [" ".join(["J", kind, *fields[2:]])]
    return []
