"""A line of any text as glyphs, in the order in which they stand.

Each letter comes from the first of these that has it: the music font, for a musical sign; Liberation Serif; pieces of
Liberation Serif; an installed font. HarfBuzz and python-bidi are imported only for text that needs them.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import groupby
from typing import NamedTuple

from pclprint.fonts import faces, smufl, text_signs
from pclprint.fonts.accents import accented
from pclprint.fonts.glyphs import Cluster, Glyph, joined
from pclprint.fonts.signs import UNDERTIE

_STAND_INS = {"\u02bc": "\u2019", "\u02bb": "\u2018", "\u201f": "\u201c", "\u25b3": "\u2206"} | text_signs.SPELLED
_TIES = {"\u035c": False, "\u0361": True, "\u2040": True}
"""Whether each is over the letters."""
_TIE_ROOM, _OVERTIE_RISE = 0.12, 0.55
_SMALL, _SMALL_CAPITAL = 0.65, 0.72
_RISES = {"<super>": 0.3, "<sub>": -0.12}
_JOINERS = "\u200c\u200d"
_RIGHT_TO_LEFT = ("R", "AL")
_MIRRORED = dict(zip("()[]{}<>«»\u2039\u203a", ")(][}{><»«\u203a\u2039", strict=True))
_TELLTALE = "\ufe00\ufe01"
_LEFT_TO_RIGHT_MARK = "\u200e"
_PITCH = re.compile("[A-Ha-h][♭♮♯𝄪𝄫]+")
"""Unicode gives an accidental no direction, which would part it from its letter."""
_INVISIBLE = re.compile("[\u034f\ufe00-\ufe0f\U000e0100-\U000e01ef]")
_SURROGATE = re.compile("[\ud800-\udfff]")
_MOST_MARKS = 8
"""On one letter. Any more stand after it."""
_SIGN = re.compile(f"({text_signs.PATTERN}|[{''.join(_TIES)}])")


class ShapedWord(NamedTuple):
    x: float
    text: str
    cluster: Cluster


class ShapedLine(NamedTuple):
    """In ems."""

    width: float
    words: tuple[ShapedWord, ...]

    def heights(self) -> tuple[float, float]:
        """The top and bottom of its ink, taken to include the baseline."""
        inks = [glyph.ink() for word in self.words for glyph in word.cluster.glyphs]
        return min([0, *(ink[1] for ink in inks)]), max([0, *(ink[3] for ink in inks)])

    @property
    def missing(self) -> str:
        return "".join([word.cluster.missing for word in self.words])


def has_right_to_left(text: str) -> bool:
    return not text.isascii() and any(unicodedata.bidirectional(character) in _RIGHT_TO_LEFT for character in text)


@lru_cache(maxsize=4096)
def shaped(text: str, face: str, family: str = "") -> ShapedLine:
    """`family` matters only if it is a music font."""
    if not text.isascii():
        text = _INVISIBLE.sub("", unicodedata.normalize("NFC", _SURROGATE.sub("\ufffd", text)))
        # Soft hyphens and marks of direction have no ink.
        text = "".join(it for it in text if it in _JOINERS or unicodedata.category(it) != "Cf")
    backwards: dict[str, str] = {}
    if has_right_to_left(text):
        text, backwards = _reordered(text)
    pen, words = 0.0, []
    for word in re.split("([ \xa0])", text):
        pieces = ["".join(run) for _, run in groupby(word, lambda it: it if it in backwards else "")]
        cluster = joined(
            _installed(backwards[piece[0]] * len(piece), face, right_to_left=True)
            if piece[0] in backwards
            else _left_to_right(piece, face, family)
            for piece in pieces
        )
        if cluster.glyphs:
            pieces = pieces[::-1] if backwards.keys() & set(word) else pieces
            words.append(ShapedWord(pen, "".join(backwards.get(piece, piece) for piece in pieces), cluster))
        pen += cluster.advance
    return ShapedLine(pen, tuple(words))


def spaced(line: ShapedLine, extra: float) -> ShapedLine:
    """With more room after each letter. A word with an accent or a script that is built of pieces stays as it is."""
    words, gained = [], 0.0
    for x, text, cluster in line.words:
        if len(cluster.glyphs) == len(text) and not has_right_to_left(text):
            glyphs = tuple(glyph.moved(index * extra) for index, glyph in enumerate(cluster.glyphs))
            cluster = cluster._replace(advance=cluster.advance + len(text) * extra, glyphs=glyphs)
        words.append(ShapedWord(x + gained, text, cluster))
        gained += (len(text) + 1) * extra
    return ShapedLine(line.width + gained - extra * bool(words), tuple(words))


def _reordered(text: str) -> tuple[str, dict[str, str]]:
    """The text from left to right, with one letter in place of each word that runs the other way, and those words.

    python-bidi reverses letters, whereas HarfBuzz needs them as they are read. Nor does it mirror brackets, so each is
    given two marks, whose order afterwards shows which way it runs.
    """
    from bidi import get_display

    spare = {kind: iter(_letters_of(kind)) for kind in _RIGHT_TO_LEFT}
    letters: dict[str, str] = {}
    line = ""
    for kind, run in groupby(_clusters(text), lambda cluster: unicodedata.bidirectional(cluster[0])):
        word = "".join(run)
        if kind in _RIGHT_TO_LEFT:
            if word not in letters and (letter := next(spare[kind], None)):
                letters[word] = letter
            elif word not in letters:  # Hundreds of words, which no line has room for.
                half = text.rfind(" ", 0, len(text) // 2) + 1 or len(text) // 2
                return _reordered(text[:half] + "\u2026")
            word = letters[word]
        line += re.sub(r"\s", " ", word)
    line = _PITCH.sub(rf"\g<0>{_LEFT_TO_RIGHT_MARK}", line)
    line = get_display("".join(it + _TELLTALE * (it in _MIRRORED) for it in line))
    line = re.sub(f"{_TELLTALE[::-1]}(.)", lambda found: _MIRRORED.get(found[1], found[1]), line)
    return line.replace(_TELLTALE, "").replace(_LEFT_TO_RIGHT_MARK, ""), {
        letter: word for word, letter in letters.items()
    }


@cache
def _letters_of(kind: str) -> list[str]:
    codes = range(0x10800, 0x10D00) if kind == "R" else range(0xFB50, 0xFF00)
    return [chr(code) for code in codes if unicodedata.bidirectional(chr(code)) == kind]


def _clusters(text: str) -> list[str]:
    """Each letter with the marks on it."""
    clusters: list[str] = []
    for character in text:
        is_mark = unicodedata.category(character)[0] == "M" or character in _JOINERS
        if is_mark and clusters and len(clusters[-1]) <= _MOST_MARKS:
            clusters[-1] += character
        else:
            clusters.append(character)
    return clusters


@lru_cache(maxsize=8192)
def _left_to_right(word: str, face: str, family: str) -> Cluster:
    return joined(_pieces(word, face, family))


def _pieces(word: str, face: str, family: str) -> Iterator[Cluster]:
    for index, text in enumerate(_SIGN.split(word)):
        if index % 2:
            own = text_signs.smufl_glyph(text, family) if family in smufl.FONTS and len(text) == 1 else None
            yield own or text_signs.sign(text) or _tie(over=_TIES[text])
            continue
        found = [(cluster, _bundled(cluster, face, family)) for cluster in _clusters(text)]
        for is_lacking, run in groupby(found, lambda pair: pair[1] is None):
            if is_lacking:
                yield _installed("".join(cluster for cluster, _ in run), face)
            else:
                yield from (made for _, made in run if made)


def _tie(*, over: bool) -> Cluster:
    """A tie that spans the letters on both sides of it."""
    advance, (glyph,), _ = text_signs.sign(UNDERTIE) or Cluster(0)
    glyph = glyph.moved((_TIE_ROOM - advance) / 2)
    return Cluster(_TIE_ROOM, (glyph._replace(y=-_OVERTIE_RISE, down=-glyph.down) if over else glyph.moved(0, 0.04),))


@lru_cache(maxsize=4096)
def _bundled(cluster: str, face: str, family: str) -> Cluster | None:
    """One letter with its marks, from the fonts that come with Verovio."""
    cluster = cluster.strip(_JOINERS)
    if not cluster:
        return Cluster(0)
    if cluster in _STAND_INS:
        return _left_to_right(_STAND_INS[cluster], face, "")
    if unicodedata.category(cluster[0]) == "Co":
        return text_signs.smufl_glyph(cluster[0], family)
    if cluster in faces.widths(face):
        return _plain(cluster, face)
    if unicodedata.category(cluster[0])[0] == "M":  # A mark on nothing.
        return accented(f"\xa0{cluster}", face)
    if made := accented(cluster, face):
        return made
    spelled = unicodedata.normalize("NFKC", cluster)
    size, rise = 1.0, _RISES.get(unicodedata.decomposition(cluster[0]).partition(" ")[0], 0)
    if capital := re.fullmatch("LATIN LETTER SMALL CAPITAL (.)", unicodedata.name(cluster[0], "")):
        spelled, size = capital[1], _SMALL_CAPITAL
    if unicodedata.east_asian_width(cluster[0]) in "WF" or not all(it in faces.widths(face) for it in spelled):
        return None
    return joined(_plain(character, face, _SMALL if rise else size, rise) for character in spelled)


def _plain(character: str, face: str, size: float = 1, rise: float = 0) -> Cluster:
    glyphs = () if character.isspace() else (Glyph(face, ord(character), 0, -rise, size, size),)
    return Cluster(faces.widths(face)[character] / faces.UNITS_PER_EM * size, glyphs)


@lru_cache(maxsize=4096)
def _installed(text: str, face: str, *, right_to_left: bool = False) -> Cluster:
    # What one font has for a private or a control character means nothing in another.
    if not any(unicodedata.category(character) in ("Co", "Cc", "Cs") for character in text):
        from pclprint.fonts import installed

        if run := installed.shaped(text, face, right_to_left=right_to_left):
            return Cluster(run.advance, tuple(Glyph(run.font, *place, run.size, run.size) for place in run.places))
    if len(clusters := _clusters(text)) > 1:
        ordered = clusters[::-1] if right_to_left else clusters
        return joined(_installed(cluster, face, right_to_left=right_to_left) for cluster in ordered)
    spelled = unicodedata.normalize("NFKC", text)
    if all(character in faces.widths(face) for character in spelled):
        return joined(_plain(character, face) for character in spelled)
    if len(text) > 1 and not (base := _bundled(text[0], face, "") or _installed(text[0], face)).missing:
        return base._replace(missing=text[1:].strip(_JOINERS))
    return _plain(faces.REPLACEMENT, face)._replace(missing=text[0])
