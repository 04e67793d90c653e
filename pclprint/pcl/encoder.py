"""One job's Sheets to PCL, a page at a time. No I/O happens here."""

from typing import NamedTuple

from pclprint.options import JobOptions
from pclprint.options.paper import UNPRINTABLE_EDGE
from pclprint.pcl import commands
from pclprint.pcl.fontstore import FontStore
from pclprint.pcl.geometry import Box
from pclprint.pcl.placement import Placer
from pclprint.pcl.plan import ROW, Plan, Planner
from pclprint.pcl.raster import raster
from pclprint.pcl.softfont import Cell
from pclprint.profiles import Profile
from pclprint.sheet import Rule, Shape, Sheet, Stamp

# The largest cell whose characters always fit one block of 32,767 bytes.
_CELL_WIDTH = 1024
_CELL_HEIGHT = 255


class EncodedPage(NamedTuple):
    data: bytes
    """The downloads that the page needs, its marks and its form feed."""
    cropped: bool
    """Whether ink was left out because the printer cannot reach it."""


class Encoder:
    """Send `start()`, then each `page()` in turn, then `end()`. A page relies on the fonts of those before it."""

    def __init__(self, options: JobOptions, profile: Profile) -> None:
        self._options = options
        self._profile = profile
        media = options.paper
        margin, edge = commands.logical_margin(media), UNPRINTABLE_EDGE
        height = min(profile.cell_height, _CELL_HEIGHT)
        cell = Cell(min(profile.cell_width, _CELL_WIDTH), height, height // 2)
        self._logical = Box(margin, 0, media.width - margin, media.height)
        self._planner = Planner(Box(edge, edge, media.width - edge, media.height - edge), self._logical, cell)
        self._fonts = FontStore(profile, cell, media.width - 2 * margin)
        self._placer = Placer(self._fonts, margin)
        self._sides = 0

    def start(self) -> bytes:
        return commands.job_setup(self._options, self._profile)

    def page(self, sheet: Sheet) -> EncodedPage:
        self._sides += 1
        plan = self._planner.plan(self._offset(sheet))
        if self._profile.soft_fonts:
            left_over = {shape: plan.characters.pop(shape) for shape in self._fonts.load(plan.characters)}
            marks = self._placer.place(plan)  # this may load spacers, so the downloads are taken after it
            data, rest = self._fonts.take_downloads() + marks, Plan(left_over, {}, False)
        else:
            data, rest = b"", plan
        cropped = plan.cropped
        if rest.characters or rest.rules:
            can_shift = self._profile.pcl_level >= 5
            mirrored = self._options.sides == "two-sided-long-edge" and self._sides % 2 == 0
            data += raster(rest, self._logical, self._profile.raster_modes, can_shift=can_shift, mirrored=mirrored)
            cropped |= not can_shift and any(self._overhangs(*uses) for uses in rest.characters.items())
        return EncodedPage(data + commands.FORM_FEED, cropped)

    def end(self) -> bytes:
        return commands.RESET

    def _offset(self, sheet: Sheet) -> Sheet:
        dx, dy = self._options.offset_x, self._options.offset_y
        if not dx and not dy:
            return sheet
        return Sheet(
            [Stamp(x + dx, y + dy, shape) for x, y, shape in sheet.stamps],
            [Rule(x + dx, y + dy, width, height) for x, y, width, height in sheet.rules],
        )

    def _overhangs(self, shape: Shape, positions: list[int]) -> bool:
        left, _, right, _ = self._logical
        return not all(left <= position % ROW + shape.left <= right - shape.width for position in positions)
