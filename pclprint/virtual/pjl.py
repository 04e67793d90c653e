"""The PJL commands that change pages.

Settings lie in three layers: the panel's, the defaults that `DEFAULT` makes of those, and the current ones that `SET`
makes of the defaults, until the job ends. A variable or a command that is not known here is ignored, as by a printer.
"""

import re
from collections.abc import Callable, Mapping
from typing import Any

from pclprint import limits
from pclprint.errors import LimitError
from pclprint.virtual.events import FaultCode
from pclprint.virtual.fonts.symbols import pjl_symbol_set
from pclprint.virtual.journal import EVERY_PAGE, Journal
from pclprint.virtual.paper import CUSTOM_SIDE, DECIPOINT, PAPERS, Paper, tray_name
from pclprint.virtual.settings import PanelSettings

_FLAGS = re.ASCII | re.IGNORECASE
_VERB = re.compile(r"@PJL\s+(\w+)", _FLAGS)
_ASSIGNMENT = re.compile(r"@PJL\s+\w+\s+(?:LPARM\s*:\s*(\w+)\s+)?(\w+)\s*(?:=\s*(.*?))?\s*", _FLAGS)
_QUOTED = re.compile(r'"[^"]*"')
_PAGE_BOUND = re.compile(r"\b(START|END)\s*=\s*(\S*)", _FLAGS)
_NUMBER = re.compile(r"\+?\d{1,12}(\.\d*)?", _FLAGS)

_Reader = Callable[[str], Any]
"""Gives what a value in small letters stands for, or None."""


def checked_copies(copies: int) -> int:
    if copies > limits.COPIES:
        raise LimitError(f"the PCL job asks for {copies} copies; the most is {limits.COPIES}")
    return copies


def _number(least: float, most: float, convert: Callable[[float], Any] = int) -> _Reader:
    return lambda text: convert(float(text)) if _NUMBER.fullmatch(text) and least <= float(text) <= most else None


_SWITCH = {"on": True, "off": False}.get
_ANSWER = {"yes": True, "no": False, "on": True, "off": False}.get
_COPIES = _number(1, 1e12, lambda copies: checked_copies(int(copies)))
_SIDE = _number(CUSTOM_SIDE[0] / DECIPOINT, CUSTOM_SIDE[-1] / DECIPOINT, lambda length: int(length) * DECIPOINT)
_PAPERS = {paper.name: paper for paper in PAPERS.values()} | {
    "11x17": PAPERS[6],
    "tabloid": PAPERS[6],
    "b4": PAPERS[46],
    "custom": Paper("custom", 0, 0),
}
_SOURCES = {"tray1": 4, "tray2": 1, "tray3": 5, "tray4": 8, "manualfeed": 2, "envelopefeeder": 6}

_VARIABLES: Mapping[str, tuple[str, _Reader]] = {
    "BINDING": ("short_edge", {"longedge": False, "shortedge": True}.get),
    "COPIES": ("copies", _COPIES),
    "DUPLEX": ("duplex", _SWITCH),
    "EDGETOEDGE": ("edge_to_edge", _ANSWER),
    "FONTNUMBER": ("font_number", _number(0, 999)),
    "FORMLINES": ("form_lines", _number(5, 128)),
    "LINETERMINATION": ("line_termination", _number(0, 3)),
    "MANUALFEED": ("manual_feed", _SWITCH),
    "MEDIASOURCE": ("tray", lambda name: tray_name(_SOURCES.get(name, 7))),
    "ORIENTATION": ("landscape", {"portrait": False, "landscape": True}.get),
    "PAPER": ("paper", _PAPERS.get),
    "PAPERLENGTH": ("custom_height", _SIDE),
    "PAPERWIDTH": ("custom_width", _SIDE),
    "PITCH": ("pitch", _number(0.44, 99.99, float)),
    "PTSIZE": ("height", _number(4, 999.75, float)),
    "QTY": ("quantity", _COPIES),
    "RESOLUTION": ("resolution", _number(75, 4800)),
    "SYMSET": ("symbol_set", lambda name: pjl_symbol_set(name) or PanelSettings().symbol_set),
    "WIDEA4": ("wide_a4", _ANSWER),
}
"""The field of `PanelSettings` that each sets."""


class Pjl:
    def __init__(self, journal: Journal, panel: PanelSettings) -> None:
        self._journal = journal
        self.current = self._defaults = self._panel = panel
        self._depth = 0

    def exit_language(self) -> None:
        if not self._depth:
            self.end_job()

    def end_job(self) -> None:
        self._journal.end_job()
        self.current = self._defaults

    def obey(self, line: str) -> None:
        match verb[1].upper() if (verb := _VERB.match(line)) else "":
            case "JOB":
                self._journal.end_job()
                self._depth += 1
                self.current = self._defaults
                self._choose_pages(line)
            case "EOJ":
                self._depth = max(self._depth - 1, 0)
                self.end_job()
            case "RESET":
                self.current = self._defaults
            case "INITIALIZE":
                self.current = self._defaults = self._panel
            case "SET":
                self.current = self.current._replace(**self._assignment(line))
            case "DEFAULT":
                self._defaults = self._defaults._replace(**self._assignment(line))

    def _assignment(self, line: str) -> dict[str, Any]:
        found = _ASSIGNMENT.fullmatch(line)
        if not found or (found[1] or "PCL").upper() != "PCL" or found[2].upper() not in _VARIABLES:
            return {}
        field, read = _VARIABLES[found[2].upper()]
        if (value := read((found[3] or "").lower())) is None:
            self._journal.report(FaultCode.PJL, f"PJL's {found[2]} cannot be {found[3] or ''!r}, so it is left alone")
            return {}
        return {field: value}

    def _choose_pages(self, line: str) -> None:
        bounds = {"START": EVERY_PAGE[0], "END": EVERY_PAGE[-1]}
        for name, text in _PAGE_BOUND.findall(_QUOTED.sub("", line)):
            if page := _number(1, EVERY_PAGE[-1])(text):
                bounds[name.upper()] = page
            else:
                self._journal.report(FaultCode.PJL, f"the PJL job's {name} cannot be {text!r}, so it is ignored")
        self._journal.wanted = range(bounds["START"], bounds["END"] + 1)
