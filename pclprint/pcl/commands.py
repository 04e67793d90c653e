"""The PCL commands that we send, by name. Those with `%d` take numbers."""

from pclprint.options import JobOptions
from pclprint.options.paper import Media
from pclprint.profiles import Profile

RESET = b"\x1bE"
FORM_FEED = b"\f"
CARRIAGE_RETURN = b"\r"
LINE_FEED = b"\n"
SHIFT_IN = b"\x0f"
SHIFT_OUT = b"\x0e"

MOVE_TO = b"\x1b*p%dx%dY"
MOVE_DOWN = b"\x1b*p+%dY"
SHIFT_PAGE = b"\x1b&l%dU"  # in decipoints

FILL = b"\x1b*c0P"
FILL_WIDTH = b"\x1b*c%da0P"
FILL_HEIGHT = b"\x1b*c%db0P"
FILL_SIZE = b"\x1b*c%da%db0P"

FONT_ID = b"\x1b*c%dD"
FONT_HEADER = b"\x1b)s%dW"
DELETE_FONT = b"\x1b*c%dd2F"
CHARACTER_CODE = b"\x1b*c%dE"
CHARACTER = b"\x1b(s%dW"
PRIMARY_FONT = b"\x1b(%dX"
SECONDARY_FONT = b"\x1b)%dX"

RASTER_300_DPI = b"\x1b*t300R"
RASTER_START = b"\x1b*r1A"
RASTER_MODE = b"\x1b*b%dM"
RASTER_ROW = b"\x1b*b%dW"
RASTER_END = b"\x1b*rB"

_TRAY = {"main": 1, "manual": 2, "lower": 4, "large-capacity": 5}
_SIDES = {"one-sided": 0, "two-sided-long-edge": 1, "two-sided-short-edge": 2}


def logical_margin(media: Media) -> int:
    """Dots between the paper's side and the logical page, which the cursor, rules and rasters cannot leave."""
    return 71 if media.name in ("a4", "a3") else 75


def job_setup(options: JobOptions, profile: Profile) -> bytes:
    """State everything that a printer's panel could otherwise decide, its number of copies above all."""
    setup = [RESET, b"\x1b&l1X"]
    if options.duplex or profile.pcl_level >= 5:
        setup.append(b"\x1b&l%dS" % _SIDES[options.sides])
    if options.tray in _TRAY:
        setup.append(b"\x1b&l%dH" % _TRAY[options.tray])
    setup.append(b"\x1b&l%dA" % options.paper.pcl)
    # Upright, no perforation skip, y counted from the paper's edge, and a line feed of one dot (0.16/48 inch).
    setup.append(b"\x1b&l0o0l0e0.16C")
    return b"".join(setup)
