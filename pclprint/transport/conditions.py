"""PJL status codes, as states and as IPP's printer-state-reasons."""

from collections.abc import Mapping
from typing import NamedTuple

from pclprint.transport.outcome import Condition, Listener

IDLE, PROCESSING, STOPPED, UNKNOWN = "idle", "processing", "stopped", "unknown"
WAITING, STALLED = "connecting-to-device", "timed-out"

STALL_SECONDS = 10.0
"""A printer that takes nothing for this long, and gives no reason, is reported as stalled. The wait goes on."""

WORDS = {
    "media-empty": "out of paper",
    "media-low": "a tray is empty",
    "media-jam": "paper jam",
    "door-open": "door open",
    "offline": "offline",
    "output-area-full": "output tray full",
    "toner-low": "toner low",
    "toner-empty": "no toner",
    STALLED: "not taking data",
    WAITING: "waiting to connect",
    "other": "needs attention (see its panel)",
}
MERE_WARNINGS = ("media-low", "toner-low")
"""Printing goes on in spite of these."""
_WHEN_OFFLINE = {"": "offline", "toner-low": "offline", "media-low": "media-empty"}


class Meaning(NamedTuple):
    state: str
    condition: str = ""
    detail: str = ""


# The first range that holds a code gives its meaning.
_CODES = (
    (10001, 10001, Meaning(IDLE)),
    (10002, 10002, Meaning(STOPPED, "offline")),
    (10006, 10006, Meaning(IDLE, "toner-low")),
    (10200, 10200, Meaning(IDLE, "toner-low")),
    (10209, 10209, Meaning(IDLE, "toner-low")),
    (10401, 10401, Meaning(IDLE)),
    (10403, 10403, Meaning(IDLE)),
    (10000, 10999, Meaning(PROCESSING)),
    (11000, 11999, Meaning(IDLE, "media-low")),
    (12000, 12999, Meaning(IDLE)),
    (15000, 15999, Meaning(STOPPED, "output-area-full")),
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
    (40600, 40600, Meaning(STOPPED, "toner-empty")),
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

_PJL_ERRORS = range(20000, 28000)
_ASLEEP = (35078, 40000)

# 41xyy and 11xyy name tray x and paper yy.
_TRAYS = {0: "tray 1", 1: "the manual feed", 2: "tray 2", 3: "tray 3", 4: "the envelope feeder", 5: "tray 4"}
_PAPERS = {
    2: "Letter",
    3: "Legal",
    4: "A4",
    5: "Executive",
    6: "Ledger",
    7: "A3",
    12: "B4",
    13: "B5",
    15: "paper of the custom size",
    18: "A5",
}


def meaning(code: int, *, online: bool | None = None) -> Meaning | None:
    """None if the code says nothing of the printer's state. `online` is None if the printer did not say."""
    found = next((found for first, last, found in _CODES if first <= code <= last), None)
    if found is None:
        if online is False:
            return Meaning(STOPPED, "other", f"it is offline, with status code {code}" if code else "it is offline")
        return Meaning(PROCESSING) if online and code and code not in _PJL_ERRORS else None
    if code // 1000 in (11, 41):
        tray, paper = divmod(code % 1000, 100)
        place = f" in {_TRAYS[tray]}" if tray in _TRAYS else ""
        found = found._replace(detail=f"load {_PAPERS.get(paper, 'paper')}{place}")
    if online is False and found.state != STOPPED and code not in _ASLEEP:
        condition = _WHEN_OFFLINE.get(found.condition, found.condition)
        return Meaning(STOPPED, condition, found.detail or WORDS["toner-low"] * (found.condition == "toner-low"))
    return found


def in_words(name: str, detail: str = "") -> str:
    words = WORDS.get(name, name)
    return f"{words}: {detail}" if detail else words


class Conditions:
    """Tells a listener when each begins and ends."""

    def __init__(self, on_event: Listener) -> None:
        self._on_event = on_event
        self._active: dict[str, str] = {}

    def set(self, active: Mapping[str, str]) -> None:
        """Each name has its detail."""
        before, self._active = self._active, dict(active)
        for name in sorted(before.keys() - active.keys()):
            self._on_event(Condition(name, False))
        for name, detail in sorted(active.items() - before.items()):
            self._on_event(Condition(name, True, detail))
