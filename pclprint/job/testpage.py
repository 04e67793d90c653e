"""The test page: the music font's chart, with rulers for the margins and scales for a printer's offset."""

from collections.abc import Iterator

from pclprint.errors import OptionError, Warn
from pclprint.fonts import MUSIC_CODES, music_glyph
from pclprint.formats.document import Document
from pclprint.formats.table import Format
from pclprint.formats.textfile import TextFile
from pclprint.music.ifile.markup import escape
from pclprint.music.ifile.records import DEFAULT_NOTESIZE
from pclprint.music.lettering import set_text
from pclprint.options import JobOptions
from pclprint.options.paper import MEDIA, UNPRINTABLE_EDGE
from pclprint.sheet import Rule, Sheet, Stamp

_SMALLEST_PAPER = MEDIA["a5"]
_FRAME = 150  # half an inch
_CHART_MARGIN = 330
_CHART_TOP = 720
_CELL_WIDTH, _CELL_HEIGHT = 6.5, 9.5  # staff spaces
_SMALLEST_CELL = 100
_RULER_END = 300
_SCALE_END = 100
_TICK = 10
_NUMBERED_TICK = 50
_SMALL, _BODY, _HEADING = 30, 34, 47

_INSTRUCTIONS = (
    "The frame should be half an inch (12.7 mm) from each edge. The rulers count dots from the paper's edge.",
    "If it is not, fold the sheet in half both ways, and read the two scales where the creases cross them.",
    "Add the readings to the offsets above, and give the sums as --offset-x and --offset-y.",
)


class Chart(Document):
    """A document that comes from no file."""

    obeys = frozenset({"notesize"})

    def __init__(self, options: JobOptions, warn: Warn) -> None:
        super().__init__(Format("test", "the test page", "", (), ""), TextFile("test page"), options, warn)
        self.files = []

    def sheets(self) -> Iterator[Sheet]:
        return chart_sheets(self.options)


def chart_sheets(options: JobOptions) -> Iterator[Sheet]:
    """One sheet, unless the notesize is too large for that."""
    media = options.page
    if min(media.width, media.height) < _SMALLEST_PAPER.width:
        raise OptionError(f"the test page needs a page of at least {_SMALLEST_PAPER.label}")
    notesize = options.notesize or DEFAULT_NOTESIZE
    width, height = (max(round(spaces * notesize), _SMALLEST_CELL) for spaces in (_CELL_WIDTH, _CELL_HEIGHT))
    columns = (media.width - 2 * _CHART_MARGIN) // width
    per_sheet = columns * ((media.height - _CHART_TOP - _CHART_MARGIN) // height)
    codes = sorted(MUSIC_CODES)
    for first in range(0, len(codes), per_sheet):
        page = _Page(options)
        page.heading(notesize)
        page.rulers()
        for index, code in enumerate(codes[first : first + per_sheet]):
            row, column = divmod(index, columns)
            x, y = (media.width - columns * width) // 2 + column * width, _CHART_TOP + row * height
            page.outline(x, y, width + 1, height + 1, 1)
            page.text(x + 6, y + 20, str(code), _SMALL)
            page.centred_glyph(x + width // 2, y + (height + 20) // 2, code, notesize)
        yield page.sheet


class _Page:
    """Takes dots at 300 dpi, and draws at the job's scale."""

    def __init__(self, options: JobOptions) -> None:
        self.sheet = Sheet([], [], options.resolution)
        self._options, self._media, self._scale = options, options.page, options.scale

    def heading(self, notesize: int) -> None:
        options, centre = self._options, self._media.width // 2
        settings = f"Profile {options.profile}, {self._media.name} paper, {options.resolution} dpi, notesize {notesize}"
        offsets = f"offset x {options.offset_x}, y {options.offset_y}"
        self.text(centre, 420, "pclprint test page", _HEADING, anchor=0.5)
        lines = (f"{settings}, {offsets}", *_INSTRUCTIONS)
        widest = max(set_text(escape(line), _BODY, DEFAULT_NOTESIZE).width for line in lines)
        font = _BODY if widest <= self._media.width - 2 * _CHART_MARGIN else _SMALL
        for index, line in enumerate(lines):
            self.text(centre, 490 + 50 * index, line, font, anchor=0.5)

    def rulers(self) -> None:
        media = self._media
        self.outline(_FRAME, _FRAME, media.width - 2 * _FRAME, media.height - 2 * _FRAME, 2)
        for dots in range(UNPRINTABLE_EDGE + _TICK, _RULER_END + 1, _TICK):
            for x in dots, media.width - 1 - dots:
                self._tick_along_x(x, media.height // 4, dots)
            for y in dots, media.height - 1 - dots:
                self._tick_along_y(media.width // 4, y, dots)
        for dots in range(-_SCALE_END, _SCALE_END + 1, _TICK):
            self._tick_along_x(media.width // 2 + dots, _FRAME + 50, dots)
            self._tick_along_y(_FRAME + 30, media.height // 2 + dots, dots)

    def outline(self, x: int, y: int, width: int, height: int, weight: int) -> None:
        for top in y, y + height - weight:
            self._rule(x, top, width, weight)
        for left in x, x + width - weight:
            self._rule(left, y, weight, height)

    def text(self, x: int, y: int, text: str, font: int, anchor: float = 0) -> None:
        lettering = set_text(escape(text), font, DEFAULT_NOTESIZE, self._scale)
        x, y = self._dots(x) - round(anchor * lettering.width), self._dots(y)
        self.sheet.stamps.extend(Stamp(x + dx, y + dy, shape) for dx, dy, shape in lettering.stamps)

    def centred_glyph(self, x: int, y: int, code: int, notesize: int) -> None:
        glyph = music_glyph(code, notesize, self._scale)
        x, y = self._dots(x) - glyph.left - glyph.width // 2, self._dots(y) - glyph.top - glyph.height // 2
        self.sheet.stamps.append(Stamp(x, y, glyph))

    def _tick_along_x(self, x: int, y: int, reading: int) -> None:
        self._rule(x, y, 1, 16 if reading % _NUMBERED_TICK else 32)
        if reading % _NUMBERED_TICK == 0 and reading != _FRAME:  # the frame would run through that number
            self.text(x, y + 54, str(reading), _SMALL, anchor=0.5)

    def _tick_along_y(self, x: int, y: int, reading: int) -> None:
        self._rule(x, y, 16 if reading % _NUMBERED_TICK else 32, 1)
        if reading % _NUMBERED_TICK == 0:
            self.text(x + 38, y - 4 if reading % _FRAME == 0 and reading else y + 7, str(reading), _SMALL)

    def _rule(self, x: int, y: int, width: int, height: int) -> None:
        self.sheet.rules.append(Rule(self._dots(x), self._dots(y), self._dots(width) or 1, self._dots(height) or 1))

    def _dots(self, length: int) -> int:
        return round(length * self._scale)
