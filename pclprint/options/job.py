"""The options of one job: their declarations, and the page that follows from them."""

from dataclasses import dataclass, fields
from typing import NamedTuple

from pclprint import limits
from pclprint.errors import OptionError
from pclprint.options import values
from pclprint.options.declaration import Choice, Option, option
from pclprint.options.paper import DOTS_PER_INCH, MEDIA, UNPRINTABLE_EDGE, Media, media_named

ONE_SIDED, LONG_EDGE, SHORT_EDGE = "one-sided", "two-sided-long-edge", "two-sided-short-edge"
TRAY_NUMBERS = range(1, 7)

_OFFSETS = range(-limits.OFFSET, limits.OFFSET + 1)
_PAPERS = {name: Choice(it.label, it.ipp, it.ppd, ("-".join(it.ipp.split("_")[:2]),)) for name, it in MEDIA.items()}
_SIDES = {
    ONE_SIDED: Choice("One-sided", ppd="None"),
    LONG_EDGE: Choice("Two-sided, long edge", ppd="DuplexNoTumble"),
    SHORT_EDGE: Choice("Two-sided, short edge", ppd="DuplexTumble"),
}
_TRAYS = {
    "auto": Choice("Automatic", ppd="Auto"),
    "main": Choice("Main tray", ppd="Upper"),
    "manual": Choice("Manual feed", ppd="Manual"),
    "lower": Choice("Lower tray", "bottom", "Lower"),
    "large-capacity": Choice("Large-capacity tray", ppd="LargeCapacity"),
} | {f"{n}": Choice(f"Tray {n}", f"tray-{n}", f"Tray{n}", (f"tray {n}",)) for n in TRAY_NUMBERS}
_ORIENTATIONS = {"portrait": Choice("Portrait", 3), "landscape": Choice("Landscape", 4)}
_RESOLUTIONS = {dpi: Choice(f"{dpi} dpi", ppd=f"{dpi}dpi", also=(f"{dpi}x{dpi}dpi",)) for dpi in (300, 600)}
_USUAL_NOTESIZES = {size: Choice(f"{size}") for size in (6, 14, 16, 18, 21)}


class Grid(NamedTuple):
    """How pages share a side: in columns and rows, as the reader holds an upright job."""

    columns: int
    rows: int

    @property
    def turns_paper(self) -> bool:
        return self.columns != self.rows


GRIDS = {1: Grid(1, 1), 2: Grid(2, 1), 4: Grid(2, 2), 6: Grid(3, 2), 9: Grid(3, 3), 16: Grid(4, 4)}


@dataclass(frozen=True, kw_only=True)
class JobOptions:
    """How to print. Every value is a plain number, truth or string, so that options can be stored as JSON or TOML."""

    copies: int = option(1, "Copies", "Copies of the whole job.", bounds=range(1, limits.COPIES + 1), ipp="copies")
    collate: bool = option(True, "Collate", "Print each copy whole, not each sheet several times.", ppd="Collate")
    pages: str = option(
        "", "Pages", "Pages to print, such as 1-3,7,10-.", metavar="RANGES", check=values.page_ranges, ipp="page-ranges"
    )
    page_set: str = option(
        "all",
        "Odd or even",
        "Print only the odd or the even sides.",
        choices={"all": Choice("All sides"), "odd": Choice("Odd sides"), "even": Choice("Even sides")},
    )
    output_order: str = option(
        "normal",
        "Order",
        "Print the last sheet first, or not.",
        choices={"normal": Choice("First sheet first", ppd="Normal"), "reverse": Choice("Last first", ppd="Reverse")},
        ppd="OutputOrder",
    )
    media: str = option(
        "letter",
        "Paper",
        "The paper in the printer, by name or by measures such as 240x320mm.",
        metavar="PAPER",
        choices=_PAPERS,
        check=media_named,
        ipp="media",
        ppd="PageSize",
    )
    orientation: str = option(
        "portrait", "Orientation", "Which way up a page is.", choices=_ORIENTATIONS, ipp="orientation-requested"
    )
    sides: str = option(ONE_SIDED, "Sides", "Print on one side or both.", choices=_SIDES, ipp="sides", ppd="Duplex")
    manual_duplex: bool = option(
        False, "Two passes", "With no duplex unit: print the fronts, then the backs from the manual feed."
    )
    booklet: bool = option(False, "Booklet", "Two pages a side, in folding order.")
    number_up: int = option(
        1,
        "Pages a side",
        "Reduce pages to fit several on a side.",
        choices={n: Choice(f"{n}") for n in GRIDS},
        ipp="number-up",
    )
    fit: bool = option(False, "Fit to paper", "Scale pages of a fixed size to the paper.", of_content=True)
    tray: str = option(
        "auto",
        "Tray",
        "The paper source, by name or printed number.",
        choices=_TRAYS,
        ipp="media-source",
        ppd="InputSlot",
    )
    resolution: int = option(
        DOTS_PER_INCH,
        "Resolution",
        "Dots to the inch.",
        choices=_RESOLUTIONS,
        ipp="printer-resolution",
        ppd="Resolution",
    )
    profile: str = option("pcl5", "Printer profile", "pcl5, laserjet3, laserjet2, raster, or your own.", metavar="NAME")
    offset_x: int = option(0, "Offset right", "Move everything right; see testpage.", metavar="DOTS", bounds=_OFFSETS)
    offset_y: int = option(0, "Offset down", "Move everything down.", metavar="DOTS", bounds=_OFFSETS)
    notesize: int | None = option(
        None,
        "Notesize",
        "Dots between staff lines, at 300 to the inch.",
        choices=_USUAL_NOTESIZES,
        bounds=limits.NOTESIZES,
        of_content=True,
    )
    group: str = option("score", "Group", "MuseData: the group of parts.", metavar="NAME", of_content=True)
    part: str = option("", "Part", "One part, by number or name.", metavar="PART", of_content=True)
    set: str = option(
        "", "Set", 'The score and parts: all, or as in "score=1,violin 1=4".', metavar="SET", check=values.set_counts
    )
    page_turns: bool = option(True, "Page turns", "Put a part's page turns at rests.")
    transpose: str = option(
        "",
        "Transpose",
        "By an interval, such as M2 or -m3.",
        metavar="INTERVAL",
        check=values.interval,
        of_content=True,
    )
    format: str = option("", "Input format", "The files' format, where their content cannot tell.", metavar="NAME")

    def __post_init__(self) -> None:
        for name, declared in OPTIONS.items():
            declared.validate(getattr(self, name))
        if self.set and self.part:
            raise OptionError("part and set cannot be given together; name the part in the set")
        if self.booklet and self.number_up > 1:
            raise OptionError("booklet and number_up cannot be given together; a booklet has two pages a side")

    @property
    def two_sided(self) -> bool:
        """Whether sides come in pairs, as the front and back of a sheet."""
        return self.sides != ONE_SIDED or self.booklet or self.manual_duplex

    @property
    def duplex(self) -> bool:
        """Whether the printer turns the sheets itself."""
        return self.two_sided and not self.manual_duplex and not (self.booklet and self.page_set != "all")

    @property
    def paper(self) -> Media:
        return media_named(self.media)

    @property
    def page(self) -> Media:
        """What the music is laid out for, in dots at 300 dpi: the paper, or half of it in a booklet, right way up."""
        page = self.paper
        if self.booklet:
            page = page._replace(name=f"folded {page.name}", width=page.height // 2, height=page.width)
        return page.turned() if self.orientation == "landscape" else page

    @property
    def reduction(self) -> float:
        """The size at which `page` is printed, so that `number_up` of them fit a side."""
        if self.number_up == 1:
            return 1
        grid, paper = GRIDS[self.number_up], self.paper
        held = paper.turned() if grid.turns_paper else paper
        width, height = held.width - 2 * UNPRINTABLE_EDGE, held.height - 2 * UNPRINTABLE_EDGE
        return min(width / grid.columns / paper.width, height / grid.rows / paper.height)

    @property
    def scale(self) -> float:
        """A Sheet's dots to each dot of `page`."""
        return self.reduction * self.resolution / DOTS_PER_INCH

    def page_ranges(self) -> list[range]:
        return values.page_ranges(self.pages)


OPTIONS: dict[str, Option] = {it.name: it.metadata["option"]._replace(name=it.name) for it in fields(JobOptions)}
