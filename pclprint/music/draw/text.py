"""Text on the page, and what to say when the fonts cannot print it."""

from collections.abc import Iterable

from pclprint.errors import missing_character
from pclprint.music.codes import HIDDEN_FONT
from pclprint.music.draw.canvas import ORIGIN_X, ORIGIN_Y, Canvas
from pclprint.music.ifile.records import PageText
from pclprint.music.lettering import aligned_width, set_text


def missing_characters(characters: Iterable[str]) -> list[str]:
    return [missing_character(character) for character in characters]


def draw_text(
    canvas: Canvas, x: int, y: int, text: str, font: int, notesize: int, *, align: str = "", tagged: bool = False
) -> int:
    """Print markup on the baseline y, and return its width."""
    lettering = set_text(text, font, notesize, tagged=tagged)
    for message in missing_characters(lettering.missing):
        canvas.warn(message)
    if align:
        x -= aligned_width(text, font, notesize, tagged=tagged) // (2 if align == "C" else 1)
    for dx, dy, shape in lettering.stamps:
        canvas.stamp(x + dx, y + dy, shape)
    return lettering.width


def draw_page_text(canvas: Canvas, record: PageText, notesize: int) -> None:
    if record.font != HIDDEN_FONT:
        x, y = ORIGIN_X + record.x, ORIGIN_Y + record.y
        draw_text(canvas, x, y, record.text, record.font, notesize, align=record.align, tagged=record.tagged)
