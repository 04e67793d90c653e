"""A job in words, command by command, with the pages and faults that each gives rise to."""

import tomllib
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from pclprint.errors import printable
from pclprint.profiles import Profile, load_profile
from pclprint.virtual.events import Event, Fault, PrintedPage
from pclprint.virtual.fonts.resident import FACES
from pclprint.virtual.fonts.symbols import set_title
from pclprint.virtual.interpreter import Interpreter
from pclprint.virtual.paper import CUSTOM, ORIENTATIONS, PAPERS, SIDES, TRAYS
from pclprint.virtual.scanner import EXIT, FOREIGN, MALFORMED, PJL, TEXT, Command, Scanner

_FORM_WIDTH = 16
_LONGEST_TEXT = 64
"""Bytes on one line."""
_CONTROLS = {
    8: ("BS", "backspace"),
    9: ("HT", "tab"),
    10: ("LF", "line feed"),
    12: ("FF", "form feed"),
    13: ("CR", "carriage return"),
    14: ("SO", "use the secondary font"),
    15: ("SI", "use the primary font"),
}
_NAMED_ELSEWHERE: dict[str, dict[int, str]] = {
    "&lA": {code: paper.name for code, paper in PAPERS.items()} | {CUSTOM: "custom"},
    "&lO": ORIENTATIONS,
    "&lS": SIDES,
    "&lH": TRAYS | {0: "the same, after ejecting the page"},
    "(sT": {face.typeface: face.name for face in reversed(FACES)},
}
_HPGL_ENDINGS = ("%A", "E", EXIT)


@cache
def _meanings() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("commands.toml").read_text("utf-8"))


def explain(chunks: Iterable[bytes], profile: Profile | str = "pcl5") -> Iterator[str]:
    """Lines, without their ends. A macro's commands are listed where it is defined."""
    profile = load_profile(profile) if isinstance(profile, str) else profile
    printer, in_hpgl = Interpreter(profile, None), False
    for offset, command in (scanner := Scanner(pjl=profile.pjl)).read(chunks):
        in_hpgl = command.name == "%B" or (in_hpgl and command.name not in _HPGL_ENDINGS)
        if command.name != TEXT:
            yield _line(offset, *describe(command))
            yield from _outcomes(printer.obey(offset, command))
            continue
        for start, run in _runs(command.data, controls=not in_hpgl):
            quoted = ("HP-GL/2" if in_hpgl else "text", repr(run)[1:])
            yield _line(offset + start, *(quoted if in_hpgl else _CONTROLS.get(run[0], quoted)))
            yield from _outcomes(printer.obey(offset + start, Command(TEXT, data=run)))
    yield from _outcomes(printer.finish(scanner))


def _line(offset: int | str, form: str, meaning: str) -> str:
    return printable(f"{offset:>8}  {form:<{_FORM_WIDTH}} {meaning}")


def _outcomes(events: Iterable[Event]) -> Iterator[str]:
    for event in events:
        if isinstance(event, Fault):
            yield _line("", "! fault", str(event))
        elif isinstance(event, PrintedPage):
            yield _line("", f"= page {event.number}", f"{event.paper}, {event.orientation}, {event.sides}")


def _runs(text: bytes, *, controls: bool) -> Iterator[tuple[int, bytes]]:
    """Each control code stands alone."""
    start = 0
    for index, code in enumerate(text):
        if index and (index - start >= _LONGEST_TEXT or (controls and (code in _CONTROLS or text[start] in _CONTROLS))):
            yield start, text[start:index]
            start = index
    yield start, text[start:]


def describe(command: Command) -> tuple[str, str]:
    """Its form and its meaning."""
    data = command.data
    if command.name == EXIT:
        return "ESC%-12345X", "universal exit: leave the language, and go to PJL"
    if command.name == PJL:
        return "PJL", data.decode("latin-1")
    if command.name == MALFORMED:
        return "?", data.decode()
    if command.name == FOREIGN:
        return data.decode(), "another language, passed over up to the next universal exit"
    return str(command), _meaning(command)


def _meaning(command: Command) -> str:
    name, value = command.name, command.value
    which = "secondary" if name[0] == ")" else "primary"
    key = name if name in _meanings() else name.replace(")", "(", 1)
    if key not in _meanings():
        if len(key) == 2 and key[0] == "(":
            title = set_title(symbols := f"{value:g}{name[1]}")
            return f"{which} symbol set: {symbols}" + f" ({title})" * bool(title)
        return "not a command of PCL 5; ignored"
    entry = _meanings()[key]
    words, values = (entry, {}) if isinstance(entry, str) else (entry["is"], entry)
    if named := values.get(f"{value:g}") or _NAMED_ELSEWHERE.get(key, {}).get(int(value)):
        return f"{words.format(which=which)}: {named}"
    if not isinstance(entry, str) or key in _NAMED_ELSEWHERE:
        words += ": {value}"
    how = "by" if command.signed else "to"
    return str(words.format(value=f"{value:{'+' if command.signed else ''}g}", which=which, how=how))
