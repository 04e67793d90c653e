"""Where a finished page lands on the paper, and at what size."""

from collections.abc import Callable, Iterator
from typing import ClassVar, NamedTuple

from PIL import Image

from pclprint import limits
from pclprint.errors import Code, LimitError, Problem
from pclprint.formats.document import Document
from pclprint.options.paper import UNPRINTABLE_EDGE
from pclprint.pictures.halftone import halftoned
from pclprint.sheet import Sheet, Stamp, unpacked

_SAME_SIZE = 1.005  # programs round a paper's measures differently


class Picture(NamedTuple):
    width: float
    """In dots at 300 dpi, at its true size."""
    height: float
    drawn: Callable[[int, int], Image.Image]
    """Draws it in greys (mode L), so many dots wide and high."""
    has_size: bool = True
    """False for a photograph, whose measures give only its proportions."""


class PictureDocument(Document):
    obeys = frozenset({"fit"})
    is_turned_already: ClassVar[bool] = False
    """Whether the sender has turned a landscape page to lie on the upright paper."""

    def pictures(self) -> Iterator[Picture]:
        raise NotImplementedError

    def sheets(self) -> Iterator[Sheet]:
        return map(self._sheet, self.pictures())

    def check_dots(self, width: int, height: int) -> None:
        if width * height > limits.PICTURE_DOTS:
            message = f"{width} by {height} dots pass the limit of {limits.PICTURE_DOTS // 10**6} million for a picture"
            raise LimitError(message, self.name)

    def _sheet(self, picture: Picture) -> Sheet:
        page, scale = self.options.page, self.options.scale
        turn = self._turn(picture)
        width, height = (picture.height, picture.width) if turn else (picture.width, picture.height)
        zoom = self._zoom(width, height, has_size=picture.has_size) * scale
        size = max(round(width * zoom), 1), max(round(height * zoom), 1)
        greys = picture.drawn(*size[::-1]).transpose(turn) if turn else picture.drawn(*size)
        shape = unpacked(0, 0, size[0], halftoned(greys))
        x, y = round((page.width * scale - size[0]) / 2), round((page.height * scale - size[1]) / 2)
        return Sheet([Stamp(x, y, shape)] if shape.width else [], [], self.options.resolution)

    def _turn(self, picture: Picture) -> Image.Transpose | None:
        """A wide picture is turned to fill an upright page, as PCL's landscape would turn it."""
        page = self.options.page
        if page.width < page.height and picture.width > picture.height:
            fits = picture.has_size and picture.width <= page.width * _SAME_SIZE and not self.options.fit
            return None if fits else Image.Transpose.ROTATE_90
        if self.is_turned_already and page.width > page.height and picture.width < picture.height:
            return Image.Transpose.ROTATE_270
        return None

    def _zoom(self, width: float, height: float, *, has_size: bool) -> float:
        options, page = self.options, self.options.page
        edges = 2 * (UNPRINTABLE_EDGE + 1)
        within_edges = min((page.width - edges) / width, (page.height - edges) / height)
        if options.fit or not has_size:
            return within_edges
        whole = min(page.width / width, page.height / height)
        if whole * _SAME_SIZE >= 1:
            return 1
        if not options.booklet and options.number_up == 1:
            message = f"a page is larger than {page.name} paper, and is reduced to {whole:.0%}; --fit asks for that"
            self.warn(Problem(Code.CROWDED, message, self.name))
        return whole


def resized(greys: Image.Image, width: int, height: int) -> Image.Image:
    """Reducing averages the dots, so that a thin line turns grey and is not missed."""
    if greys.size == (width, height):
        return greys
    return greys.resize((width, height), Image.Resampling.BOX if width < greys.width else Image.Resampling.BICUBIC)
