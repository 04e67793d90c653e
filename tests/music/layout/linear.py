"""Small linear files, written as the specification has them."""

from fractions import Fraction

from pclprint.errors import ignore
from pclprint.formats.table import FORMATS
from pclprint.formats.textfile import TextFile
from pclprint.music.documents.linear import LinearDocument
from pclprint.music.ifile import records as r
from pclprint.options import JobOptions
from tests.music.layout.foreign import staves_of

TREBLE = "J C 4 5 42 2 6913 0 0\nK 0 0 33\nK 0 0 34"
TWO_SHARPS = "J K 2 57 0 2 6913 0 0\nK 0 0 63\nK 15 21 63"
COMMON_TIME = "J T 101 100 42 37 6913 0 0"
WHOLE_REST = "J R 9 0 28 46 1 10000 0"


def note(y=28, beats=1, spans=(), subs="", after="", before="", stem=True):
    """`subs` are more lines for the note itself, and `after` and `before` whole records, with {x} and {node} filled."""
    return {
        "y": y,
        "beats": Fraction(beats),
        "spans": spans,
        "subs": subs,
        "after": after,
        "before": before,
        "stem": stem,
    }


def bar(*notes, opening="", line="1 82", closing=""):
    """With no notes, a bar of rest. `line` is the bar line's type and print code, and `closing` its other fields."""
    return {"notes": notes, "opening": opening, "line": line, "closing": closing}


def quarters(y=28, **keywords):
    return bar(*[note(y) for _ in range(4)], **keywords)


def part(bars, name="Violin", header="L 0 0 14", signs=(TREBLE, TWO_SHARPS, COMMON_TIME)):
    lines = [f"{header} {name}", *signs]
    x = 150
    for number, it in enumerate(bars, 2):
        lines += [it["opening"]] if it["notes"] else [it["opening"], WHOLE_REST]
        length, onset, distance = sum(entry["beats"] for entry in it["notes"]), 0, 0 if it["notes"] else 2304
        for entry in it["notes"]:
            x += 60
            node, spans = 1 + 6912 * onset // length, " ".join(map(str, (len(entry["spans"]), *entry["spans"])))
            lines += [entry["before"].format(x=x, node=node), f"J N 7 {x} {entry['y']} 1 {node} {distance} {spans}"]
            lines += ["K 0 0 43", "K 0 0 59\nK 0 -21 59" * entry["stem"], entry["subs"], entry["after"]]
            onset, distance = onset + entry["beats"], int(576 * entry["beats"])
        x += 60
        lines.append(f"J B {number} {x} {it['line']} 6913 {distance} {it['closing'] or 0}")
    return "".join(f"{line}\n" for line in lines if line)


def pages_of(tmp_path, *parts, warn=ignore, **options):
    files = []
    for number, text in enumerate(parts, 1):
        files.append(tmp_path / f"{number:02}")
        files[-1].write_bytes(text if isinstance(text, bytes) else text.encode())
    chosen, named = JobOptions(**{"page_turns": False} | options), [TextFile(path, path.name) for path in files]
    document = LinearDocument(next(it for it in FORMATS if it.name == "linear"), named[0], chosen, warn)
    for file in named[1:]:
        document.add_file(file, same_folder=True)
    return list(document.pages())


def systems_of(tmp_path, *parts, **options):
    return staves_of(pages_of(tmp_path, *parts, **options))


def objects(system, kinds, staff=0):
    return [it for it in system[1][staff][1] if type(it) is r.Object and it.kind in kinds]


def spans(system, kind, staff=0):
    """Each with the objects that it hangs on."""
    contents = system[1][staff][1]
    return [
        (span, [it for it in contents if type(it) is r.Object and span.number in it.spans])
        for span in contents
        if type(span) is kind
    ]


def words(system, staff=0):
    return [sub.text for it in objects(system, "DSI", staff) for sub in it.subs if type(sub) is r.Words]
