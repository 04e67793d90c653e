"""What a reset returns to, and what it forgets."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from pclprint.virtual.canvas import DEFAULT_OPERATION
from pclprint.virtual.events import FaultCode
from pclprint.virtual.fonts.model import Font, Traits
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


class Selection(NamedTuple):
    """A font, and the traits that the job asked for."""

    traits: Traits
    font: Font
    fault: tuple[FaultCode, str] | None = None
    """What is wrong if anything is printed in it."""


class Ink(NamedTuple):
    """The current pattern, and how it meets the page."""

    kind: int = 0
    pattern_id: int = 0
    opaque_source: bool = False
    opaque_pattern: bool = False
    operation: int = DEFAULT_OPERATION
    is_black: bool = True
    """Whether all that comes to adding black."""

    def changed(self, **fields: Any) -> "Ink":
        ink = self._replace(**fields)
        return ink._replace(is_black=not ink.kind and not ink.opaque_source and ink.operation == DEFAULT_OPERATION)


_BLACK = Ink()


@dataclass(slots=True)
class Settings:
    """What a macro that is called leaves as it found. Distances are in centipoints.

    HMI and VMI, the motion indexes, are a column's width and a line's height.
    """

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
    fonts: tuple[Selection, ...] = ()
    """The primary and the secondary."""
    shift: int = 0
    """Which of them prints."""
    underline: int | None = None
    wide_codes: bool = False
    macro_id: int = 0
    ink: Ink = _BLACK
    pattern_id: int = 0
    pattern_reference: tuple[int, int] | None = None
    """On the paper. None is the logical page's corner."""
    pattern_turns: bool = True
    """Whether patterns turn with the print direction."""
    rule_shrinks: int = 0
    """Dots by which a rule is smaller."""
    rule_width: int = 0
    rule_height: int = 0
    raster_resolution: int = 75
    raster_resolution_asked: int = 75
    raster_mode: int = 0
    raster_mode_asked: int = 0
    raster_colour: bool = False
    raster_follows_page: bool = False
    raster_width: int | None = None
    raster_height: int | None = None
