"""Stage-2 files written in a shorthand, so that a test need not count columns.

Records are parted by `;` or new lines. A note is `PITCH DIVISIONS TYPE`, then any of: `u` or `d` for its stem,
`b:BEAMS`, `n:NOTATIONS`, `t:TEXT`, `s:STAFF`, `x:TUPLET`, `k:TRACK`, `l:LEVEL`. `+` before a pitch makes a chord.
The type `-` is a blank. `* KINDS TEXT` is a direction, with `+` for above and `#NUMBER` after its kinds; `f FIGURES`
a stack; `|` a plain bar line. Other records stand as they are, and so does any after `=`.
"""

import re
from tempfile import NamedTemporaryFile

from pclprint.formats.textfile import TextFile
from pclprint.music.musedata import read_work
from pclprint.music.typeset import typeset
from tests.support import fail

HEADER = """\
Public domain
ID: test
TIMESTAMP: none
01/01/26 pclprint
WK#:1         MV#:1
No source
Study
First movement
{name}
0 0
Group memberships: score
score: part {number} of {count}
"""


def record(text):
    first, *fields = text.split()
    if text[0] == "=":
        return text[1:]
    if first == "|":
        return "measure"
    if first in ("back", "irest"):
        return f"{first:5}{fields[0]:>3}"
    if first == "*":
        kinds, above, number = re.fullmatch(r"([A-Z]+)(\+?)(?:#(\d+))?", fields[0]).groups("")
        return f"{'*':16}{kinds:2}{above:1} {number:>3} {' '.join(fields[1:])}"
    if re.fullmatch(r"f\d*", first):
        return f"f{len(fields)}   {first[1:]:>3}{'':8}{' '.join(fields)}"
    if not re.fullmatch(r"[gc]?\+?([A-G][#f]*\d|rest)", first):
        return text
    divisions, kind, *rest = fields
    named = dict(field.split(":", 1) for field in rest if ":" in field)
    stem = "".join(field for field in rest if ":" not in field)
    tie = "-" if "-" in named.get("n", "") else ""
    start = first.replace("+", " ")
    return (
        f"{start}{divisions:>{8 - len(start)}}{tie:5}{named.get('l', ''):1}{named.get('k', ''):2}{kind.strip('-'):3}"
        f"{named.get('x', ''):3}{stem:1}{named.get('s', ''):2}{named.get('b', ''):6}{named.get('n', ''):12}"
        f"{named.get('t', '')}"
    ).rstrip()


def part(body, attributes="K:0 Q:8 T:4/4 C:4", name="Violin", number=1, count=1):
    lines, bar = [], 1
    for text in filter(str.strip, re.split(r"[;\n]", body)):
        lines.append(record(text.strip()))
        if lines[-1] == "measure":
            bar += 1
            lines[-1] = f"measure {bar}"
    header = HEADER.format(name=name, number=number, count=count)
    return "\n".join([header + f"$  {attributes}", *lines, "mheavy2", "/END", "/eof", ""])


def beamed(pitches, divisions, kind, levels, stem="u", after_first=""):
    """A group of equal notes under whole beams."""
    names = pitches.split()
    codes = ["["] + ["="] * (len(names) - 2) + ["]"]
    notes = [f"{name} {divisions} {kind} {stem} b:{code * levels}" for name, code in zip(names, codes, strict=True)]
    return ";".join([notes[0], after_first, *notes[1:]]) + ";"


def work(text, warn=fail):
    with NamedTemporaryFile("w", buffering=1, encoding="utf-8") as file:
        file.write(text)
        return read_work([TextFile(file.name, "study.md2")], warn)


def records(body, attributes="K:0 Q:8 T:4/4 C:4", warn=fail, size=14):
    """A part of these records, typeset."""
    (linear,) = typeset(work(part(body, attributes), warn), size, warn=warn).parts
    return linear.records
