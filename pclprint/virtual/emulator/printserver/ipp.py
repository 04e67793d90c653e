"""The server's side of IPP: enough to submit, follow and cancel a job. Any path will do."""

import socket
from collections.abc import Iterator
from contextlib import suppress

import h11

from pclprint import limits
from pclprint.ipp import codec
from pclprint.ipp.codec import Attributes, Group, Message, values
from pclprint.ipp.codes import JOB_STATES, PRINTER_STATES, GroupTag, Operation, Status, Tag
from pclprint.virtual.emulator.port import READ_SIZE
from pclprint.virtual.emulator.printserver.spooler import SpooledJob, Spooler

PATH = "/ipp/print"
_FORMATS = ("application/octet-stream", "application/vnd.hp-PCL")
_ON_A_JOB = (Operation.SEND_DOCUMENT, Operation.CANCEL_JOB, Operation.GET_JOB_ATTRIBUTES)
_NEW_JOB = (Operation.PRINT_JOB, Operation.CREATE_JOB)
_OPERATIONS = (*_NEW_JOB, *_ON_A_JOB, Operation.VALIDATE_JOB, Operation.GET_PRINTER_ATTRIBUTES)
_REASONS = {
    "paper-out": "media-empty",
    "jam": "media-jam",
    "door-open": "door-open",
    "offline": "offline",
    "bin-full": "output-area-full",
    "toner-out": "toner-empty",
}


def serve(connection: socket.socket, spooler: Spooler, uri: str) -> None:
    http = h11.Connection(h11.SERVER)
    with suppress(h11.ProtocolError, codec.MalformedError):
        for body in _requests(connection, http):
            request, start = codec.decode(body)
            status, groups = _operate(request, body[start:], spooler, uri)
            leading = {
                "attributes-charset": values(Tag.CHARSET, "utf-8"),
                "attributes-natural-language": values(Tag.LANGUAGE, "en"),
            }
            groups.insert(0, Group(GroupTag.OPERATION, leading))
            answer = codec.encode(Message(request.version, status, request.request_id, groups))
            headers = [("Content-Type", "application/ipp"), ("Content-Length", str(len(answer)))]
            events = (h11.Response(status_code=200, headers=headers), h11.Data(answer), h11.EndOfMessage())
            connection.sendall(b"".join(http.send(event) or b"" for event in events))
            http.start_next_cycle()


def _requests(connection: socket.socket, http: h11.Connection) -> Iterator[bytes]:
    body = bytearray()
    while len(body) <= limits.FILE_BYTES and not isinstance(event := http.next_event(), h11.ConnectionClosed):
        if event is h11.NEED_DATA:
            if http.they_are_waiting_for_100_continue:
                connection.sendall(http.send(h11.InformationalResponse(status_code=100, headers=[])) or b"")
            http.receive_data(connection.recv(READ_SIZE))
        elif isinstance(event, h11.Data):
            body += event.data
        elif isinstance(event, h11.EndOfMessage):
            yield bytes(body)
            body.clear()
        elif event is h11.PAUSED:
            return


def _operate(request: Message, document: bytes, spooler: Spooler, uri: str) -> tuple[Status, list[Group]]:
    given = {name: items[0].data for group in request.groups[:1] for name, items in group.attributes.items()}
    operation = request.code
    if operation not in _OPERATIONS:
        return Status.OPERATION_NOT_SUPPORTED, []
    if operation == Operation.GET_PRINTER_ATTRIBUTES:
        return Status.OK, [Group(GroupTag.PRINTER, _printer(spooler, uri))]
    if str(given.get("document-format", _FORMATS[0])).lower() not in map(str.lower, _FORMATS):
        return Status.FORMAT_NOT_SUPPORTED, []
    if operation == Operation.VALIDATE_JOB:
        return Status.OK, []
    if operation in _NEW_JOB:
        job = spooler.create(str(given.get("job-name", "")))
    elif isinstance(number := given.get("job-id"), int) and 0 < number <= len(spooler.jobs):
        job = spooler.jobs[number - 1]
    else:
        return Status.NOT_FOUND, []
    done = True
    if operation in (Operation.PRINT_JOB, Operation.SEND_DOCUMENT):
        done = spooler.submit(job, document)
    elif operation == Operation.CANCEL_JOB:
        done = spooler.cancel(job)
    return Status.OK if done else Status.NOT_POSSIBLE, [Group(GroupTag.JOB, _job(job, spooler, uri))]


def _printer(spooler: Spooler, uri: str) -> Attributes:
    behaviour, fault = spooler.behaviour, spooler.stopped()
    state = "stopped" if fault else "processing" if spooler.busy else "idle"
    return {
        "printer-uri-supported": values(Tag.URI, uri),
        "printer-make-and-model": values(Tag.TEXT, behaviour.model),
        "printer-device-id": values(Tag.TEXT, f"MDL:{behaviour.model};CMD:{','.join(behaviour.languages)};"),
        "printer-state": values(Tag.ENUM, PRINTER_STATES[state]),
        "printer-state-reasons": values(Tag.KEYWORD, f"{_REASONS.get(fault, 'other')}-error" if fault else "none"),
        "printer-is-accepting-jobs": values(Tag.BOOLEAN, True),
        "document-format-supported": values(Tag.MIME_TYPE, *_FORMATS),
        "operations-supported": values(Tag.ENUM, *sorted(_OPERATIONS)),
    }


def _job(job: SpooledJob, spooler: Spooler, uri: str) -> Attributes:
    state = "processing-stopped" if job.state == "processing" and spooler.stopped() else job.state
    return {
        "job-id": values(Tag.INTEGER, job.number),
        "job-uri": values(Tag.URI, f"{uri}/{job.number}"),
        "job-name": values(Tag.NAME, job.name),
        "job-state": values(Tag.ENUM, JOB_STATES[state]),
        "job-state-reasons": values(Tag.KEYWORD, "none"),
        "job-impressions-completed": values(Tag.INTEGER, sum(it.counted for it in job.printed())),
        "time-at-processing": values(Tag.INTEGER, job.began) if job.began else values(Tag.NO_VALUE, b""),
    }
