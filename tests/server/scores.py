"""The same few notes in every format that we print."""

import zipfile
from io import BytesIO

from tests.server.harness import page_file

MUSEDATA = b"""\



12/21/26 pclprint
WK#:1         MV#:1
Test
Study
Air
Flute
1 0
Group memberships: score
score: part 1 of 1
$  K:0   Q:1   T:2/4   C:4
C5     1        q     d
D5     1        q     d
measure 2
E5     2        h     d
mheavy2
/END
"""

HUMDRUM = b"!!!OTL: Air\n**kern\n*clefG2\n*M2/4\n=1\n4cc\n4dd\n=2\n2ee\n==\n*-\n"

MUSICXML = b"""\
<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN" "partwise.dtd">
<score-partwise version="4.0">
<part-list><score-part id="P1"><part-name>Flute</part-name></score-part></part-list>
<part id="P1"><measure number="1">
<attributes><divisions>1</divisions><clef><sign>G</sign><line>2</line></clef></attributes>
<note><pitch><step>C</step><octave>5</octave></pitch><duration>4</duration><type>whole</type></note>
</measure></part>
</score-partwise>
"""

MEI = b"""\
<?xml version="1.0" encoding="UTF-8"?>
<mei xmlns="http://www.music-encoding.org/ns/mei" meiversion="5.0">
<meiHead><fileDesc><titleStmt><title>Air</title></titleStmt><pubStmt/></fileDesc></meiHead>
<music><body><mdiv><score>
<scoreDef><staffGrp><staffDef n="1" lines="5" clef.shape="G" clef.line="2"/></staffGrp></scoreDef>
<section><measure n="1"><staff n="1"><layer n="1"><note pname="d" oct="5" dur="1"/></layer></staff></measure></section>
</score></mdiv></body></music>
</mei>
"""


def compressed(musicxml):
    container = '<container><rootfiles><rootfile full-path="score.xml"/></rootfiles></container>'
    with zipfile.ZipFile(buffer := BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("META-INF/container.xml", container)
        archive.writestr("score.xml", musicxml)
    return buffer.getvalue()


SCORES = {
    "air.mpg": ("application/x-musedata-page", page_file(2)),
    "air.md2": ("application/x-musedata", MUSEDATA),
    "air.krn": ("application/x-humdrum", HUMDRUM),
    "air.musicxml": ("application/vnd.recordare.musicxml+xml", MUSICXML),
    "air.mxl": ("application/vnd.recordare.musicxml", compressed(MUSICXML.replace(b">C<", b">G<"))),
    "air.mei": ("application/mei+xml", MEI),
}
"""For each name, the MIME type and the content."""


def duet():
    """Two parts in one file, for sets."""
    flute = MUSEDATA.replace(b"1 of 1", b"1 of 2")
    oboe = MUSEDATA.replace(b"1 of 1", b"2 of 2").replace(b"Flute", b"Oboe").replace(b"C5", b"B4")
    return b"".join(part + b"/eof\n" for part in (flute, oboe))
