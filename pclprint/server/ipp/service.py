"""IPP's operations, carried out on the queue."""

import logging
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from http import HTTPStatus
from io import BytesIO
from typing import NamedTuple

from pclprint.errors import PclprintError, printable
from pclprint.server.intake import Intake, Order, short
from pclprint.server.ipp import describe
from pclprint.server.ipp.codec import HEADER, Attributes, Group, Message, decode, encode, values
from pclprint.server.ipp.codes import GroupTag, Operation, Status, Tag
from pclprint.server.ipp.request import IppError, Request
from pclprint.server.refusals import RefusalError, status_of
from pclprint.spool.errors import SpoolError, StateError
from pclprint.spool.queue import Readable
from pclprint.spool.records import Job, Printer
from pclprint.spool.states import FINISHED, UNFINISHED, State

log = logging.getLogger(__name__)

ATTRIBUTE_BYTES = 64 * 1024
MOST_JOBS_LISTED = 1000

_JOB_SUMMARY = ("job-uri", "job-id", "job-state", "job-state-reasons", "job-state-message")
_WHICH_JOBS = {"": UNFINISHED, "not-completed": UNFINISHED, "completed": FINISHED, "all": tuple(State)}
_STATUSES = {
    HTTPStatus.FORBIDDEN: Status.FORBIDDEN,
    HTTPStatus.TOO_MANY_REQUESTS: Status.FORBIDDEN,
    HTTPStatus.NOT_FOUND: Status.NOT_FOUND,
    HTTPStatus.CONFLICT: Status.NOT_POSSIBLE,
    HTTPStatus.REQUEST_ENTITY_TOO_LARGE: Status.TOO_LARGE,
    HTTPStatus.UNSUPPORTED_MEDIA_TYPE: Status.FORMAT_NOT_SUPPORTED,
    HTTPStatus.SERVICE_UNAVAILABLE: Status.BUSY,
    HTTPStatus.GATEWAY_TIMEOUT: Status.TEMPORARY_ERROR,
    HTTPStatus.INSUFFICIENT_STORAGE: Status.TEMPORARY_ERROR,
}


class Caller(NamedTuple):
    address: str
    host: str
    """What the caller knows us as, with the port."""
    check_manager: Callable[[], None]


@dataclass
class _Call:
    request: Request
    caller: Caller
    body: Readable
    start: BytesIO
    """The part of the document that was read with the attributes."""
    ignored: Attributes = field(default_factory=dict)

    def read(self, size: int, /) -> bytes:
        return self.start.read(size) or self.body.read(size)


class Service:
    def __init__(self, intake: Intake) -> None:
        self._intake = intake
        self._queue = intake.queue
        self._operations: dict[int, Callable[[_Call], list[Group]]] = {
            Operation.PRINT_JOB: self._print_job,
            Operation.VALIDATE_JOB: self._validate_job,
            Operation.CREATE_JOB: self._create_job,
            Operation.SEND_DOCUMENT: self._send_document,
            Operation.CANCEL_JOB: self._cancel_job,
            Operation.GET_JOB_ATTRIBUTES: self._get_job_attributes,
            Operation.GET_JOBS: self._get_jobs,
            Operation.GET_PRINTER_ATTRIBUTES: lambda call: self._printer_groups(call, [self._printer(call)]),
            Operation.HOLD_JOB: lambda call: self._manage_job(call, self._queue.hold),
            Operation.RELEASE_JOB: lambda call: self._manage_job(call, self._queue.release),
            Operation.PAUSE_PRINTER: lambda call: self._manage_printer(call, self._queue.pause),
            Operation.RESUME_PRINTER: lambda call: self._manage_printer(call, self._queue.resume),
            Operation.SET_JOB_ATTRIBUTES: self._set_job_attributes,
            Operation.CUPS_GET_DEFAULT: lambda call: self._printer_groups(call, [self._queue.printer()]),
            Operation.CUPS_GET_PRINTERS: lambda call: self._printer_groups(call, self._queue.printers()),
            Operation.CUPS_GET_CLASSES: lambda call: [],
        }

    def answer(self, body: Readable, caller: Caller) -> bytes:
        """The response to one request. What HTTP itself must say, such as a call for a password, is raised."""
        head = body.read(ATTRIBUTE_BYTES)
        if len(head) < HEADER.size:
            raise RefusalError(HTTPStatus.BAD_REQUEST, "this is not an IPP request")
        major, minor, operation, request_id = HEADER.unpack_from(head)
        explanation: Attributes = {}
        try:
            message, end = decode(head)
            call = _Call(Request(message), caller, body, BytesIO(head[end:]))
            if operation not in self._operations:
                raise IppError(Status.OPERATION_NOT_SUPPORTED, f"operation {operation:#06x} is not supported")
            groups = self._operations[operation](call)
            status, unsupported = Status.OK_IGNORED if call.ignored else Status.OK, call.ignored
        except PclprintError as error:
            if status_of(error) is HTTPStatus.UNAUTHORIZED:
                raise
            failure = _as_ipp_error(error)
            status, unsupported, groups = failure.status, failure.unsupported, []
            explanation["status-message"] = describe.text(str(error))
            if status not in (Status.NOT_FOUND, Status.OPERATION_NOT_SUPPORTED):  # clients probe with these
                log.warning("refused %s: %s", caller.address, printable(str(error))[:1000])
        opening = {
            "attributes-charset": values(Tag.CHARSET, "utf-8"),
            "attributes-natural-language": values(Tag.LANGUAGE, "en"),
        }
        if unsupported:
            groups.insert(0, Group(GroupTag.UNSUPPORTED, unsupported))
        groups.insert(0, Group(GroupTag.OPERATION, opening | explanation))
        return encode(Message((major, minor), status, request_id, groups))

    def _printer(self, call: _Call) -> Printer:
        return self._queue.printer(call.request.printer_name())

    def _order(self, call: _Call) -> Order:
        request, printer = call.request, self._printer(call)
        request.check_document()
        options, held, call.ignored = request.ticket(printer.options)
        self._intake.check_room()
        name = short(request.text("job-name")) or request.text("document-name")
        return Order(name, request.text("requesting-user-name"), call.caller.address, printer.name, options, held)

    def _validate_job(self, call: _Call) -> list[Group]:
        self._order(call)
        return []

    def _print_job(self, call: _Call) -> list[Group]:
        order = self._order(call)
        with self._intake.received(call, order.name) as document:
            self._intake.check_format(document)
            job = self._intake.submit([document], order._replace(name=document.name))
        return [_job_group(call, job, _JOB_SUMMARY)]

    def _create_job(self, call: _Call) -> list[Group]:
        return [_job_group(call, self._intake.create(self._order(call)), _JOB_SUMMARY)]

    def _send_document(self, call: _Call) -> list[Group]:
        job = self._queue.job(call.request.job_id())
        if (last := call.request.number("last-document")) is None:
            raise IppError(Status.BAD_REQUEST, "Send-Document needs last-document")
        call.request.check_document()
        if job.state is State.CANCELED:
            raise IppError(Status.JOB_CANCELED, f"job {job.id} was cancelled")
        if not job.receiving:
            raise StateError(f"job {job.id} takes no more documents")
        self._check_creator(call, job)
        try:
            with self._intake.received(call, call.request.text("document-name") or job.name, used=job.size) as document:
                if document.path.stat().st_size or not job.documents:  # an empty one may close the job
                    self._intake.check_format(document)
                job = self._intake.add(job, document, last=bool(last))
        except (RefusalError, SpoolError) as refusal:
            self._intake.fail(job, str(refusal))
            raise
        return [_job_group(call, job, _JOB_SUMMARY)]

    def _check_creator(self, call: _Call, job: Job) -> None:
        """A job is its sender's until the last document has come. After that it is part of the queue."""
        if not job.receiving or job.origin != call.caller.address:
            call.caller.check_manager()

    def _cancel_job(self, call: _Call) -> list[Group]:
        job = self._queue.job(call.request.job_id())
        self._check_creator(call, job)  # lp takes back a job whose document it could not send
        self._queue.cancel(job.id)
        return []

    def _manage_job(self, call: _Call, action: Callable[[int], Job]) -> list[Group]:
        job_id = call.request.job_id()
        call.caller.check_manager()
        action(job_id)
        return []

    def _set_job_attributes(self, call: _Call) -> list[Group]:
        """Only as `lp -i JOB -H hold` and `-H resume` use it."""
        changes = call.request.job
        if list(changes) != ["job-hold-until"]:
            raise IppError(Status.ATTRIBUTES_NOT_SUPPORTED, "only job-hold-until can be changed", changes)
        releasing = changes["job-hold-until"][0].data == "no-hold"
        return self._manage_job(call, self._queue.release if releasing else self._queue.hold)

    def _manage_printer(self, call: _Call, action: Callable[[str], object]) -> list[Group]:
        name = self._printer(call).name
        call.caller.check_manager()
        action(name)
        return []

    def _get_job_attributes(self, call: _Call) -> list[Group]:
        job = self._queue.job(call.request.job_id())
        return [_job_group(call, job, call.request.texts("requested-attributes") or ["all"])]

    def _get_jobs(self, call: _Call) -> list[Group]:
        request = call.request
        printer = self._printer(call).name if request.path() not in ([], ["jobs"], ["printers"]) else None
        if (states := _WHICH_JOBS.get(request.text("which-jobs"))) is None:
            unsupported = {"which-jobs": request.operation["which-jobs"]}
            raise IppError(Status.ATTRIBUTES_NOT_SUPPORTED, "that value of which-jobs is not supported", unsupported)
        most = MOST_JOBS_LISTED if states != UNFINISHED else None
        jobs = self._queue.jobs(states, printer=printer, limit=most, newest_first=states != UNFINISHED)
        if request.number("my-jobs"):
            jobs = [job for job in jobs if job.user == short(request.text("requesting-user-name"))]
        requested = request.texts("requested-attributes") or ["job-uri", "job-id"]
        return [_job_group(call, job, requested) for job in jobs[: max(request.number("limit") or 0, 0) or None]]

    def _printer_groups(self, call: _Call, printers: list[Printer]) -> list[Group]:
        requested = call.request.texts("requested-attributes") or ["all"]
        details = call.caller.host, self._intake.settings, self._queue.config.abandon_seconds
        return [
            Group(GroupTag.PRINTER, describe.chosen(describe.printer_groups(printer, *details), requested))
            for printer in printers
        ]


def _job_group(call: _Call, job: Job, requested: Collection[str]) -> Group:
    return Group(GroupTag.JOB, describe.chosen(describe.job_groups(job, call.caller.host), requested))


def _as_ipp_error(error: PclprintError) -> IppError:
    return error if isinstance(error, IppError) else IppError(_STATUSES.get(status_of(error), Status.BAD_REQUEST), "")
