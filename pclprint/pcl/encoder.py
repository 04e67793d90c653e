"""One job's Sheets to PCL, a page at a time. No I/O happens here."""

from typing import NamedTuple

from pclprint.options import JobOptions
from pclprint.options.job import LONG_EDGE
from pclprint.options.paper import DOTS_PER_INCH, UNPRINTABLE_EDGE
from pclprint.pcl import commands, moves
from pclprint.pcl.fontstore import FontStore
from pclprint.pcl.geometry import ROW, Box
from pclprint.pcl.placement import Placer
from pclprint.pcl.plan import Planner
from pclprint.pcl.softfont import Cell
from pclprint.profiles import Profile
from pclprint.sheet import Rule, Shape, Sheet, Stamp

# At 300 dpi, a cell that holds a staff or a bar line.
_CELL_WIDTH = 3200
_CELL_HEIGHT = 2000


class EncodedPage(NamedTuple):
    data: bytes
    """The downloads that the page needs, its marks, and the command that ejects it."""
    cropped: bool
    """Whether ink was left out because the printer cannot reach it."""


class Encoder:
    """Send `start()`, then each `page()` in turn, then `end()`. A page relies on the fonts of those before it."""

    def __init__(self, options: JobOptions, profile: Profile) -> None:
        self._options = options
        self._profile = profile
        self._factor = factor = options.resolution // DOTS_PER_INCH
        width, height = options.paper.width * factor, options.paper.height * factor
        margin, edge = commands.logical_margin(options.paper) * factor, UNPRINTABLE_EDGE * factor
        tallest = min(profile.cell_height, _CELL_HEIGHT * factor)
        cell = Cell(min(profile.cell_width, _CELL_WIDTH * factor), tallest, tallest // 2, options.resolution)
        self._logical = Box(margin, 0, width - margin, height)
        self._planner = Planner(Box(edge, edge, width - edge, height - edge), self._logical, cell)
        spacers = moves.spacers(width - 2 * margin, factor)
        self._fonts = FontStore(profile, cell, spacers)
        self._placer = Placer(self._fonts, spacers, margin, options.resolution)
        self._on_back = self._by_hand = False

    def start(self) -> bytes:
        return commands.job_setup(self._options, self._profile)

    def page(self, sheet: Sheet, *, by_hand: bool = False, ends_sheet: bool = False) -> EncodedPage:
        """`by_hand` takes the paper from the manual feed from here on. `ends_sheet` leaves this front's back blank."""
        plan = self._planner.plan(self._offset(sheet))
        data = commands.MANUAL_FEED if by_hand and not self._by_hand else b""
        self._by_hand |= by_hand
        shapes, rules = plan.pictures, {}
        if self._profile.soft_fonts:
            shapes |= {shape: plan.characters.pop(shape) for shape in self._fonts.load(plan.characters)}
            marks = self._placer.place(plan)  # this may load spacers, so the downloads are taken after it
            data += self._fonts.take_downloads() + marks
        else:
            shapes, rules = shapes | plan.characters, plan.rules
        cropped = plan.cropped
        if shapes or rules:
            from pclprint.pcl.raster import Raster

            can_shift = self._profile.pcl_level >= 5
            mirrored = self._on_back and commands.binding(self._options) == LONG_EDGE
            raster = Raster(self._logical, self._options.resolution, self._profile.raster_modes)
            data += raster.encode(shapes, rules, can_shift=can_shift, mirrored=mirrored)
            cropped |= not can_shift and any(self._overhangs(*uses) for uses in shapes.items())
        self._on_back = not (self._on_back or ends_sheet)
        if not ends_sheet:
            return EncodedPage(data + commands.FORM_FEED, cropped)
        has_ink = shapes or plan.rules or plan.characters  # only a page with ink is ejected by the choice of a side
        return EncodedPage(data + (b"" if has_ink else commands.FORM_FEED) + commands.NEW_SHEET, cropped)

    def end(self) -> bytes:
        return commands.RESET

    def _offset(self, sheet: Sheet) -> Sheet:
        dx, dy = self._options.offset_x * self._factor, self._options.offset_y * self._factor
        if not dx and not dy:
            return sheet
        return Sheet(
            [Stamp(x + dx, y + dy, shape) for x, y, shape in sheet.stamps],
            [Rule(x + dx, y + dy, width, height) for x, y, width, height in sheet.rules],
        )

    def _overhangs(self, shape: Shape, positions: list[int]) -> bool:
        left, _, right, _ = self._logical
        return not all(left <= position % ROW + shape.left <= right - shape.width for position in positions)
