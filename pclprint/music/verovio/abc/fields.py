"""The values of ABC's fields."""

import re
import unicodedata
from fractions import Fraction
from html import unescape
from xml.etree.ElementTree import Element

from pclprint.music.verovio.movement.model import signature
from pclprint.music.verovio.note_signs import note_sign
from pclprint.music.verovio.source import cleaned
from pclprint.music.verovio.trees import made

ACCIDENTALS = {"^": "s", "^^": "x", "=": "n", "_": "f", "__": "ff", "^/": "1qs", "_/": "1qf"}

_SHARPS = "fcgdaeb"
_MODES = {"maj": 0, "ion": 0, "min": -3, "m": -3, "aeo": -3, "mix": -1, "dor": -2, "phr": -4, "lyd": 1, "loc": -5}
_KEY = re.compile(r"\s*([A-G])([#b]?)\s*((?i:maj|ion|min|aeo|mix|dor|phr|lyd|loc|m\b))?[a-z]*(?<!exp)")
_KEY_ACCIDENTAL = re.compile(r"(?<![a-z\"])(\^\^|__|[\^_]/?|=)([A-Ga-g])")
_CLEF = re.compile(r"\b(?:(treble|bass|alto|tenor|baritone|soprano|mezzo|perc)|(?<=clef=)([GFC]))([1-5])?([+-]8)?")
_CLEFS = {"treble": "G2", "bass": "F4", "alto": "C3", "tenor": "C4", "baritone": "F3", "soprano": "C1", "mezzo": "C2"}
_CLEFS |= {"G": "G2", "F": "F4", "C": "C3"}
_FRACTION = re.compile(r"([1-9][0-9]{0,2})/([1-9][0-9]{0,2})")
_ACCENTS = dict(zip("`'^~\"cuvH", "\u0300\u0301\u0302\u0303\u0308\u0327\u0306\u030c\u030b", strict=True))
_LETTERS = {"ss": "ß", "ae": "æ", "AE": "Æ", "oe": "œ", "OE": "Œ", "/o": "ø", "/O": "Ø", "aa": "å", "AA": "Å"}
_LETTERS |= {"oa": "å", "oA": "Å"}
_ESCAPE = re.compile(rf"\\(?:u([0-9a-fA-F]{{4}})|({'|'.join(_LETTERS)})|([`'^~\"cuvH])([A-Za-z])|([\\%&]))")


def text_of(value: str) -> str:
    """With its accents spelled out."""

    def spelled(found: re.Match[str]) -> str:
        if found[3]:
            return unicodedata.normalize("NFC", found[4] + _ACCENTS[found[3]])
        return chr(int(found[1], 16)) if found[1] else _LETTERS.get(found[2]) or found[5]

    return cleaned(_ESCAPE.sub(spelled, unescape(value))).strip()


def fraction(value: str) -> Fraction | None:
    found = _FRACTION.search(value)
    return Fraction(int(found[1]), int(found[2])) if found else Fraction(1) if value.strip() == "1" else None


def setting(value: str, *names: str) -> str:
    """Such as the name in `V:1 name="Flute"`."""
    found = re.search(rf"\b(?:{'|'.join(names)})=(?:\"([^\"]*)\"|(\S+))", value)
    return text_of((found[1] or found[2] or "").replace("\\n", " ")) if found else ""


def key(value: str) -> Element | None:
    found = _KEY.match(value)
    if value.startswith("Hp"):
        sharps = 2
    elif found:
        sharps = _SHARPS.index(found[1].lower()) - 1 + {"#": 7, "b": -7, "": 0}[found[2]]
        sharps += _MODES[(found[3] or "maj").lower()]
    elif value.startswith(("none", "HP")):
        sharps = 0
    else:
        return None
    extra = {
        letter.lower(): ACCIDENTALS[sign] for sign, letter in _KEY_ACCIDENTAL.findall(re.sub(r"\w\w+=\S+", "", value))
    }
    if not extra and abs(sharps) <= len(_SHARPS):
        return made("keySig", sig=signature(sharps))
    order, signs = (_SHARPS, "sx") if sharps > 0 else (_SHARPS[::-1], ("f", "ff"))
    usual = {order[at % 7]: signs[min(at // 7, 1)] for at in range(0 if re.search(r"\bexp\b", value) else abs(sharps))}
    return made("keySig", "", *(made("keyAccid", pname=it, accid=sign) for it, sign in (usual | extra).items()))


def clef(value: str) -> Element | None:
    if not (found := _CLEF.search(re.sub(r'"[^"]*"', "", value))):
        return None
    if found[1] == "perc":
        return made("clef", shape="perc")
    shape, line = tuple(_CLEFS[found[1] or found[2]])
    sign = made("clef", shape=shape, line=found[3] or line)
    if found[4]:
        sign.attrib.update({"dis": "8", "dis.place": "above" if found[4] == "+8" else "below"})
    return sign


def metre(value: str) -> Element | None:
    if value in ("C", "C|"):
        count = "4" if value == "C" else "2"
        return made("meterSig", count=count, unit=count, sym="common" if value == "C" else "cut")
    found = re.match(r"\(?([1-9][0-9]?(?:\+[1-9][0-9]?){0,8})\)?/([1-9][0-9]?)", value.replace(" ", ""))
    return made("meterSig", count=found[1], unit=found[2]) if found else None


def note_values(length: Fraction) -> list[tuple[str, int]]:
    """The value and dots of each of the tied notes that make up a length. Empty if no notes can."""
    if length <= 0 or length > 64 or 256 % length.denominator:
        return []
    values = []
    while length:
        plain = next(it for it in (Fraction(4, 2**power) for power in range(11)) if it <= length)
        dots = max(dots for dots in range(4) if plain * (2 - Fraction(1, 2**dots)) <= length)
        values.append(({4: "long", 2: "breve"}.get(plain.numerator) or f"{plain.denominator}", dots))
        length -= plain * (2 - Fraction(1, 2**dots))
    return values


def tempo(value: str, unit: Fraction) -> str:
    def signs(length: Fraction) -> str:
        return "‿".join(note_sign(*it) for it in note_values(length))

    parts = []
    for words, beats, rate in re.findall(r'"([^"]*)"|(?:([^"=]*?)\s*=\s*)?([0-9]+)(?![0-9]*/)', value):
        lengths = [Fraction(int(above), int(below)) for above, below in _FRACTION.findall(beats)]
        lengths = lengths or [unit * int(re.sub(r"[^1-9]", "", beats)[:1] or 1)]
        parts.append(f"{' '.join(map(signs, lengths))} = {rate}" if rate else text_of(words))
    return " ".join(parts) or text_of(value)
