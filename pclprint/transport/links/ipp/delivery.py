"""Submitting a job, and following it to its end."""

import threading
import time
from contextlib import suppress

from pclprint.errors import DeviceError, printable
from pclprint.ipp import codes
from pclprint.ipp.codec import Attributes, values
from pclprint.ipp.codes import Operation, Tag
from pclprint.pcl.prepared import PreparedJob
from pclprint.transport.conditions import MERE_WARNINGS, WAITING, Conditions
from pclprint.transport.device import Cancelled, Context, DeviceBusy, LinkLost
from pclprint.transport.framing import broken_upload, framed_chunks, framed_size, whole_upload
from pclprint.transport.links.ipp.client import Answer, Client, Document
from pclprint.transport.links.ipp.printer import ANY, PCL, RAW, ask_printer, conditions_of, formats_of
from pclprint.transport.links.ipp.refusals import Refusal, precedes_printing
from pclprint.transport.links.ipp.tickets import ENDED, HALTED, JobState, Ticket, ask_job, fate_of
from pclprint.transport.network import pause
from pclprint.transport.outcome import Accepted, Fate, Outcome, PagesArrived, PagesConfirmed, Result, Starting

CANCEL_SECONDS = 1.5
OUTAGE_SECONDS = 60.0
"""How long a server that has the job may be out of reach before we stop asking."""
SHORTEST_POLL, LONGEST_POLL = 0.05, 1.0


class Delivery:
    def __init__(self, job: PreparedJob, client: Client, context: Context) -> None:
        self._job, self._client, self._context = job, client, context
        self._pages = len(job.page_ends)
        self._conditions = Conditions(context.on_event)
        self._ticket: Ticket | None = None
        self._confirmed = 0
        self._counts_sides = False

    def run(self, printer: Answer) -> Outcome:
        formats = formats_of(printer)
        self._counts_sides = RAW not in formats  # CUPS counts a raw job as one page, as it begins
        kind = next((formats[name] for name in (RAW, PCL) if name in formats), ANY)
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
                self._create(named)
            if self._ticket:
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

    def _create(self, attributes: Attributes) -> None:
        try:
            self._take_ticket(self._client.call(Operation.CREATE_JOB, attributes))
        except Refusal as refusal:
            if refusal.status != codes.Status.OPERATION_NOT_SUPPORTED:
                raise
        if self._ticket and (state := ask_job(self._client, self._ticket)):
            self._ticket = self._ticket._replace(mark=state.mark)

    def _take_ticket(self, answer: Answer) -> None:
        if (job_id := answer.number("job-id")) is not None:
            self._ticket = Ticket(job_id, answer.text("job-uuid"))

    def _broken(self, error: Exception) -> Outcome:
        cancelled = isinstance(error, Cancelled)
        outcome = broken_upload(self._job, self._client.document_bytes, "" if cancelled else str(error))
        nothing_printed = self._withdraw() is Fate.NOT_PRINTED
        if isinstance(error, Refusal):
            if nothing_printed or precedes_printing(error):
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
            return fate_of(self._client.with_context(Context(overdue), CANCEL_SECONDS), self._ticket, accepted=False)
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

    def _await_end(self, ticket: Ticket) -> Outcome:
        delay, heard_at, may_be_lost = SHORTEST_POLL, time.monotonic(), False
        while True:
            try:
                state = ask_job(self._client, ticket)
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
                if state.name in ENDED:
                    return self._ended(state)
                heard_at, may_be_lost = time.monotonic(), state.name in HALTED
                self._show(state, with_printer=delay >= LONGEST_POLL or state.name in HALTED)
            pause(delay, self._context.cancel)
            delay = min(delay * 2, LONGEST_POLL)

    def _show(self, state: JobState, *, with_printer: bool) -> None:
        self._count(state)
        found = {}
        if with_printer:
            with suppress(DeviceError):
                found = conditions_of(ask_printer(self._client))
        if state.name in HALTED and not found.keys() - MERE_WARNINGS:
            found["other"] = state.answer.text("job-state-message") or f"the job is {state.name} there"
        self._conditions.set(found)

    def _count(self, state: JobState) -> None:
        """However a printer counts, at least this many sides are out. Only the job's end confirms the last."""
        counted = min(state.answer.number("job-impressions-completed") or 0, self._pages - 1)
        if self._counts_sides and counted > self._confirmed:
            self._confirmed = counted
            self._context.on_event(PagesConfirmed(counted))

    def _ended(self, state: JobState) -> Outcome:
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
