"""A small file of each text format. Each has an accented letter that Windows-1252 and code page 437 both hold."""

PAGE = """\
X 14
X 46 1200C 120 Prélude für Käthe {number}
S 0 200 300 2050 56 1 "(.)"
L 0 120 0 0 0 * 0 14 0
J C 4 5 42 2 6913 0 0
K 0 0 33
K 0 0 34
J N 7 200 35 3 1 0 1 1
K 0 0 43
K 0 0 59
T 0 1 été * 60
J N 7 400 42 2 3457 576 1 1
K 0 0 43
K 0 0 59
H 1 S 12 0 0 0 0 0 0 0 0
J B 1 2050 1 82 6913 576 0
E *
B 1 2050 0
P
"""


def pages(count):
    return "".join(PAGE.format(number=number) for number in range(1, count + 1))


LINEAR = """\
L 0 120 14 Flûte à bec
J C 4 5 42 2 6913 0 0
K 0 0 33
K 0 0 34
J N 7 200 35 3 1 0 0
K 0 0 43
K 0 0 59
T 0 1 été * 60
J N 7 300 42 2 3457 576 0
K 0 0 43
K 0 0 59
J B 1 400 1 82 6913 576 0
"""

MUSEDATA = """\
Public domain
ID: sample
TIMESTAMP: none
01/01/26 pclprint
WK#:1         MV#:1
Source
Prélude für Käthe
Début
Flûte
0 0
Group memberships: score
score: part 1 of 1
$  K:0   Q:2   T:2/4   C:4
A4     2        q     u                    é-
G4     2        q     u                    té
measure 2
F#4    4        h #   u                    für
mheavy2
/END
/eof
"""

HUMDRUM = """\
!!!OTL: Prélude für Käthe
**kern\t**text
*clefG2\t*
*M2/4\t*
=1\t=1
4a\té-
4g\t-té
=2\t=2
2f#\tfür
==\t==
*-\t*-
"""

MUSICXML = """\
<?xml version="1.0" encoding="UTF-8"?>
<score-partwise version="4.0">
<work><work-title>Prélude für Käthe</work-title></work>
<part-list><score-part id="P1"><part-name>Flûte</part-name></score-part></part-list>
<part id="P1"><measure number="1">
<attributes><divisions>1</divisions><clef><sign>G</sign><line>2</line></clef></attributes>
<note><pitch><step>A</step><octave>4</octave></pitch><duration>4</duration><type>whole</type>
<lyric><text>été</text></lyric></note>
</measure></part>
</score-partwise>
"""

MEI = """\
<?xml version="1.0" encoding="UTF-8"?>
<mei xmlns="http://www.music-encoding.org/ns/mei" meiversion="5.0">
<meiHead><fileDesc><titleStmt><title>Prélude für Käthe</title></titleStmt><pubStmt/></fileDesc></meiHead>
<music><body><mdiv><score>
<scoreDef><staffGrp><staffDef n="1" lines="5" clef.shape="G" clef.line="2"/></staffGrp></scoreDef>
<section><measure n="1"><staff n="1"><layer n="1">
<note pname="a" oct="4" dur="1"><verse n="1"><syl>été</syl></verse></note>
</layer></staff></measure></section>
</score></mdiv></body></music>
</mei>
"""

SAMPLES = {
    "pages": pages(2),
    "linear": LINEAR,
    "musedata": MUSEDATA,
    "humdrum": HUMDRUM,
    "musicxml": MUSICXML,
    "mei": MEI,
}


def saved(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path
