"""The PCL commands that we send, by name. Those with `%d` take numbers."""

from pclprint.options import JobOptions
from pclprint.options.job import LONG_EDGE, ONE_SIDED, SHORT_EDGE
from pclprint.options.paper import CUSTOM_PCL, DOTS_PER_INCH, Media
from pclprint.profiles import Profile

RESET = b"\x1bE"
FORM_FEED = b"\f"
NEW_SHEET = b"\x1b&a1G"  # ejects the page, and goes on at the front of the next sheet
CARRIAGE_RETURN = b"\r"
LINE_FEED = b"\n"
HALF_LINE_FEED = b"\x1b="
SHIFT_IN = b"\x0f"
SHIFT_OUT = b"\x0e"

MOVE_TO = b"\x1b*p%dx%dY"
MOVE_DOWN = b"\x1b*p+%dY"
LINE_SPACING = b"\x1b&l%.2fC"
SHIFT_PAGE = b"\x1b&l%dU"  # in decipoints

FONT_ID = b"\x1b*c%dD"
FONT_HEADER = b"\x1b)s%dW"
DELETE_FONT = b"\x1b*c%dd2F"
CHARACTER_CODE = b"\x1b*c%dE"
CHARACTER = b"\x1b(s%dW"
SECONDARY_FONT = b"\x1b)%dX"

RASTER_RESOLUTION = b"\x1b*t%dR"
RASTER_START = b"\x1b*r1A"
RASTER_MODE = b"\x1b*b%dM"
RASTER_ROW = b"\x1b*b%dW"
RASTER_END = b"\x1b*rB"

_SOURCE = b"\x1b&l%dH"
_SOURCES = {"main": 1, "manual": 2, "lower": 4, "large-capacity": 5}
_SIDES = {ONE_SIDED: 0, LONG_EDGE: 1, SHORT_EDGE: 2}
DECIPOINTS_PER_INCH = 720
_LINES_PER_INCH = 48  # the unit of line spacing

MANUAL_FEED = _SOURCE % _SOURCES["manual"]


def primary_font(number: int) -> bytes:
    return b"\x1b(%dX" % number if number else b"\x1b(X"  # a missing value is 0


def in_font(number: int, download: bytes) -> bytes:
    """A character's download, with its font's ID in the same sequence as its code."""
    return b"\x1b*c%dd" % number + download.removeprefix(b"\x1b*c")


def line_spacing(dots: int, resolution: int) -> bytes:
    return LINE_SPACING % (dots * _LINES_PER_INCH / resolution)


def fill(size: tuple[int, int], last_size: tuple[int, int]) -> bytes:
    """A black rule. The printer remembers the width and the height of the last."""
    width, height = (b"%d%c" % it[:2] if it[0] != it[2] else b"" for it in zip(size, b"ab", last_size, strict=True))
    return b"\x1b*c%b%bP" % (width, height)


def logical_margin(media: Media) -> int:
    """Dots at 300 dpi from the paper's side to the logical page, which the cursor, rules and rasters cannot leave."""
    return 71 if media.pcl != CUSTOM_PCL and media.ipp.endswith("mm") else 75


def binding(options: JobOptions) -> str:
    """The `sides` that the printer is set to. A booklet's fold runs parallel to the paper's short edge."""
    if not options.duplex:
        return ONE_SIDED
    return SHORT_EDGE if options.booklet else options.sides


def job_setup(options: JobOptions, profile: Profile) -> bytes:
    """State everything that a printer's panel could otherwise decide: a reset restores the panel's settings."""
    setup = [RESET, b"\x1b&l1X"]
    if options.duplex or profile.pcl_level >= 5:
        setup.append(b"\x1b&l%dS" % _SIDES[binding(options)])
    if options.tray != "auto":
        setup.append(_SOURCE % _paper_source(options.tray, profile))
    paper = options.paper
    if paper.pcl == CUSTOM_PCL:
        width, length = (round(dots * DECIPOINTS_PER_INCH / DOTS_PER_INCH) for dots in (paper.width, paper.height))
        setup.append(b"\x1b&f%di%dJ" % (width, length))
    setup.append(b"\x1b&l%dA" % paper.pcl)
    if options.resolution != DOTS_PER_INCH:
        setup.append(b"\x1b&u%dD" % options.resolution)
    # Upright, no perforation skip, y counted from the paper's edge, and a line feed of one dot.
    setup.append(b"\x1b&l0o0l0e%.2fC" % (_LINES_PER_INCH / options.resolution))
    # A line feed and a carriage return each do only their own work, lines do not wrap, and there are no margins.
    setup.append(b"\x1b&k0G\x1b&s1C\x1b9")
    return b"".join(setup)


def _paper_source(tray: str, profile: Profile) -> int:
    if tray.isdigit():
        return profile.trays[int(tray) - 1]
    if tray == "lower" and _SOURCES["main"] in profile.trays[:-1]:  # PCL's own "lower" is mostly the multipurpose tray
        return profile.trays[profile.trays.index(_SOURCES["main"]) + 1]
    return _SOURCES[tray]
