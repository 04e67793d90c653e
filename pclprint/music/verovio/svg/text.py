"""Laying out an SVG <text>: its nested spans, their fonts, and the lines that they are anchored in.

Liberation Serif stands in for every family but the music fonts.
"""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from pclprint.fonts.shaping import ShapedLine, shaped, spaced
from pclprint.music.verovio.svg.geometry import length, numbers
from pclprint.music.verovio.svg.style import Style
from pclprint.music.verovio.vectors import Matrix, TextGroup

_ANCHORS = {"middle": 0.5, "end": 1.0}
_THIN_SPACE = 0.15


class _Run(NamedTuple):
    x: float
    y: float
    em: float
    shaped: ShapedLine


@dataclass
class _Line:
    """Text from one stated x to the next."""

    x: float
    anchor: float | None = None
    width: float = 0
    runs: list[_Run] = field(default_factory=list)


class TextLayout:
    """Takes a <text>'s positions and characters in the document's order."""

    def __init__(self, text: TextGroup) -> None:
        self._text = text
        self._lines = [_Line(0)]
        self._y = 0.0
        self._after_space = True
        self._after_sign = False

    def move(self, attributes: dict[str, str]) -> None:
        x, y, dx, dy = (numbers(attributes[name])[:1] if name in attributes else [] for name in ("x", "y", "dx", "dy"))
        if x:
            self._lines.append(_Line(x[0]))
            self._text.wording += " "
        self._lines[-1].width += sum(dx)
        self._y = (y[0] if y else self._y) + sum(dy)

    def write(self, text: str | None, style: Style) -> None:
        if not text or not (em := length(style["font-size"])):
            return
        text = re.sub("[\t\n\r]", " ", text)
        if style["{http://www.w3.org/XML/1998/namespace}space"] != "preserve":
            text = re.sub(" +", " ", text.lstrip(" ") if self._after_space else text)
        self._after_space = text.endswith(" ") or (self._after_space and not text)
        line = self._lines[-1]
        if text.startswith("=") and line.runs and self._after_sign:  # A metronome's note has no room at its side.
            line.width += _THIN_SPACE * em
        self._after_sign = "\ue000" <= text[-1:] <= "\uf8ff"
        if line.anchor is None:
            line.anchor = _ANCHORS.get(style["text-anchor"], 0)
        run = shaped(text, _face(style), style["font-family"])
        if style["letter-spacing"] not in ("0", "normal"):
            run = spaced(run, length(style["letter-spacing"]) / em)
        if style.is_filled:
            line.runs.append(_Run(line.width, self._y, em, run))
            self._text.wording += re.sub("[\ue000-\uf8ff]", "", text)
            self._text.missing += run.missing
        line.width += run.width * em

    def draw(self, matrix: Matrix) -> None:
        for line in self._lines:
            start = line.x - (line.anchor or 0) * line.width
            for x, y, em, run in line.runs:
                self._text.vectors.write(run, matrix.after(Matrix(em, 0, 0, em, start + x, y)))


def _face(style: Style) -> str:
    bold = style["font-weight"] in ("bold", "bolder", "600", "700", "800", "900")
    italic = style["font-style"] in ("italic", "oblique")
    return ("roman", "italic", "bold", "bold-italic")[2 * bold + italic]
