"""One IPP request in, and its response out."""

from collections.abc import Sequence
from http import HTTPStatus
from io import BytesIO

from pclprint.errors import PclprintError
from pclprint.ipp.codec import HEADER, Attributes, Group, Message, decode, encode, values
from pclprint.ipp.codes import GroupTag, Operation, Status, Tag
from pclprint.server.access import Caller
from pclprint.server.connections import log_refusal
from pclprint.server.ipp import attributes, managing, printing
from pclprint.server.ipp.call import Call, Operations
from pclprint.server.ipp.printer_attributes import printer_groups
from pclprint.server.ipp.request import IppError, Request
from pclprint.server.receiver import Receiver
from pclprint.server.refusals import RefusalError, status_of
from pclprint.spool.errors import RejectingError
from pclprint.spool.queue import Readable
from pclprint.spool.records import Printer

ATTRIBUTE_BYTES = 64 * 1024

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


class Service:
    def __init__(self, receiver: Receiver) -> None:
        self._receiver = receiver
        self.identifications = managing.Identifications()
        self._operations: Operations = {
            **printing.OPERATIONS,
            **managing.OPERATIONS,
            Operation.IDENTIFY_PRINTER: self.identifications.identify,
            Operation.GET_PRINTER_ATTRIBUTES: lambda call: self._printer_groups(call, [call.printer()]),
            Operation.CUPS_GET_DEFAULT: lambda call: self._printer_groups(call, [call.queue.printer()]),
            Operation.CUPS_GET_PRINTERS: lambda call: self._printer_groups(call, call.queue.printers()),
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
            call = Call(Request(message), caller, self._receiver, body, BytesIO(head[end:]))
            if operation not in self._operations:
                raise IppError(Status.OPERATION_NOT_SUPPORTED, f"operation {operation:#06x} is not supported")
            groups = self._operations[operation](call) or []
            status, unsupported = Status.OK_IGNORED if call.ignored else Status.OK, call.ignored
        except PclprintError as error:
            if status_of(error) is HTTPStatus.UNAUTHORIZED:
                raise
            failure = _as_ipp_error(error)
            status, unsupported, groups = failure.status, failure.unsupported, []
            explanation["status-message"] = attributes.text(str(error))
            if status not in (Status.NOT_FOUND, Status.OPERATION_NOT_SUPPORTED):  # clients probe with these
                log_refusal(caller.address, error)
        opening = {
            "attributes-charset": values(Tag.CHARSET, "utf-8"),
            "attributes-natural-language": values(Tag.LANGUAGE, "en"),
        }
        if unsupported:
            groups.insert(0, Group(GroupTag.UNSUPPORTED, unsupported))
        groups.insert(0, Group(GroupTag.OPERATION, opening | explanation))
        return encode(Message((major, minor), status, request_id, groups))

    def _printer_groups(self, call: Call, printers: Sequence[Printer]) -> list[Group]:
        requested = call.request.texts("requested-attributes") or ["all"]
        described = (printer_groups(it, call, self._operations) for it in printers)
        return [Group(GroupTag.PRINTER, attributes.chosen(groups, requested)) for groups in described]


def _as_ipp_error(error: PclprintError) -> IppError:
    if isinstance(error, RejectingError):
        return IppError(Status.NOT_ACCEPTING_JOBS, "")
    return error if isinstance(error, IppError) else IppError(_STATUSES.get(status_of(error), Status.BAD_REQUEST), "")
