"""Text on the page, and what to say when the fonts cannot print it."""

from collections.abc import Iterable

from pclprint.errors import Code, missing_character
from pclprint.music.codes import HIDDEN_FONT
from pclprint.music.draw.canvas import ORIGIN_X, ORIGIN_Y, Canvas
from pclprint.music.draw.size import Size
from pclprint.music.ifile.records import PageText
from pclprint.music.lettering import aligned_width, set_text


def warn_of_missing(canvas: Canvas, characters: Iterable[str]) -> None:
    for character in characters:
        canvas.warn(missing_character(character), Code.MISSING_CHARACTER)


def draw_text(canvas: Canvas, x: int, y: int, text: str, font: int, size: Size, *, tagged: bool = False) -> int:
    """Print markup on the baseline y, and return its width. All are in Sheet dots."""
    lettering = set_text(text, font, size.notesize, size.scale, tagged=tagged)
    warn_of_missing(canvas, lettering.missing)
    for dx, dy, shape in lettering.stamps:
        canvas.stamp(x + dx, y + dy, shape)
    canvas.add_words(x, y, lettering.words)
    return lettering.width


def draw_page_text(canvas: Canvas, record: PageText, size: Size) -> None:
    font, x, y, text, align, tagged = record
    if font != HIDDEN_FONT:
        x, y = canvas.sheet_x(ORIGIN_X + x), canvas.sheet_y(ORIGIN_Y + y)
        if align:
            x -= aligned_width(text, font, size.notesize, size.scale, tagged=tagged) // (2 if align == "C" else 1)
        draw_text(canvas, x, y, text, font, size, tagged=tagged)
