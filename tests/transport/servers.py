"""An LPD server from RFC 1179 and an IPP printer from RFCs 8010 and 8011, which break off where a test says."""

import re
import struct
from dataclasses import dataclass, field
from types import SimpleNamespace

from tests.transport.printers import Server, break_off


@dataclass
class LpdServer(Server):
    breaks: list = field(default_factory=list)
    """For each connection in turn: the step before whose acknowledgement it breaks, or a number of data bytes."""
    refuses: str = ""
    jobs: list = field(default_factory=list)
    """Like a printer's own server it prints as it reads, so broken jobs are here too."""

    @property
    def uri(self):
        return f"lpd://127.0.0.1:{self.port}/raw"

    def serve(self, connection):
        with connection.makefile("rb") as stream:
            line = stream.readline()
            if line[:1] == b"\3":
                connection.sendall(b"raw is ready\x1b\nno entries\n")
                return
            fault, job = self.breaks.pop(0) if self.breaks else None, SimpleNamespace(data=b"", order=[])

            def acknowledge(step, sound=True):
                if step == fault:
                    break_off(connection)
                connection.sendall(b"\0" if sound and step != self.refuses else b"\1")

            acknowledge("queue", line == b"\2raw\n")
            while found := re.fullmatch(rb"([\2\3])(\d+) [cd]fA\d{3}\S+\n", stream.readline()):
                kind, size = "control" if found[1] == b"\2" else "data", int(found[2])
                job.order.append(kind)
                acknowledge(f"{kind} header")
                if kind == "data":
                    self.jobs.append(job)
                if kind == "data" and isinstance(fault, int):
                    job.data = stream.read(fault)
                    break_off(connection)
                setattr(job, kind, stream.read(size))
                acknowledge(kind, stream.read(1) == b"\0")


PRINT_JOB, VALIDATE_JOB, CREATE_JOB, SEND_DOCUMENT, CANCEL_JOB, GET_JOB, GET_PRINTER = 2, 4, 5, 6, 8, 9, 11
PENDING, HELD, PROCESSING, STOPPED, CANCELED, ABORTED, COMPLETED = range(3, 10)


def attribute(tag, name, *items):
    raws = [struct.pack(">i", item) if isinstance(item, int) else item.encode() for item in items]
    names = [name.encode(), *[b""] * len(items)]
    return b"".join(
        struct.pack(">BH", tag, len(label)) + label + struct.pack(">H", len(raw)) + raw
        for label, raw in zip(names, raws, strict=False)
    )


@dataclass
class IppServer(Server):
    formats: tuple = ("application/octet-stream", "application/vnd.hp-PCL")
    device_id: str = ""
    creates_jobs: bool = True
    newest_version: int = 2
    streams: bool = False
    """It begins to print as soon as a document begins."""
    final_state: int = COMPLETED
    """What an accepted job's state is. A test may change each job's later."""
    impressions: int = 0
    reasons: tuple = ("none",)
    forgets: bool = False
    breaks: list = field(default_factory=list)
    """For each document in turn: after how many bytes it breaks off, or "answer"."""
    refusals: list = field(default_factory=list)
    """Statuses with which it answers the next requests to print."""
    away: bool = False
    password: bytes = b""
    """As in a Basic authorization."""
    jobs: list = field(default_factory=list)

    @property
    def uri(self):
        return f"ipp://127.0.0.1:{self.port}/ipp/print"

    def serve(self, connection):
        if self.away:
            break_off(connection)
        with connection.makefile("rb") as stream:
            head = b"".join(iter(lambda: stream.readline().strip(b"\r\n") + b";", b";"))
            if not head.startswith(b"POST /ipp/print "):
                connection.sendall(b"HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n")
                return
            if self.password not in head:
                connection.sendall(b"HTTP/1.1 401 Unauthorized\r\nContent-Length: 0\r\n\r\n")
                stream.read()
                return
            left = int(re.search(rb"(?i)content-length: (\d+)", head)[1]) - 9
            major, _, operation, request_id = struct.unpack(">BBHi", stream.read(8))
            given = {}
            while (tag := stream.read(1)[0]) != 3:
                left -= 1
                if tag >= 0x10:
                    name, value = (stream.read(int.from_bytes(stream.read(2))) for _ in range(2))
                    given[name.decode()], left = value, left - 4 - len(name) - len(value)
            status, answer = 0x503, b""
            if major <= self.newest_version:
                status, answer = self._operate(operation, given, connection, lambda most=left: stream.read(most))
            leading = attribute(0x47, "attributes-charset", "utf-8") + attribute(
                0x48, "attributes-natural-language", "en"
            )
            body = struct.pack(">BBHi", 1, 1, status, request_id) + b"\1" + leading + answer + b"\3"
            connection.sendall(
                b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n%x\r\n%s\r\n0\r\n\r\n" % (len(body), body)
            )

    def _operate(self, operation, given, connection, read):
        if operation == GET_PRINTER:
            return 0, b"\4" + self._printer()
        if operation == VALIDATE_JOB:
            return 0, b""
        if operation in (PRINT_JOB, CREATE_JOB):
            if self.refusals:
                read()
                return self.refusals.pop(0), b""
            job = SimpleNamespace(
                name=given["job-name"].decode(), state=HELD, began=False, data=b"", id=len(self.jobs) + 1
            )
            self.jobs.append(job)
        else:
            job = self.jobs[int.from_bytes(given["job-id"]) - 1]
        if operation in (PRINT_JOB, SEND_DOCUMENT):
            self._take(job, given, connection, read)
        elif operation == CANCEL_JOB and job.state < CANCELED:
            job.state = CANCELED
        elif operation == GET_JOB and self.forgets and job.began:
            return 0x406, b""
        began = attribute(0x21, "time-at-processing", 7) if job.began else attribute(0x13, "time-at-processing", "")
        counted = attribute(0x21, "job-impressions-completed", self.impressions if job.began else 0)
        return 0, b"\2" + attribute(0x21, "job-id", job.id) + attribute(0x23, "job-state", job.state) + began + counted

    def _take(self, job, given, connection, read):
        fault = self.breaks.pop(0) if self.breaks else None
        job.format, job.began = given["document-format"].decode(), self.streams
        if isinstance(fault, int):
            job.data = read(fault)
            break_off(connection)
        job.data, job.state, job.began = read(), self.final_state, self.final_state != PENDING
        if fault:
            break_off(connection)

    def _printer(self):
        operations = (PRINT_JOB, CANCEL_JOB, GET_JOB, GET_PRINTER, *[CREATE_JOB, SEND_DOCUMENT] * self.creates_jobs)
        return (
            attribute(0x49, "document-format-supported", *self.formats)
            + attribute(0x23, "operations-supported", *operations)
            + attribute(0x41, "printer-make-and-model", "Office Laser")
            + attribute(0x41, "printer-device-id", self.device_id)
            + attribute(0x23, "printer-state", 5 if self.reasons[0].endswith("-error") else 3)
            + attribute(0x44, "printer-state-reasons", *self.reasons)
        )
