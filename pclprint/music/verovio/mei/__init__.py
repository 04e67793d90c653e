"""An MEI file, made fit for Verovio.

Each movement is a source of its own. `structure` finds them, and brings each to one plain score. A *position* is a
bar's place in that, from 1. `listing` says what the score holds.
"""

from collections.abc import Mapping
from xml.etree.ElementTree import Element

from pclprint.errors import InputError
from pclprint.music.verovio.headings import Heading, mei_heading, mei_movement_heading
from pclprint.music.verovio.mei import structure
from pclprint.music.verovio.mei.listing import listed
from pclprint.music.verovio.mei.short_forms import spell_out
from pclprint.music.verovio.movement.model import staff_number
from pclprint.music.verovio.movement.reading import choose_readings
from pclprint.music.verovio.source import Excerpt, Omission, Player, Source, check_size
from pclprint.music.verovio.trees import ID, made, whole, words_in, written
from pclprint.music.verovio.xmltree import Tree

_NAMESPACE = "http://www.music-encoding.org/ns/mei"
_USUAL_VERSION = "5.1"
_OLDEST_VERSION = "2013"
"""That Verovio knows."""


def mei_sources(tree: Tree, name: str) -> list[Source]:
    sources: list[Source] = []
    for work in tree.root.findall("mei") if tree.root.tag == "meiCorpus" else [tree.root]:
        root = made("mei", "", work) if work.tag == "music" else work
        version = work.get("meiversion") or tree.root.get("meiversion") or _USUAL_VERSION
        version = _OLDEST_VERSION if version.startswith("201") else version
        if not version.startswith((_OLDEST_VERSION, "3", "4")):
            for holder in root.iterfind(".//*[@key.sig]"):  # Its name until version 5.
                holder.attrib.setdefault("keysig", holder.attrib.pop("key.sig"))
        for music in root.iterfind("music"):
            structure.fill_copies(music, name)
            choose_readings(music)
        movements = structure.movements(root)
        headings = [mei_movement_heading(mdiv) if at else mei_heading(root) for at, mdiv in enumerate(movements)]
        first = len(sources)
        for mdiv, heading in zip(movements, headings, strict=True):
            for at, score in enumerate(structure.scores(mdiv)):
                own = Heading(movement=score.get("label", "")) if at else heading
                sources.append(score_source(score, own, tree.lines, name, version))
                sources[-1].continues = len(sources) > first + 1
    if not sources:
        raise InputError("there are no notes to print: this MEI file has no score with music in it", name)
    return sources


def score_source(
    score: Element, heading: Heading, places: Mapping[Element, int], name: str, version: str = _USUAL_VERSION
) -> Source:
    """`places` has the line of the score, and of each bar."""
    definition = structure.make_plain(score)
    check_size(name, staves=len(list(definition.iter("staffDef"))))
    measures = list(score.iter("measure"))
    for position, measure in enumerate(measures, 1):
        measure.set(ID, f"bar-{position}")
    contents = listed(score)
    structure.fill_bars(score)
    spell_out(score)
    music = made("music", "", made("body", "", made("mdiv", "", score)))
    root = made("mei", "", made("meiHead"), music, xmlns=_NAMESPACE, meiversion=version)
    excerpts = [Excerpt(written(root))]
    lines = [places.get(element, 0) for element in (score, *measures)]
    source = Source(name, "mei", lambda: excerpts, _players(definition), contents, {0: heading}, lines=lines)
    for position, measure in enumerate(measures, 1):
        if position > 1 and measures[position - 2].get("right") == "end" and measure.get("n") in ("0", "1"):
            source.headings[position] = Heading()
        for chord in measure.iterfind("harm[@chordref]"):
            if chord.get("rendgrid") != "text":
                staff = whole(chord.get("staff"), 1)
                source.omissions.append(Omission("a chord diagram", position, measure.get("n", ""), staff))
    return source


def _players(holder: Element) -> list[Player]:
    """A braced group is one player's, unless its staves have names of their own."""
    staves = list(holder.iter("staffDef"))
    symbols = [holder.get("symbol"), *(it.get("symbol") for it in holder.iterfind("grpSym"))]
    names = list(dict.fromkeys(filter(None, map(_label, staves))))
    if staves and (holder.tag == "staffDef" or ("brace" in symbols and len(names) < 2)):
        return [Player(_label(holder) or "".join(names), tuple(map(staff_number, staves)))]
    players = [player for child in holder if child.tag in ("staffGrp", "staffDef") for player in _players(child)]
    shared = _label(holder)
    return [
        it._replace(name=f"{shared} {it.name or (at if len(players) > 1 else '')}".strip())
        if shared and len(it.name) < 4
        else it
        for at, it in enumerate(players, 1)
    ]


def _label(holder: Element) -> str:
    return words_in(holder.find("label")) or holder.get("label", "").strip()
