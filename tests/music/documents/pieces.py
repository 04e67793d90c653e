"""Works in MuseData, and what their pages say."""

from pclprint.errors import ignore
from pclprint.formats.grouping import open_documents
from pclprint.music.ifile import records as r
from pclprint.music.ifile.markup import plain_name
from pclprint.options import JobOptions
from tests.music.typeset.sources import part
from tests.support import ROOT

TRIO = ROOT / "examples" / "trio"
NOTES, REST = "C5 8 q; D5 8 q; E5 8 q; D5 8 q", "rest 32 -"


def bars(*contents):
    return ";|;".join(contents)


def movement(path, parts, *, work="7", number=1, title="Sonata", name="", tempo="", head=""):
    """`parts` has each one's records under its name."""
    attributes = "K:0 Q:8 T:4/4 C:4" + f" D:{tempo}" * bool(tempo)
    text = "".join(part(body, attributes, own, at, len(parts)) for at, (own, body) in enumerate(parts.items(), 1))
    text = text.replace("WK#:1         MV#:1", f"WK#:{work:10}MV#:{number}")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(head + text.replace("\nStudy\nFirst movement\n", f"\n{title}\n{name}\n"))
    return path


def documents(*paths, warn=ignore, **options):
    return open_documents(paths, JobOptions(**options), warn)


def pages(*paths, **keywords):
    (document,) = documents(*paths, **keywords)
    return list(document.pages())


def texts(page):
    return [plain_name(it.text) for it in page.records if type(it) is r.PageText]


def directions(page):
    """Without the bar numbers."""
    subs = [sub for it in page.records if type(it) is r.Object for sub in it.subs]
    return [text for it in subs if type(it) is r.Words and not (text := plain_name(it.text)).isdecimal()]


def bar_count(page):
    """Of a part. A multi-bar rest counts in full."""
    items = [it for it in page.records if type(it) is r.Object]
    rests = [it.node - 1 for it in items if it.kind == "S" and it.distance == 10_000]
    return sum(it.kind == "B" and it.x > 250 for it in items) + sum(rests)
