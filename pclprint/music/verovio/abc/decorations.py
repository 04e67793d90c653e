"""ABC's decorations, as MEI elements."""

import re
from xml.etree.ElementTree import Element

from pclprint.music.verovio.movement.model import FOR_EVERYONE
from pclprint.music.verovio.trees import made

SHORT_FORMS = {".": "staccato", "~": "roll", "H": "fermata", "L": "accent", "M": "lowermordent", "O": "coda"}
SHORT_FORMS |= {"P": "uppermordent", "S": "segno", "T": "trill", "u": "upbow", "v": "downbow"}

WEDGES = {"<": "cres", "crescendo": "cres", ">": "dim", "diminuendo": "dim"}
"""Each opens with ( and closes with )."""

_ARTICULATIONS = {"staccato": "stacc", "accent": "acc", ">": "acc", "emphasis": "acc", "tenuto": "ten", "^": "marc"}
_ARTICULATIONS |= {"marcato": "marc", "upbow": "upbow", "downbow": "dnbow", "wedge": "stacciss", "open": "open"}
_ARTICULATIONS |= {"+": "stop", "plus": "stop", "snap": "snap", "thumb": "harm"}
_SIGNS: dict[str, tuple[str, dict[str, str]]] = {
    "fermata": ("fermata", {"place": "above"}),
    "invertedfermata": ("fermata", {"place": "below", "form": "inv"}),
    "trill": ("trill", {}),
    "trill(": ("trill", {}),
    "roll": ("turn", {"form": "upper"}),
    "turn": ("turn", {"form": "upper"}),
    "invertedturn": ("turn", {"form": "lower"}),
    "lowermordent": ("mordent", {"form": "lower"}),
    "mordent": ("mordent", {"form": "lower"}),
    "uppermordent": ("mordent", {"form": "upper"}),
    "pralltriller": ("mordent", {"form": "upper"}),
    "segno": ("repeatMark", {"func": "segno"}),
    "coda": ("repeatMark", {"func": "coda"}),
    "arpeggio": ("arpeg", {}),
    "breath": ("breath", {}),
}
_JUMPS = {"D.C.": "D.C.", "D.S.": "D.S.", "dacapo": "Da Capo", "dacoda": "Da Coda", "fine": "Fine"}
_JUMPS |= {f"D.{start}.al{end}": f"D.{start}. al {end.title()}" for start in "CS" for end in ("fine", "coda")}


def decoration(name: str) -> Element | None:
    """An `artic`, which goes inside its note, or an event."""
    if name in _ARTICULATIONS:
        return made("artic", artic=_ARTICULATIONS[name])
    if name in _SIGNS:
        return Element(*_SIGNS[name])
    if name in _JUMPS:
        return made("dir", _JUMPS[name], place="above", type=FOR_EVERYONE)
    if re.fullmatch(r"p{1,4}|f{1,4}|m[pf]|sfz?|fp|rfz|fz", name):
        return made("dynam", name)
    return made("fing", name, place="above") if name in tuple("012345") else None
