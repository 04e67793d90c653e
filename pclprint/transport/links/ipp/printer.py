"""What a printer's attributes say of its languages and its state."""

import re

from pclprint.errors import printable
from pclprint.ipp.codec import values
from pclprint.ipp.codes import PRINTER_STATES, Operation, Tag
from pclprint.transport.conditions import MERE_WARNINGS, STOPPED, UNKNOWN, WORDS
from pclprint.transport.device_id import parse_device_id
from pclprint.transport.languages import Identity
from pclprint.transport.links.ipp.client import Answer, Client

RAW, PCL, ANY = "application/vnd.cups-raw", "application/vnd.hp-pcl", "application/octet-stream"
_DRIVERLESS = ("image/pwg-raster", "image/urf", "application/pclm")
_PRINTER_ATTRIBUTES = (
    "document-format-supported",
    "operations-supported",
    "printer-device-id",
    "printer-is-accepting-jobs",
    "printer-make-and-model",
    "printer-state",
    "printer-state-message",
    "printer-state-reasons",
)
_SYNONYMS = {"media-needed": "media-empty", "cover-open": "door-open", "marker-supply-empty": "toner-empty"}


def ask_printer(client: Client) -> Answer:
    wanted = {"requested-attributes": values(Tag.KEYWORD, *_PRINTER_ATTRIBUTES)}
    return client.call(Operation.GET_PRINTER_ATTRIBUTES, wanted)


def printer_state(printer: Answer) -> str:
    return next((name for name, number in PRINTER_STATES.items() if number == printer.number("printer-state")), UNKNOWN)


def formats_of(printer: Answer) -> dict[str, str]:
    """Each as the printer spells it, by its name in small letters."""
    return {name.lower(): name for name in printer.texts("document-format-supported")}


def identity_of(printer: Answer) -> Identity:
    """A printer that takes "any" format would print PCL as garbage if it does not know it."""
    formats, model = formats_of(printer), printer.text("printer-make-and-model")
    if RAW in formats:  # CUPS passes it on, and does not know what its printer speaks
        return Identity(model)
    listed = parse_device_id("".join(printer.texts("printer-device-id")).encode("latin-1", "replace")).languages
    if PCL in formats:
        return Identity(model, listed if any("PCL" in name.upper() for name in listed) else ("PCL",))
    if formats and (ANY not in formats or (not listed and any(name in formats for name in _DRIVERLESS))):
        return Identity(model, tuple(printable(name) for name in formats if name != ANY)[:20])
    return Identity(model, listed)


def conditions_of(printer: Answer) -> dict[str, str]:
    """Reasons that are mere reports or warnings are not taken for stoppages."""
    stopped, found = printer_state(printer) == STOPPED, {}
    for reason in printer.texts("printer-state-reasons"):
        name = re.sub(r"-(error|warning|report)$", "", reason)
        name = _SYNONYMS.get(name, name)
        is_grave = not reason.endswith("-report") and (stopped or not reason.endswith("-warning"))
        if name in WORDS and (is_grave or name in MERE_WARNINGS):
            found[name] = ""
    if stopped and not found.keys() - MERE_WARNINGS:
        found["offline"] = printer.text("printer-state-message") or "its queue is stopped"
    return found
