"""Every form that the specification allows, field by field: each is printed, and none is warned of."""

import pytest

from pclprint.music.ifile import records as r
from pclprint.music.layout import lay_out
from pclprint.music.typeset import typeset
from pclprint.options import JobOptions
from tests.music.typeset.sources import beamed, part, work
from tests.support import fail

HALF, WHOLE, REST = "C5 16 h d", "C5 32 w d", "rest 32 -"
GRAND = "$  S:2 C2:22;"


def at(*fields):
    """A record, from each field's column and text."""
    line = ""
    for column, text in zip(fields[::2], fields[1::2], strict=True):
        line = line.ljust(column - 1) + text
    return "=" + line.replace(";", "\0")


def note(*fields):
    return at(1, "C5", 7, "32", *fields)


def printed(body, **keywords):
    """The records, after the layout has taken them too."""
    score = typeset(work(part(f"{WHOLE};|;{body}", **keywords).replace("\0", ";")), 14, warn=fail)
    assert list(lay_out(score, JobOptions().page, fail))
    return score.parts[0].records


def ink(records):
    silent = (r.Duration, r.Pitch)
    return [
        it._replace(subs=tuple(sub for sub in it.subs if type(sub) not in silent)) if type(it) is r.Object else it
        for it in records
    ]


ATTRIBUTES = [
    *("K:7", "K:-7", "K:+2", "K:2(+1)", "K:0(+2)", "K:0(-1)", "K:-2(-1)", "T:1/1", "T:0/0", "T:2/0", "T:3/0", "T:7/0"),
    *(f"T:{sign}/0" for sign in (11, 12, 21, 22, 31, 41, 51, 61, 71, 81, 91, 101, 102, 103, 111, 112, 121)),
    *(f"C:{clef}" for clef in (1, 5, 11, 15, 21, 25, 34, 43, 52, 64, 73, 85)),
    *("C1:13", "D:Allegro ma non troppo", "D1:Lento", "D:K:1 is a word here", "D:un poco !1f"),
]
DIRECTIONS = [
    "A",
    "A al segno",
    "B fine",
    "C ten.",
    "D dolce",
    "D+ dolce",
    "G ff",
    "G Z",
    "GD p dolce",
    "P",
    "Q",
    "R 12",
]
SPANS = [
    *(("E#0", "F#15"), ("E+#15", "F#0"), ("GE#15 f", "FG#0 p"), ("DE#0 cresc.", "FB#15 molto")),
    *(("DH cresc.", "JG ff"), ("BH#3 dim.", "JD pp"), ("U", "W"), ("V", "W"), ("V#15", "W")),
]
NOTATIONS = [
    *"AV>._=i,trkwMjTvno0Q12345SFEGpfZR+JK",
    *("pp", "fff", "fp", "mp", "mf", "Zp", "5:4", "5:42:1", "ts", "tss", "th", "tb", "tbb", "rub", "rsuh", "tUs"),
    *("~", "t~", "ts~", "tUb~", "&1t", "&Af", ".&2>", "*!", "?.@"),
]
TEXTS = ["Deck|See|Fast", "a-", "a_", "a,_", "|second", r"a\0+e", r"two\+words", "|".join("abcdefghij")]
FIGURES = [
    "6",
    "19",
    "#",
    "n",
    "f",
    "x",
    "#6",
    "f7",
    "6#",
    "5n",
    "2+",
    "4+",
    "5+",
    "6+",
    "6\\",
    "7\\",
    "5/",
    "-",
    "(6)",
]
BAR_LINES = ["mdotted", "mdouble", "mheavy1", "mheavy2", "mheavy3", "mheavy4"]
BAR_FLAGS = ["A", "F", "E", "F E", "FE", ":|", "|:", ":| |:", ":||:", ":|:", "start-end1", "start-end"]

SEEN = [
    *(f"$  {field};{WHOLE}" for field in ATTRIBUTES),
    *(f"* {direction};{WHOLE}" for direction in DIRECTIONS),
    *(f"* {start};{HALF};{HALF};* {end}" for start, end in SPANS),
    *(note(17, "w", 23, "d", 32, notation) for notation in NOTATIONS),
    *(note(17, "w", 44, text) for text in TEXTS),
    *(f"f {figure};{WHOLE}" for figure in [*FIGURES, "6 #4 2", "b 3", "(#) (6) 4"]),
    *(f"{at(1, style, 9, '2')};{WHOLE}" for style in BAR_LINES),
    *(f"{at(1, 'measure', 9, '2', 17, flags)};{WHOLE}" for flags in BAR_FLAGS),
    *(f"{pitch} 32 w" for pitch in ("Cff2", "B##6", "F##4", "Bff4")),
    *(f"$  Q:64 T:{beats}/1;C5 {256 * beats} {kind}" for kind, beats in zip("bBLM", (2, 2, 4, 8), strict=True)),
    *(f"$  Q:64;C5 {256 >> at} {kind} d;irest {256 - (256 >> at)}" for at, kind in enumerate("hqestxyz", 1)),
    *(f"$  Q:64;C5 {256 >> at} {kind} d;irest {256 - (256 >> at)}" for at, kind in enumerate("HQESTXYZ", 1)),
    *(f"$  Q:64;rest {256 >> at} {kind};irest {256 - (256 >> at)}" for at, kind in enumerate("87654321", 1)),
    *(
        f"{at(1, 'C5', 7, str(32 - left), 17, 'h' + dot)};irest {left}"
        for dot, left in zip(".:;!", (8, 4, 2, 1), strict=True)
    ),
    *(at(1, pitch, 7, "32", 17, "w", 19, sign) for pitch, sign in [("F#4", "#"), ("F#4", "S"), ("Bf4", "F")]),
    *(at(1, pitch, 7, "32", 17, "w", 19, sign) for pitch, sign in [("F##4", "x"), ("F##4", "X"), ("Bff4", "&")]),
    *(f"{kind}D5 {code} e u;{WHOLE}" for kind in "gc" for code in "06"),
    *(f"{at(1, 'gD5', 8, code)};{WHOLE}" for code in "0123456789A"),
    *(note(14, level, 17, "w") for level in "rRgGbB"),
    *(f"{HALF} n:{start};{HALF} n:{end}" for start, end in ("()", "[]", "{}", "zx")),
    *(f"{at(1, 'measure', 17, start)};{WHOLE};{at(1, 'measure', 17, end)}" for start, end in ("()", "[]", "{}", "zx")),
    *("rest 32 -", "rest 32 w", "rest 32 W", at(1, "r", 7, "32"), "F#4 32 w n:^", "C5 32 9", "$  Q:1000;C5 4000 w n:F"),
    f"{WHOLE};{at(2, 'E5', 17, 'w')};{at(2, 'G5', 7, '32', 17, 'w')}",
    f"gD5 6 e u;g+F5 6 e u;grest 6 e;{HALF};cD5 7 q u;c+F5 7 q u;crest 7 q;{HALF};gD5 6 e u",
    f"{at(1, 'gC5', 8, 'X', 17, '-1', 21, '4')};{WHOLE}",
    f"{GRAND}{at(1, 'gC5', 8, 'X', 18, '0', 19, '1', 21, '5')};{WHOLE};+C3 32 w s:2",
    f"{GRAND}$  D2:Lento;{at(1, '*', 17, 'G', 24, '2p')};C3 32 w s:2",
    f"{at(1, '*', 8, '8', 17, 'D', 25, 'later')};{WHOLE}",
    f"f16 6;f 5;{WHOLE}",
    f"f8 b;f8 6;f _;{WHOLE}",
    "$  Q:6;C5 8 h x:3 d n:*;C5 8 h x:3 d;C5 8 h x:3 d n:!",
    "$  Q:5;" + "C5 4 q x:5:4 d n:*;" + "C5 4 q x:5:4 d;" * 3 + "C5 4 q x:5:4 d n:!",
    "$  Q:5;" + "C5 2 e x:A d n:*;" + "C5 2 e x:A d;" * 8 + "C5 2 e x:A d n:!",
    "$  Q:64;" + beamed("C5 D5", 1, "z", 6) + "irest 254",
    "C5 2 s u b:[/;C5 4 e u b:=;C5 2 s u b:]\\;irest 24",
    f"{HALF} n:-;* X C5;rest 16 h",
    f"{WHOLE} n:-;{at(1, 'measure', 17, '&')};* X C5;{REST}",
    f"{WHOLE} n:~;{at(1, 'measure', 17, '~')};{WHOLE} n:c",
    f"{HALF};{at(1, 'mdouble', 17, '*')};{HALF}",
    f"{HALF};$  C:13 K:2;{HALF};$  C:4;* D segue",
    f"$  I:2;{WHOLE};back 32;A4 32 w d",
    f"{HALF} t:a_;{HALF} t:&",
    f"{note(17, 'w', 44, 'con')};{at(1, 'a', 17, 'tinued')}",
    f"{WHOLE};=mheavy2;$  K:2 T:3/4",
]
UNSEEN = [
    *(f"$  {field};{WHOLE}" for field in ("X:23", "X:-23", "X:1000", "X:977", "S:1", "I:1", "K:0", "Q:8")),
    f"{at(1, '$1*Q:8')};{WHOLE}",
    f"{at(1, '$A', 4, 'Q:8')};{WHOLE}",
    f"{at(1, 'measure', 9, '2', 13, '*A')};{WHOLE}",
    f"{at(1, 'measure', 13, 'F1')};{WHOLE}",
    note(13, "*", 17, "w", 23, "d"),
    note(13, "aZ3", 17, "w", 23, "d1"),
    f"{WHOLE};=S   C0:W60;=S C32:uwn4s25t75;=S",
    f"=Pv4.00;=Px m;=@ SCORECON transposition:44;{WHOLE}",
    f"=&;=D5    16        h;=measure;=&;{WHOLE}",
    f"{WHOLE};{at(1, 'back', 7, '32', 13, '*1', 17, '2')};{at(1, 'irst', 7, '32', 13, '*1', 17, '2')}",
    f"{WHOLE};=mheavy2;=/FINE;=A footnote;=!;=$  K:1;=D5    16        h;=!",
    f"{WHOLE};=mheavy2;=&;=never closed",
]


@pytest.mark.parametrize("body", SEEN)
def test_a_form_that_prints(body):
    assert ink(printed(body)) != ink(printed(WHOLE))


@pytest.mark.parametrize("body", UNSEEN)
def test_a_form_that_changes_no_ink(body):
    assert ink(printed(body)) == ink(printed(WHOLE))


@pytest.mark.parametrize(
    ("body", "suggestion"),
    [
        *((f"{HALF} n:(;@;{HALF} n:)", f"C32:{codes}") for codes in ("u", "*", "x9", "X9", "y9", "Y9")),
        *((f"{HALF} n:(;{HALF} n:);@", f"C32:{codes}") for codes in ("x9", "y9", "h2")),
        *((f"{HALF} n:-;@;{HALF}", f"C32:{codes}") for codes in ("u", "x9", "y9", "Y9", "L9")),
        *((f"{HALF} x:3 n:*;@;{HALF} x:3 n:!", f"C32:{codes}") for codes in ("[", "(", ":", "\0", "[i")),
        *((f"{HALF} x:3 n:*;{HALF} x:3 n:!;@", f"C32:{codes}") for codes in ("x9", "y9")),
        *(
            (f"{HALF};@;{HALF}", f"C1:{codes}")
            for codes in ("x9", "X9", "y9", "Y9", "s1", "s2", "p1", "p2", "p4", "p5")
        ),
        *(
            ("F#4 24 h. u;@;rest 8 q", codes)
            for codes in ("C18:x9", "C18:Y9", "C19:x-9", "C19:y9", "C23:y9", "C23:Y50")
        ),
        *((f"{WHOLE} n:t;@", f"C32:{codes}") for codes in ("x9", "X9", "y-9", "Y-40", "b")),
        *(
            (beamed("C5 C5 C5 C5", 2, "s", 2, after_first="@") + "irest 24", codes)
            for codes in ("C26:a", "C26:A", "C27:a", "C26:y9")
        ),
        *((f"* D dolce assai;@;{WHOLE}", codes) for codes in ("C17:x9", "C17:Y9", "C25:f0", "C25:f37", "C31:f37")),
        *((f"f 6;@;{WHOLE}", f"C1:{codes}") for codes in ("x9", "y9")),
        *((f"@;{WHOLE}", f"C1:{codes}") for codes in "n]f"),
        *((f"@;{WHOLE}", f"C0:{codes}") for codes in ("h80", "m1", "n5", "p120", "q8")),
        (f"{HALF};irest 16;@", "C1:p1"),
    ],
)
def test_a_print_suggestion_is_applied(body, suggestion):
    assert ink(printed(body.replace("@", f"=P  {suggestion}"))) != ink(printed(body))


@pytest.mark.parametrize(
    "codes",
    ["a255", "c1", "d8", "f33", "F44", "g0", "j3", "k63", "r15", "s120", "t4", "v180", "x1", "y1", "z33Vl._I"],
)
def test_a_general_suggestion_is_known(codes):
    assert printed(f"=P  C0:{codes};{WHOLE}")


def test_parts_in_different_metres_share_only_their_controlling_bar_lines():
    loose = at(1, "measure", 17, "*")
    minuet = part(f"C5 24 h. d;{loose};C5 24 h. d;|;C5 24 h. d", "K:0 Q:8 T:3/4 C:4", count=2)
    dance = part(f"{HALF};{loose};{HALF};{loose};{HALF};|;C5 24 h. d", "K:0 Q:8 T:2/4 C:4", "Viola", 2, 2)
    parts = typeset(work(minuet + dance), 14, warn=fail).parts
    assert [sum(type(it) is r.Object and it.kind == "B" for it in own.records) for own in parts] == [3, 4]
