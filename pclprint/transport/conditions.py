"""PJL status codes, as states and as IPP's printer-state-reasons."""

from typing import NamedTuple

IDLE, PROCESSING, STOPPED, UNKNOWN = "idle", "processing", "stopped", "unknown"
WAITING = "connecting-to-device"

WORDS = {
    "media-empty": "out of paper",
    "media-low": "a tray is empty",
    "media-jam": "paper jam",
    "door-open": "door open",
    "offline": "offline",
    "output-area-full": "output tray full",
    "toner-low": "toner low",
    "toner-empty": "no toner",
    "timed-out": "not taking data",
    WAITING: "busy with another job from this machine",
    "other": "needs attention (see its panel)",
}


class Meaning(NamedTuple):
    state: str
    condition: str = ""


# The first range that holds a code gives its meaning. Codes in none, such as PJL's own errors, change nothing.
_CODES = (
    (10001, 10001, Meaning(IDLE)),
    (10002, 10002, Meaning(STOPPED, "offline")),
    (10006, 10006, Meaning(IDLE, "toner-low")),
    (10000, 10999, Meaning(PROCESSING)),
    (11000, 11999, Meaning(IDLE, "media-low")),
    (12000, 12999, Meaning(IDLE)),
    (30000, 30999, Meaning(PROCESSING)),
    (35078, 35078, Meaning(IDLE)),  # asleep
    (35000, 35999, Meaning(PROCESSING, "other")),
    (40000, 40000, Meaning(IDLE)),  # asleep; working Brother printers say this
    (40010, 40010, Meaning(STOPPED, "toner-empty")),
    (40019, 40019, Meaning(STOPPED, "output-area-full")),
    (40021, 40021, Meaning(STOPPED, "door-open")),
    (40022, 40022, Meaning(STOPPED, "media-jam")),
    (40038, 40038, Meaning(PROCESSING, "toner-low")),
    (40079, 40079, Meaning(STOPPED, "offline")),
    (41000, 41999, Meaning(STOPPED, "media-empty")),
    (42000, 42999, Meaning(STOPPED, "media-jam")),
    (44000, 44999, Meaning(STOPPED, "media-jam")),
    (40000, 59999, Meaning(STOPPED, "other")),
)

SPOILT_PAGE = {
    30016: "the printer ran out of memory, so a page may be incomplete; try --profile laserjet3",
    30017: "a page was too complex for the printer and may be incomplete; turn its page protection on",
    30018: "the printer lost data on the line, so a page may be wrong; check baud, parity and flow",
}


def meaning(code: int, *, online: bool = True) -> Meaning | None:
    found = next((found for first, last, found in _CODES if first <= code <= last), None)
    if found and not online and found.state != STOPPED and code not in (35078, 40000):
        return Meaning(STOPPED, "offline" if found.state == IDLE else found.condition or "offline")
    return found
