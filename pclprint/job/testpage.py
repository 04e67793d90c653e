"""The test page: the music font's chart, with rulers for the margins and scales for a printer's offset."""

from collections.abc import Iterator

from pclprint.errors import Warn
from pclprint.fonts import MUSIC_CODES, music_glyph
from pclprint.formats.document import Document
from pclprint.formats.table import Format
from pclprint.formats.textfile import TextFile
from pclprint.music.ifile.markup import escape
from pclprint.music.ifile.records import DEFAULT_NOTESIZE
from pclprint.music.lettering import set_text
from pclprint.options import JobOptions
from pclprint.options.paper import UNPRINTABLE_EDGE, Media
from pclprint.sheet import Rule, Sheet, Stamp

_FRAME = 150  # half an inch
_CHART_MARGIN = 330
_CHART_TOP = 720
_CELL_WIDTH, _CELL_HEIGHT = 6.5, 9.5  # staff spaces
_SMALLEST_CELL = 100
_RULER_END = 300
_SCALE_REACH = 100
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
    media = options.paper
    notesize = options.notesize or DEFAULT_NOTESIZE
    width, height = (max(round(spaces * notesize), _SMALLEST_CELL) for spaces in (_CELL_WIDTH, _CELL_HEIGHT))
    columns = (media.width - 2 * _CHART_MARGIN) // width
    per_sheet = columns * ((media.height - _CHART_TOP - _CHART_MARGIN) // height)
    codes = sorted(MUSIC_CODES)
    for first in range(0, len(codes), per_sheet):
        sheet = Sheet([], [])
        _heading(sheet, media, options, notesize)
        _rulers(sheet, media)
        for index, code in enumerate(codes[first : first + per_sheet]):
            row, column = divmod(index, columns)
            x, y = (media.width - columns * width) // 2 + column * width, _CHART_TOP + row * height
            sheet.rules.extend(_outline(x, y, width + 1, height + 1, 1))
            _text(sheet, x + 6, y + 20, str(code), _SMALL)
            glyph = music_glyph(code, notesize)
            centre_x, centre_y = x + width // 2, y + (height + 20) // 2
            sheet.stamps.append(
                Stamp(centre_x - glyph.left - glyph.width // 2, centre_y - glyph.top - glyph.height // 2, glyph)
            )
        yield sheet


def _heading(sheet: Sheet, media: Media, options: JobOptions, notesize: int) -> None:
    centre = media.width // 2
    settings = f"Profile {options.profile}, {media.name} paper, notesize {notesize}"
    offsets = f"offset x {options.offset_x}, y {options.offset_y}"
    _text(sheet, centre, 420, "pclprint test page", _HEADING, anchor=0.5)
    for index, line in enumerate((f"{settings}, {offsets}", *_INSTRUCTIONS)):
        _text(sheet, centre, 490 + 50 * index, line, _BODY, anchor=0.5)


def _rulers(sheet: Sheet, media: Media) -> None:
    sheet.rules.extend(_outline(_FRAME, _FRAME, media.width - 2 * _FRAME, media.height - 2 * _FRAME, 2))
    for dots in range(UNPRINTABLE_EDGE + _TICK, _RULER_END + 1, _TICK):
        for x in dots, media.width - 1 - dots:
            _tick_along_x(sheet, x, media.height // 4, dots)
        for y in dots, media.height - 1 - dots:
            _tick_along_y(sheet, media.width // 4, y, dots)
    for dots in range(-_SCALE_REACH, _SCALE_REACH + 1, _TICK):
        _tick_along_x(sheet, media.width // 2 + dots, _FRAME + 50, dots)
        _tick_along_y(sheet, _FRAME + 30, media.height // 2 + dots, dots)


def _tick_along_x(sheet: Sheet, x: int, y: int, reading: int) -> None:
    sheet.rules.append(Rule(x, y, 1, 16 if reading % _NUMBERED_TICK else 32))
    if reading % _NUMBERED_TICK == 0 and reading != _FRAME:  # the frame would run through that number
        _text(sheet, x, y + 54, str(reading), _SMALL, anchor=0.5)


def _tick_along_y(sheet: Sheet, x: int, y: int, reading: int) -> None:
    sheet.rules.append(Rule(x, y, 16 if reading % _NUMBERED_TICK else 32, 1))
    if reading % _NUMBERED_TICK == 0:
        _text(sheet, x + 38, y - 4 if reading % _FRAME == 0 and reading else y + 7, str(reading), _SMALL)


def _outline(x: int, y: int, width: int, height: int, weight: int) -> list[Rule]:
    across = [Rule(x, top, width, weight) for top in (y, y + height - weight)]
    return across + [Rule(left, y, weight, height) for left in (x, x + width - weight)]


def _text(sheet: Sheet, x: int, y: int, text: str, font: int, anchor: float = 0) -> None:
    lettering = set_text(escape(text), font, DEFAULT_NOTESIZE)
    x -= round(anchor * lettering.width)
    sheet.stamps.extend(Stamp(x + dx, y + dy, shape) for dx, dy, shape in lettering.stamps)
