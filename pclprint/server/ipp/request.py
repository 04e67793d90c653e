"""An IPP request, checked and read: what it is aimed at, and how it asks for a job to be printed."""

from typing import NamedTuple
from urllib.parse import unquote

from pclprint.cups import names
from pclprint.cups.ticket import FIELDS, with_option
from pclprint.errors import OptionError, PclprintError
from pclprint.options import JobOptions
from pclprint.server.ipp.codec import Attributes, Data, Message, Resolution, Span, Value, values
from pclprint.server.ipp.codes import GroupTag, Status, Tag

FIXED: dict[str, Value] = {
    "finishings": Value(Tag.ENUM, 3),
    "job-priority": Value(Tag.INTEGER, 50),
    "job-sheets": Value(Tag.KEYWORD, "none"),
    "multiple-document-handling": Value(Tag.KEYWORD, "single-document"),
    "number-up": Value(Tag.INTEGER, 1),
    "orientation-requested": Value(Tag.ENUM, 3),
    "print-color-mode": Value(Tag.KEYWORD, "monochrome"),
    "print-quality": Value(Tag.ENUM, 4),
    "printer-resolution": Value(Tag.RESOLUTION, Resolution(300, 300, 3)),
}
"""Job attributes of which we support one value."""

_SUBSTITUTED = ("media", "sides", "tray")
"""IPP has a printer use its default for a value that it lacks. For other options that would print the wrong music."""

_SIZE_TOLERANCE = 100  # hundredths of a millimetre


class IppError(PclprintError):
    def __init__(self, status: Status, message: str, unsupported: Attributes | None = None) -> None:
        super().__init__(message)
        self.status = status
        self.unsupported = unsupported or {}


class Ticket(NamedTuple):
    options: JobOptions
    held: bool
    ignored: Attributes


class Request:
    def __init__(self, message: Message) -> None:
        """Raises IppError unless the message has what RFC 8011 section 4.1 asks of every request."""
        if message.version[0] not in (1, 2):
            raise IppError(Status.VERSION_NOT_SUPPORTED, "this printer speaks IPP/1.1")
        if message.request_id < 1:
            raise IppError(Status.BAD_REQUEST, "request-id must be above 0")
        first = message.groups[0] if message.groups else None
        opening = ["attributes-charset", "attributes-natural-language"]
        if first is None or first.tag != GroupTag.OPERATION or list(first.attributes)[:2] != opening:
            raise IppError(Status.BAD_REQUEST, f"a request must start with {' and '.join(opening)}")
        self.operation = self._merged(message, GroupTag.OPERATION)
        self.job = self._merged(message, GroupTag.JOB)
        if "job-name" in self.job:  # some clients put it here
            self.operation.setdefault("job-name", self.job.pop("job-name"))
        if self.text("attributes-charset").lower() not in ("utf-8", "us-ascii"):
            raise IppError(Status.CHARSET_NOT_SUPPORTED, "the charset must be utf-8")

    @staticmethod
    def _merged(message: Message, tag: GroupTag) -> Attributes:
        return {name: items for group in message.groups if group.tag == tag for name, items in group.attributes.items()}

    def text(self, name: str) -> str:
        return next(iter(self.texts(name)), "")

    def texts(self, name: str) -> list[str]:
        return [value.data for value in self.operation.get(name, []) if isinstance(value.data, str)]

    def number(self, name: str) -> int | None:
        """An integer or a boolean."""
        if name not in self.operation:
            return None
        if not isinstance(data := self.operation[name][0].data, int):
            raise IppError(Status.BAD_REQUEST, f"{name} has the wrong type")
        return data

    def path(self, name: str = "printer-uri") -> list[str]:
        """The parts of the path in one of the request's URIs."""
        _, separator, rest = self.text(name).partition("://")
        if not separator:
            raise IppError(Status.BAD_REQUEST, f"the request has no {name}")
        return [unquote(part) for part in rest.partition("?")[0].split("/")[1:] if part]

    def printer_name(self) -> str | None:
        """None stands for the default printer."""
        match self.path():
            case [] | ["ipp"] | ["ipp", "print"] | ["printers"] | ["jobs"]:
                return None
            case ["ipp", "print", name] | ["printers", name]:
                return name
        raise IppError(Status.NOT_FOUND, "there is no such printer; they are at /ipp/print and /ipp/print/NAME")

    def job_id(self) -> int:
        if "job-uri" in self.operation:
            match self.path("job-uri"):
                case ["jobs", digits] if digits.isascii() and digits.isdigit() and len(digits) <= 10:
                    return int(digits)
            raise IppError(Status.NOT_FOUND, "there is no such job")
        self.path()
        if (job_id := self.number("job-id")) is None:
            raise IppError(Status.BAD_REQUEST, "the request has no job-id or job-uri")
        return job_id

    def check_document(self) -> None:
        """The stated format is not checked: clients guess it from the name, and would call a page file a video."""
        if self.text("compression") not in ("", "none"):
            unsupported = {"compression": self.operation["compression"]}
            raise IppError(Status.COMPRESSION_NOT_SUPPORTED, "send the document uncompressed", unsupported)

    def ticket(self, defaults: JobOptions) -> Ticket:
        # CUPS's programs put some job attributes among the operation's.
        misplaced = {name: items for name, items in self.operation.items() if name in (*FIELDS, "job-hold-until")}
        options, held = defaults, False
        ignored: Attributes = {}
        for name, items in (misplaced | self.job).items():
            if name == "job-hold-until":
                held = items[0].data != "no-hold"  # a job meant for the night must not print now
                if items[0].data not in ("no-hold", "indefinite"):
                    ignored[name] = items
            elif name in FIXED:
                if any(value.data != FIXED[name].data for value in items):
                    ignored[name] = items
            elif name == "media-col" or name.lower() in FIELDS:
                try:
                    options = _with_attribute(options, name, items)
                except OptionError as error:
                    if FIELDS.get(name.lower(), "media") not in _SUBSTITUTED:
                        raise IppError(Status.ATTRIBUTES_NOT_SUPPORTED, str(error), {name: items}) from None
                    ignored[name] = items
            else:
                ignored[name] = values(Tag.UNSUPPORTED, b"")
        if ignored and self.number("ipp-attribute-fidelity"):
            raise IppError(Status.ATTRIBUTES_NOT_SUPPORTED, f"not supported: {', '.join(ignored)}", ignored)
        return Ticket(options, held, ignored)


def _with_attribute(options: JobOptions, name: str, items: list[Value]) -> JobOptions:
    if name != "media-col":
        return with_option(options, name, ",".join(_as_text(value.data) for value in items))
    members = _members(items)
    for member, field in (("media-size-name", "media"), ("media-source", "tray")):
        if members.get(member):
            options = _with_attribute(options, field, members[member])
    if "media-size" in members:
        options = with_option(options, "media", _paper_of_size(_members(members["media-size"])))
    return options


def _members(items: list[Value]) -> Attributes:
    if not items or not isinstance(items[0].data, dict):
        raise OptionError("a collection was expected")
    return items[0].data


def _paper_of_size(size: Attributes) -> str:
    sides = [value.data for side in ("x-dimension", "y-dimension") for value in size.get(side, [])[:1]]
    lengths = sorted(side for side in sides if isinstance(side, int))
    for name, paper in names.PAPERS.items():
        if len(lengths) == 2 and max(abs(lengths[0] - paper.width), abs(lengths[1] - paper.height)) <= _SIZE_TOLERANCE:
            return name
    raise OptionError("there is no paper of that size")


def _as_text(data: Data) -> str:
    return f"{data.first}-{data.last}" if isinstance(data, Span) else str(data)
