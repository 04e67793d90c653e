"""An IPP request, checked and read: what it is aimed at, and how it asks for a job to be printed."""

import time
import zlib
from typing import NamedTuple
from urllib.parse import unquote

from pclprint.cups.ticket import BadSettingError, Setting, is_known, option_named, read_ticket
from pclprint.errors import OptionError, PclprintError
from pclprint.ipp.codec import Attributes, Data, Message, Resolution, Span, Value, values
from pclprint.ipp.codes import GroupTag, Status, Tag
from pclprint.options import JobOptions
from pclprint.server.ipp.attributes import PER_INCH, read_date_time
from pclprint.server.receiver import short
from pclprint.spool.holds import hold_end
from pclprint.spool.records import PRIORITIES, USUAL_PRIORITY, Submission
from pclprint.spool.states import FINISHED, UNFINISHED, State

COMPRESSIONS = {"deflate": -zlib.MAX_WBITS, "gzip": 16 + zlib.MAX_WBITS}
"""With zlib's name for each."""
SETTABLE = ("job-hold-until", "job-hold-until-time", "job-priority")
WHICH_JOBS = {"completed": FINISHED, "not-completed": UNFINISHED, "all": tuple(State)}

_MOST_WARNINGS = 20
_OUT_OF_BAND = range(Tag.UNSUPPORTED, 0x20)


class IppError(PclprintError):
    def __init__(self, status: Status, message: str, unsupported: Attributes | None = None) -> None:
        super().__init__(message)
        self.status = status
        self.unsupported = unsupported or {}


class Hold(NamedTuple):
    held: bool
    until: float | None
    ignored: Attributes
    warning: str = ""


class Request:
    def __init__(self, message: Message) -> None:
        """Raises IppError unless the message has what RFC 8011 section 4.1 asks of every request."""
        if message.version[0] not in (1, 2):
            raise IppError(Status.VERSION_NOT_SUPPORTED, "this printer speaks IPP/1.1 and 2.0")
        if message.request_id < 1:
            raise IppError(Status.BAD_REQUEST, "request-id must be above 0")
        first = message.groups[0] if message.groups else None
        opening = ["attributes-charset", "attributes-natural-language"]
        if first is None or first.tag != GroupTag.OPERATION or list(first.attributes)[:2] != opening:
            raise IppError(Status.BAD_REQUEST, f"a request must start with {' and '.join(opening)}")
        self.operation = self._merged(message, GroupTag.OPERATION)
        self.job = self._merged(message, GroupTag.JOB)
        for name in ("job-name", "job-printer-uri"):  # some clients put them here
            if name in self.job:
                self.operation.setdefault(name, self.job.pop(name))
        self.operation |= self._merged(message, GroupTag.PRINTER)
        if self.text("attributes-charset").lower() not in ("utf-8", "us-ascii"):
            raise IppError(Status.CHARSET_NOT_SUPPORTED, "the charset must be utf-8")

    @staticmethod
    def _merged(message: Message, tag: GroupTag) -> Attributes:
        return {name: items for group in message.groups if group.tag == tag for name, items in group.attributes.items()}

    @property
    def user(self) -> str:
        return short(self.text("requesting-user-name"))

    def text(self, name: str) -> str:
        return next(iter(self.texts(name)), "")

    def texts(self, name: str) -> list[str]:
        return [value.data for value in self.operation.get(name, []) if isinstance(value.data, str)]

    def number(self, name: str) -> int | None:
        """An integer or a boolean."""
        return next(iter(self.numbers(name)), None)

    def numbers(self, name: str) -> list[int]:
        found = [value.data for value in self.operation.get(name, [])]
        if len(numbers := [it for it in found if isinstance(it, int)]) < len(found):
            raise IppError(Status.BAD_REQUEST, f"{name} has the wrong type")
        return numbers

    def path(self, name: str = "printer-uri") -> list[str]:
        """The parts of the path in one of the request's URIs."""
        _, separator, rest = self.text(name).partition("://")
        if not separator:
            raise IppError(Status.BAD_REQUEST, f"the request has no {name}")
        return [unquote(part) for part in rest.partition("?")[0].split("/")[1:] if part]

    def is_for_cups(self) -> bool:
        """Whether it takes us for a CUPS server, and not for a printer."""
        return "printer-uri" not in self.operation or self.path()[:1] != ["ipp"]

    def is_for_all(self) -> bool:
        """Whether it is aimed at the whole server, as CUPS's programs do it."""
        return self.path() in ([], ["jobs"], ["printers"])

    def printer_name(self, uri: str = "printer-uri") -> str | None:
        """None stands for the default printer."""
        match self.path(uri):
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

    def compression(self) -> str:
        """Empty for none. The stated format is not checked: clients guess it, and would call a page file a video."""
        if (compression := self.text("compression")) in ("", "none"):
            return ""
        if compression not in COMPRESSIONS:
            message = f"send the document uncompressed, or by {' or '.join(COMPRESSIONS)}"
            raise IppError(Status.COMPRESSION_NOT_SUPPORTED, message, {"compression": self.operation["compression"]})
        return compression

    def hold(self) -> Hold:
        """A job that was meant for later must not print now, so a time that cannot be read holds it indefinitely."""
        given = self.operation | self.job
        name = next((it for it in ("job-hold-until-time", "job-hold-until") if it in given), None)
        if name is None or (data := given[name][0].data) == "no-hold":
            return Hold(False, None, {})
        if data == "indefinite":
            return Hold(True, None, {})
        moment, now = read_date_time(data), time.time()
        try:
            until = hold_end(moment.isoformat() if moment else _text(data), now, clock_is_utc=True)
        except OptionError as error:
            return Hold(True, None, {name: given[name]}, f"the job is held until it is released, since {error}")
        return Hold(until > now, until, {})

    def priority(self) -> int | None:
        if not (items := (self.operation | self.job).get("job-priority")):
            return None
        if type(priority := items[0].data) is not int or priority not in PRIORITIES:
            message = f"job-priority must be from {PRIORITIES[0]} to {PRIORITIES[-1]}"
            raise IppError(Status.ATTRIBUTES_NOT_SUPPORTED, message, {"job-priority": items})
        return priority

    def submission(self, defaults: JobOptions) -> tuple[Submission, Attributes]:
        """The job that is asked for, with a warning for each attribute that is ignored; and those attributes."""
        # CUPS's programs put some job attributes among the operation's.
        given = {name: items for name, items in self.operation.items() if option_named(name)} | self.job
        wanted = {name: items for name, items in given.items() if items[0].tag not in _OUT_OF_BAND}
        try:
            ticket = read_ticket(
                defaults, [(name, _setting(it)) for name, it in wanted.items() if name not in SETTABLE]
            )
        except OptionError as error:
            culprit = {error.name: given[error.name]} if isinstance(error, BadSettingError) else {}
            raise IppError(Status.ATTRIBUTES_NOT_SUPPORTED, str(error), culprit) from None
        hold = self.hold()
        warnings = [*filter(None, [hold.warning]), *ticket.warnings()]
        ignored = {name: given[name] if is_known(name) else values(Tag.UNSUPPORTED, b"") for name in ticket.ignored}
        if warnings and self.number("ipp-attribute-fidelity"):
            raise IppError(Status.ATTRIBUTES_NOT_SUPPORTED, "; ".join(warnings), ignored | hold.ignored)
        if len(warnings) > _MOST_WARNINGS:
            warnings[_MOST_WARNINGS:] = [f"{len(warnings) - _MOST_WARNINGS} more attributes are ignored"]
        submission = Submission(
            short(self.text("job-name")) or self.text("document-name"),
            self.user,
            options=ticket.chosen,
            held=hold.held,
            hold_until=hold.until if hold.held else None,
            priority=self.priority() or USUAL_PRIORITY,
            warnings=tuple(warnings),
        )
        return submission, ignored | hold.ignored


def _setting(items: list[Value]) -> Setting:
    if items and isinstance(members := items[0].data, dict):
        return {name: _setting(inner) for name, inner in members.items()}
    return ",".join(_text(value.data) for value in items)


def _text(data: Data) -> str:
    match data:
        case Span(first, last):
            return f"{first}-{last}"
        case Resolution(across, down, unit):
            return f"{across}x{down}{'dpi' if unit == PER_INCH else 'dpcm'}"
    return str(data)
