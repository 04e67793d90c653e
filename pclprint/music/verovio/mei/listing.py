"""What an MEI score holds, for the audit. Notes, rests and wedges are given the ids by which it finds them."""

from xml.etree.ElementTree import Element

from pclprint.music.verovio.contents import Contents, Item, Kind
from pclprint.music.verovio.movement.model import sharps_of, staff_number
from pclprint.music.verovio.trees import ID, whole, words_in

_BY_ID = {"note": Kind.NOTE, "nc": Kind.NOTE, "rest": Kind.REST, "mRest": Kind.REST, "hairpin": Kind.WEDGE}
_TEXTS = {"syl": Kind.SYLLABLE, "dir": Kind.DIRECTION, "dynam": Kind.DYNAMIC, "tempo": Kind.MARK, "reh": Kind.MARK}
_SYMBOLS = {"harm": Kind.CHORD_SYMBOL, "f": Kind.FIGURE}
_PREFIXES = {"clef": ("clef.",), "keySig": ("key.", "key"), "meterSig": ("meter.",)}


def listed(score: Element) -> list[Item]:
    lister = _Lister([staff_number(staff) for staff in score[0].iter("staffDef")])
    lister.read(score, 0)
    return lister.contents.items


class _Lister:
    def __init__(self, staves: list[int]) -> None:
        self.contents = Contents()
        self._staves = staves or [1]
        self._names: set[str] = set()

    def read(self, element: Element, staff: int) -> None:
        """Staff 0 stands for all."""
        contents, tag = self.contents, element.tag
        if (element.get("visible") == "false" and tag not in _PREFIXES) or "cluster" in element.attrib:
            return
        if tag == "measure":
            contents.position += 1
            contents.bar = element.get("n", contents.bar)[:12] or f"{contents.position}"
        elif tag in ("staff", "staffDef"):
            staff = staff_number(element)
        own = staff or whole(element.get("staff"), self._staves[0])
        if tag in ("scoreDef", "staffDef"):
            for kind, prefixes in _PREFIXES.items():
                for prefix in prefixes:
                    values = {it.removeprefix(prefix): value for it, value in element.items() if it.startswith(prefix)}
                    self._sign(kind, values, staff)
        elif tag in _PREFIXES:
            self._sign(tag, element.attrib, staff)
        elif tag in _BY_ID:
            if element.get("head.visible") != "false" and not element.get("sameas"):
                contents.add(_BY_ID[tag], own, self._named(element))
            contents.words(Kind.SYLLABLE, own, element.get("syl", "") * (element.find("verse") is None))
        elif tag in _TEXTS:
            contents.words(_TEXTS[tag], own, words_in(element))
        elif tag in _SYMBOLS and element.find("fb") is None and words_in(element):
            contents.add(_SYMBOLS[tag], own)
        elif tag == "octave":
            contents.add(Kind.OCTAVE_LINE, own)
        for child in element if tag != "meterSigGrp" else ():
            self.read(child, own if tag in ("harm", "lyrics") else staff)

    def _named(self, element: Element) -> str:
        name = element.get(ID)
        if not name or name in self._names:
            element.set(ID, name := f"item{len(self.contents.items)}")
        self._names.add(name)
        return name

    def _sign(self, tag: str, values: dict[str, str], staff: int) -> None:
        get = values.get
        meaning: object
        if tag == "clef" and "shape" in values:
            kind, value = Kind.CLEF, values["shape"] if values["shape"] in ("G", "F", "C") else ""
            meaning = get("shape"), get("line"), get("dis")
        elif tag == "keySig" and (signature := get("sig")):
            sharps = sharps_of(signature)
            kind, value, meaning = Kind.KEY, f"{sharps}" * signature[0].isdecimal(), sharps
        elif tag == "meterSig" and ("count" in values or "sym" in values):
            digits = get("count", "") + get("unit", "")
            is_plain = digits.isdecimal() and not {"sym", "form", "rend"} & values.keys()
            kind, value, meaning = Kind.METRE, digits * is_plain, (digits, get("sym"))
        else:
            return
        hidden = "false" in (get("visible"), get("sig.show")) or "invis" in (get("form"), get("rend"))
        for number in [staff] if staff else self._staves:
            self.contents.sign(
                kind, number, value, meaning, shown=not hidden and get("sym") != "open" and get("shape") != "TAB"
            )
