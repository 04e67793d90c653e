"""What a reset returns to, and what it forgets."""

from dataclasses import dataclass
from typing import NamedTuple

from pclprint.virtual.paper import DOT, INCH, PAPERS, TRAYS, Paper


class PanelSettings(NamedTuple):
    """How a printer is set up before a job comes. PJL may overrule this, and a reset restores the result."""

    line_termination: int = 0
    """As in `ESC&k#G`: with 1 a carriage return also feeds a line, with 2 a line feed also returns, with 3 both."""
    wrap: bool = False
    left_margin: int = 0
    """In columns."""
    wide_a4: bool = False
    paper: Paper = PAPERS[2]
    custom_width: int = 0
    custom_height: int = 0
    landscape: bool = False
    duplex: bool = False
    short_edge: bool = False
    tray: str = TRAYS[7]
    manual_feed: bool = False
    copies: int = 1
    """Of each page."""
    quantity: int = 1
    """Copies of the whole job."""
    form_lines: int = 0
    """Lines to a page. 0 leaves them six to the inch."""
    resolution: int = 300
    edge_to_edge: bool = False
    symbol_set: str = "10U"
    font_number: int = 0
    pitch: float = 10
    height: float = 12


@dataclass(slots=True)
class Settings:
    """Distances are in centipoints. HMI and VMI, the motion indexes, are a column's width and a line's height."""

    unit: int = DOT
    left_margin: int = 0
    right_margin: int = 0
    top_margin: int = 0
    text_length: int = 0
    hmi: int = INCH // 10
    vmi: int = INCH // 6
    perforation_skip: bool = True
    wrap: bool = False
    line_termination: int = 0
    direction: int = 0
    """Quarter turns anticlockwise, on top of the orientation."""
    font_id: int = 0
    character_code: int = 0
    fonts: tuple[int | None, int | None] = (None, None)
    """The IDs of the primary and secondary fonts. None is an internal font."""
    shift: int = 0
    rule_width: int = 0
    rule_height: int = 0
    raster_resolution: int = 75
    raster_mode: int = 0
    raster_follows_page: bool = False
    raster_width: int | None = None
    raster_height: int | None = None
