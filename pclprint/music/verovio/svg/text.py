"""Laying out an SVG <text>: its nested spans, their fonts, and the lines that they are anchored in."""

import re
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

from pclprint.music.verovio import typecase
from pclprint.music.verovio.figures import Drawing, Letter, Matrix, Role, Symbol
from pclprint.music.verovio.svg.geometry import length, numbers
from pclprint.music.verovio.svg.style import Style

_ANCHORS = {"middle": 0.5, "end": 1.0}


class _Placed(NamedTuple):
    x: float
    y: float
    em: float
    sort: typecase.Sort


@dataclass
class _Line:
    """Text from one stated x to the next."""

    x: float
    anchor: float | None = None
    width: float = 0
    placed: list[_Placed] = field(default_factory=list)


class TextBlock:
    """Takes a <text>'s positions and characters in the document's order."""

    def __init__(self, drawing: Drawing) -> None:
        self._drawing = drawing
        self._lines = [_Line(0)]
        self._y = 0.0
        self._after_space = True

    def move(self, attributes: dict[str, str]) -> None:
        x, y, dx, dy = (numbers(attributes.get(name, ""))[:1] for name in ("x", "y", "dx", "dy"))
        if x:
            self._lines.append(_Line(x[0]))
        self._lines[-1].width += sum(dx)
        self._y = (y[0] if y else self._y) + sum(dy)

    def write(self, text: str | None, style: Style) -> None:
        if not text or not (em := length(style["font-size"])):
            return
        text = re.sub("[\t\n\r]", " ", unicodedata.normalize("NFC", text))
        if style["{http://www.w3.org/XML/1998/namespace}space"] != "preserve":
            text = re.sub(" +", " ", text.lstrip(" ") if self._after_space else text)
        self._after_space = text.endswith(" ")
        line = self._lines[-1]
        if line.anchor is None:
            line.anchor = _ANCHORS.get(style["text-anchor"], 0)
        spacing = 0 if style["letter-spacing"] == "normal" else length(style["letter-spacing"])
        face, inked = _face(style), style.is_filled
        for character in text:
            sorts = typecase.sorts(character, face, style["font-family"])
            if sorts is None:
                self._drawing.missing.update(character if inked else "")
                sorts = typecase.replacement(face)
            for sort in sorts:
                if inked:
                    line.placed.append(_Placed(line.width, self._y, em, sort))
                line.width += sort.advance * em + spacing

    def draw(self, matrix: Matrix, widest: float | None = None) -> None:
        """A line wider than `widest` dots is set smaller: Verovio lets a long title run off the paper."""
        for line in self._lines:
            dots = line.width * matrix.scale
            share = widest / dots if widest and dots > widest else 1
            start = line.x - (line.anchor or 0) * line.width * share
            for x, y, em, sort in line.placed:
                size = em * share
                place = matrix.after(Matrix(size, 0, 0, size, start + x * share, y)).after(sort.matrix)
                if sort.path:
                    self._drawing.symbols.append(Symbol(sort.path, place, Role()))
                elif not sort.character.isspace():
                    self._drawing.letters.append(Letter(sort.face, sort.character, place))


def _face(style: Style) -> str:
    bold = style["font-weight"] in ("bold", "bolder", "600", "700", "800", "900")
    italic = style["font-style"] in ("italic", "oblique")
    return ("roman", "italic", "bold", "bold-italic")[2 * bold + italic]
