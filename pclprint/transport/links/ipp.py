"""ipp and ipps: a printer or a queue that takes PCL by IPP. The job's state at the server is the confirmation.

Where the server allows it the job is created before its document is sent, so that after any break its *ticket* can be
used to ask what became of it.
"""

import re
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import quote

from pclprint.errors import DeviceError, printable
from pclprint.ipp import codes
from pclprint.ipp.codec import Attributes, values
from pclprint.ipp.codes import JOB_STATES, PRINTER_STATES, Operation, Tag
from pclprint.pcl.prepared import PreparedJob
from pclprint.transport.conditions import MERE_WARNINGS, STOPPED, UNKNOWN, WAITING, WORDS, Conditions
from pclprint.transport.device import Cancelled, Context, Device, DeviceBusy, LinkLost
from pclprint.transport.device_id import parse_device_id
from pclprint.transport.framing import broken_upload, framed_chunks, framed_size, whole_upload
from pclprint.transport.languages import Identity
from pclprint.transport.links.ipp_client import Answer, Client, Document, Refusal, Target, blames_the_job, is_busy
from pclprint.transport.network import pause, user_name
from pclprint.transport.outcome import Accepted, Fate, Outcome, PagesArrived, PagesConfirmed, Result, Starting, Status
from pclprint.transport.uri import choice, network_parts, options_of

IPP_PORT = 631
USUAL_PATH = "/ipp/print"
STATUS_SECONDS = 15.0
CANCEL_SECONDS = 1.5
OUTAGE_SECONDS = 60.0
"""How long a server that has the job may be out of reach before we stop asking."""
SHORTEST_POLL, LONGEST_POLL = 0.05, 1.0

_RAW, _PCL, _ANY = "application/vnd.cups-raw", "application/vnd.hp-pcl", "application/octet-stream"
_DRIVERLESS = ("image/pwg-raster", "image/urf", "application/pclm")
_CUPS_OPTIONS = ("compression", "contimeout", "snmp", "version", "waitjob", "waitprinter")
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
_JOB_ATTRIBUTES = (
    "job-impressions-completed",
    "job-state",
    "job-state-message",
    "job-state-reasons",
    "job-uuid",
    "time-at-creation",
    "time-at-processing",
)
_SYNONYMS = {"media-needed": "media-empty", "cover-open": "door-open", "marker-supply-empty": "toner-empty"}
_JOB_STATE_NAMES = {number: name for name, number in JOB_STATES.items()}
_ENDED = ("canceled", "aborted", "completed")
_HALTED = ("pending-held", "processing-stopped")


def parse(scheme: str, rest: str) -> "IppDevice":
    parts = network_parts(rest, IPP_PORT, f"{scheme}://HOST[:PORT]/PATH")
    options = options_of(parts.query, ("encryption", "fingerprint"), ignored=_CUPS_OPTIONS)
    encryption = choice(options, "encryption", ("always", "required", "ifrequested", "never"), "ifrequested")
    tls = scheme == "ipps" or encryption in ("always", "required")
    fingerprint = options.get("fingerprint", "").replace(":", "").lower()
    if fingerprint and not (tls and re.fullmatch(r"[0-9a-f]{64}", fingerprint)):
        raise ValueError("fingerprint must be the 64 hexadecimal digits of a certificate's SHA-256, and needs ipps://")
    path = quote(parts.path, safe="/%:@!$&'()*+,;=", errors="replace") or USUAL_PATH
    return IppDevice(Target(parts.endpoint, path, tls, parts.user, fingerprint))


@dataclass(frozen=True)
class IppDevice(Device):
    target: Target

    def _client(self, context: Context, seconds: float | None = None) -> Client:
        return Client(self.target._replace(user=self.target.user or user_name()), context, seconds)

    def deliver(self, job: PreparedJob, context: Context) -> Outcome:
        client = self._client(context)
        try:
            printer = _ask_printer(client)
            if not self.assume_pcl:
                _identity(printer).require_pcl()
            return _Delivery(job, client, context).run(printer)
        except Refusal as refusal:
            if blames_the_job(refusal):
                return Outcome(Result.FAILED, str(refusal), len(job.page_ends), duplex=job.duplex, refused=True)
            raise (DeviceBusy if is_busy(refusal) else DeviceError)(str(refusal)) from None

    def status(self, context: Context, *, pjl: bool) -> Status:
        printer = _ask_printer(self._client(context, STATUS_SECONDS))
        identity, found = _identity(printer), _conditions(printer)
        detail = "; ".join(filter(None, found.values())) or printer.text("printer-state-message")
        if printer.number("printer-is-accepting-jobs") == 0:
            detail = "; ".join(filter(None, ("it is not accepting jobs", detail)))
        status = Status(True, identity.model, _printer_state(printer), tuple(sorted(found)), None, identity.languages)
        return status._replace(speaks_pcl=identity.speaks_pcl, detail=detail)

    def fate(self, ticket: str, context: Context, *, accepted: bool) -> Fate:
        return _fate(self._client(context), _Ticket.read(ticket), accepted=accepted)


def _ask_printer(client: Client) -> Answer:
    wanted = {"requested-attributes": values(Tag.KEYWORD, *_PRINTER_ATTRIBUTES)}
    return client.call(Operation.GET_PRINTER_ATTRIBUTES, wanted)


def _printer_state(printer: Answer) -> str:
    return next((name for name, number in PRINTER_STATES.items() if number == printer.number("printer-state")), UNKNOWN)


def _formats(printer: Answer) -> dict[str, str]:
    """Each as the printer spells it, by its name in small letters."""
    return {name.lower(): name for name in printer.texts("document-format-supported")}


def _identity(printer: Answer) -> Identity:
    """A printer that takes "any" format would print PCL as garbage if it does not know it."""
    formats, model = _formats(printer), printer.text("printer-make-and-model")
    if _RAW in formats:  # CUPS passes it on, and does not know what its printer speaks
        return Identity(model)
    listed = parse_device_id("".join(printer.texts("printer-device-id")).encode("latin-1", "replace")).languages
    if _PCL in formats:
        return Identity(model, listed if any("PCL" in name.upper() for name in listed) else ("PCL",))
    if formats and (_ANY not in formats or (not listed and any(name in formats for name in _DRIVERLESS))):
        return Identity(model, tuple(printable(name) for name in formats if name != _ANY)[:20])
    return Identity(model, listed)


def _conditions(printer: Answer) -> dict[str, str]:
    """Reasons that are mere reports or warnings are not taken for stoppages."""
    stopped, found = _printer_state(printer) == STOPPED, {}
    for reason in printer.texts("printer-state-reasons"):
        name = re.sub(r"-(error|warning|report)$", "", reason)
        name = _SYNONYMS.get(name, name)
        is_grave = not reason.endswith("-report") and (stopped or not reason.endswith("-warning"))
        if name in WORDS and (is_grave or name in MERE_WARNINGS):
            found[name] = ""
    if stopped and not found.keys() - MERE_WARNINGS:
        found["offline"] = printer.text("printer-state-message") or "its queue is stopped"
    return found


class _Ticket(NamedTuple):
    job_id: int
    mark: str = ""
    """Tells it from a job that has the same number after the server has restarted."""

    @classmethod
    def read(cls, text: str) -> "_Ticket":
        number, _, mark = text.partition(" ")
        return cls(int(number), mark)

    def __str__(self) -> str:
        return f"{self.job_id} {self.mark}"

    @property
    def attributes(self) -> Attributes:
        return {"job-id": values(Tag.INTEGER, self.job_id)}


class _JobState(NamedTuple):
    name: str
    answer: Answer

    @property
    def mark(self) -> str:
        return self.answer.text("job-uuid") or str(self.answer.number("time-at-creation") or "")

    @property
    def never_began(self) -> bool:
        return self.answer.has_no_value("time-at-processing") and not self.answer.number("job-impressions-completed")

    def has_reason(self, *reasons: str) -> bool:
        return any(reason in reasons for reason in self.answer.texts("job-state-reasons"))

    @property
    def printed_well(self) -> bool:
        return self.name == "completed" and not self.has_reason("job-completed-with-errors", "completed-with-errors")


def _ask_job(client: Client, ticket: _Ticket) -> _JobState | None:
    """None if the server has forgotten the job, or will not tell."""
    wanted = {"requested-attributes": values(Tag.KEYWORD, *_JOB_ATTRIBUTES)}
    try:
        answer = client.call(Operation.GET_JOB_ATTRIBUTES, ticket.attributes | wanted)
    except Refusal as refusal:
        if is_busy(refusal) or refusal.status == codes.Status.INTERNAL_ERROR:
            raise
        return None
    state = _JobState(_JOB_STATE_NAMES.get(answer.number("job-state") or 0, ""), answer)
    return state if state.name and ticket.mark in ("", state.mark) else None


def _fate(client: Client, ticket: _Ticket, *, accepted: bool) -> Fate:
    state = _ask_job(client, ticket)
    if state and state.name not in _ENDED and not accepted:
        try:
            client.call(Operation.CANCEL_JOB, ticket.attributes)
        except Refusal as refusal:
            if refusal.status != codes.Status.NOT_POSSIBLE:  # which means that it has ended, or is ending
                return Fate.UNKNOWN
        state = _ask_job(client, ticket)
    if state is None:
        return Fate.UNKNOWN
    if state.name not in _ENDED:
        return Fate.UNDER_WAY
    if state.name == "completed":  # some servers print half a document, and call that completed
        return Fate.PRINTED if accepted and state.printed_well else Fate.UNKNOWN
    # A job that was accepted and then cancelled was cancelled by someone, who would not want it sent again.
    return Fate.NOT_PRINTED if state.never_began and not accepted else Fate.UNKNOWN


class _Delivery:
    def __init__(self, job: PreparedJob, client: Client, context: Context) -> None:
        self._job, self._client, self._context = job, client, context
        self._pages = len(job.page_ends)
        self._conditions = Conditions(context.on_event)
        self._ticket: _Ticket | None = None
        self._confirmed = 0
        self._counts_sides = False

    def run(self, printer: Answer) -> Outcome:
        formats = _formats(printer)
        self._counts_sides = _RAW not in formats  # CUPS counts a raw job as one page, as it begins
        kind = next((formats[name] for name in (_RAW, _PCL) if name in formats), _ANY)
        try:
            if broken := self._submit(kind, printer.numbers("operations-supported")):
                return broken
            return self._follow()
        finally:
            self._conditions.set({})

    def _submit(self, kind: str, operations: list[int]) -> Outcome | None:
        job, client = self._job, self._client
        name = printable(job.name).encode(errors="replace")[:255].decode(errors="ignore") or "untitled"
        named = {"job-name": values(Tag.NAME, name)}
        operation, attributes = Operation.PRINT_JOB, named
        try:
            if Operation.CREATE_JOB in operations and Operation.SEND_DOCUMENT in operations:
                self._take_ticket(client.call(Operation.CREATE_JOB, named))
                if self._ticket is None:
                    raise DeviceError("the IPP server gave the job no number")
                if state := _ask_job(client, self._ticket):
                    self._ticket = self._ticket._replace(mark=state.mark)
                operation = Operation.SEND_DOCUMENT
                attributes = self._ticket.attributes | {"last-document": values(Tag.BOOLEAN, True)}
            else:  # any demand for a password or TLS is met before there is a document to send twice
                with suppress(Refusal):
                    client.call(Operation.VALIDATE_JOB, named | {"document-format": values(Tag.MIME_TYPE, kind)})
            self._context.on_event(Starting(ticket=str(self._ticket or "")))
        except BaseException:
            self._withdraw()
            raise
        attributes = attributes | {"document-format": values(Tag.MIME_TYPE, kind)}
        try:
            answer = client.call(operation, attributes, Document(framed_size(job), framed_chunks(job)))
        except (Cancelled, DeviceError) as error:
            return self._broken(error)
        if self._ticket is None:
            self._take_ticket(answer)
        return None

    def _take_ticket(self, answer: Answer) -> None:
        if (job_id := answer.number("job-id")) is not None:
            self._ticket = _Ticket(job_id, answer.text("job-uuid"))

    def _broken(self, error: Exception) -> Outcome:
        cancelled = isinstance(error, Cancelled)
        outcome = broken_upload(self._job, self._client.document_bytes, "" if cancelled else str(error))
        nothing_printed = self._withdraw() is Fate.NOT_PRINTED
        if isinstance(error, Refusal):
            # A printer that prints as it reads may refuse a document half-way.
            may_have_begun = error.status in (
                codes.Status.INTERNAL_ERROR,
                codes.Status.JOB_CANCELED,
                codes.Status.FORMAT_ERROR,
            )
            if nothing_printed or not may_have_begun:
                raise error
            return outcome._replace(result=Result.FAILED, refused=True)
        if nothing_printed:
            outcome = broken_upload(self._job, 0, outcome.reason)
        busy = outcome.result is Result.NOT_STARTED and isinstance(error, LinkLost | DeviceBusy)
        return outcome._replace(cancelled=cancelled, busy=busy)

    def _withdraw(self) -> Fate:
        """Have the server drop the job. This is done after a cancel too, and so must be quick."""
        if self._ticket is None:
            return Fate.UNKNOWN
        overdue = threading.Event()
        timer = threading.Timer(CANCEL_SECONDS, overdue.set)
        timer.start()
        try:
            return _fate(self._client.with_context(Context(overdue), CANCEL_SECONDS), self._ticket, accepted=False)
        except (DeviceError, Cancelled):
            return Fate.UNKNOWN
        finally:
            timer.cancel()

    def _follow(self) -> Outcome:
        context = self._context
        if self._ticket is None:
            return whole_upload(self._job, Result.SENT)
        context.on_event(Accepted(str(self._ticket)))
        if self._pages:
            context.on_event(PagesArrived(self._pages))
        try:
            return self._await_end(self._ticket)
        except Cancelled:
            if not context.will_return() and self._withdraw() is Fate.NOT_PRINTED:
                raise
            return self._failed("")._replace(cancelled=True)

    def _await_end(self, ticket: _Ticket) -> Outcome:
        delay, heard_at, may_be_lost = SHORTEST_POLL, time.monotonic(), False
        while True:
            try:
                state = _ask_job(self._client, ticket)
            except DeviceError as error:
                if time.monotonic() > heard_at + OUTAGE_SECONDS:
                    return self._failed(f"the server took the job, and then {error}")
                may_be_lost = True
                self._conditions.set({WAITING: str(error)})
            else:
                if state is None:  # many printers forget a job the moment that it is done
                    lost = self._failed("the server no longer knows the job; it was removed, or the printer restarted")
                    return lost if may_be_lost else whole_upload(self._job, Result.SENT)
                if not ticket.mark and state.mark:
                    self._ticket = ticket = ticket._replace(mark=state.mark)
                    self._context.on_event(Accepted(str(ticket)))
                if state.name in _ENDED:
                    return self._ended(state)
                heard_at, may_be_lost = time.monotonic(), state.name in _HALTED
                self._show(state, ask_printer=delay >= LONGEST_POLL or state.name in _HALTED)
            pause(delay, self._context.cancel)
            delay = min(delay * 2, LONGEST_POLL)

    def _show(self, state: _JobState, *, ask_printer: bool) -> None:
        self._count(state)
        found = {}
        if ask_printer:
            with suppress(DeviceError):
                found = _conditions(_ask_printer(self._client))
        if state.name in _HALTED and not found.keys() - MERE_WARNINGS:
            found["other"] = state.answer.text("job-state-message") or f"the job is {state.name} there"
        self._conditions.set(found)

    def _count(self, state: _JobState) -> None:
        """However a printer counts, at least this many sides are out. Only the job's end confirms the last."""
        counted = min(state.answer.number("job-impressions-completed") or 0, self._pages - 1)
        if self._counts_sides and counted > self._confirmed:
            self._confirmed = counted
            self._context.on_event(PagesConfirmed(counted))

    def _ended(self, state: _JobState) -> Outcome:
        if state.printed_well and state.has_reason("queued-in-device"):  # passed on, to a device that does not tell
            return whole_upload(self._job, Result.SENT)
        if state.printed_well:
            if self._pages:
                self._context.on_event(PagesConfirmed(self._pages))
            return whole_upload(self._job, Result.CONFIRMED)
        self._count(state)
        what = {"canceled": "was cancelled", "aborted": "was aborted"}.get(state.name, "ended with errors")
        cause = state.answer.text("job-state-message") or state.answer.text("job-state-reasons")
        outcome = self._failed(f"the job {what} at the printer" + f" ({cause})" * bool(cause))._replace(refused=True)
        return outcome._replace(arrived=0, sent=0) if state.never_began and state.name != "completed" else outcome

    def _failed(self, reason: str) -> Outcome:
        return whole_upload(self._job, Result.FAILED, reason)._replace(confirmed=self._confirmed)
