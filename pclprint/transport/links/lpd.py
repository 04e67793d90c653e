"""lpd: a print server's queue (RFC 1179). The server acknowledges each file, and says nothing of what it prints."""

import math
import os
import re
import socket
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from urllib.parse import unquote

from pclprint import limits
from pclprint.errors import DeviceError, printable
from pclprint.pcl.pjl import clean_name
from pclprint.pcl.prepared import PreparedJob
from pclprint.transport import conditions, network
from pclprint.transport.conditions import STALLED, Conditions
from pclprint.transport.device import Cancelled, Context, Device, DeviceBusy, LinkLost
from pclprint.transport.framing import broken_upload, framed_chunks, framed_size, whole_upload
from pclprint.transport.outcome import Outcome, Result, Starting, Status
from pclprint.transport.uri import Endpoint, choice, network_parts, options_of

LPD_PORT = 515
ANSWER_SECONDS = 90.0
"""For each answer before the job's first byte, when giving up loses nothing. Later waits have no end."""
CLOSE_SECONDS = STATUS_SECONDS = 5.0

_FORM = "lpd://HOST[:PORT]/QUEUE"
_RECEIVE_JOB, _QUEUE_STATE = b"\x02", b"\x03"
_ABORT, _CONTROL_FILE, _DATA_FILE = b"\x01\n", b"\x02", b"\x03"
_END_OF_FILE = _YES = b"\0"
_CUPS_OPTIONS = ("banner", "contimeout", "format", "manual_copies", "mode", "sanitize_title", "snmp", "timeout")
_SOURCE_PORTS = {
    **dict.fromkeys(("none", "no", "off", "false"), range(0)),
    **dict.fromkeys(("rfc1179", "yes", "on", "true"), range(721, 732)),
    "any": range(721, 1024),
}


def parse(scheme: str, rest: str) -> "LpdDevice":
    parts = network_parts(rest, LPD_PORT, _FORM)
    queue = unquote(parts.path).strip("/")
    if not re.fullmatch(r"[^\s]{1,127}", queue) or not queue.isprintable():
        raise ValueError(f"name the queue, without spaces, as in {_FORM}; print servers often call it lp or raw")
    options = options_of(parts.query, ("order", "reserve"), ignored=_CUPS_OPTIONS)
    data_first = choice(options, "order", ("control,data", "data,control"), "control,data") == "data,control"
    source_ports = _SOURCE_PORTS[choice(options, "reserve", _SOURCE_PORTS, "none")]
    return LpdDevice(parts.endpoint, queue, parts.user, data_first, source_ports)


class _Refused(DeviceError):
    pass


@dataclass(frozen=True)
class LpdDevice(Device):
    endpoint: Endpoint
    queue: str
    user: str = ""
    data_first: bool = False
    source_ports: range = range(0)

    def deliver(self, job: PreparedJob, context: Context) -> Outcome:
        with network.turn(self.endpoint.uri("lpd"), context, math.inf):
            exchange = self._connect(context)
            try:
                self._send(job, exchange, context)
            except (Cancelled, DeviceError) as error:
                exchange.give_up()
                cancelled = isinstance(error, Cancelled)
                outcome = broken_upload(job, exchange.job_bytes, "" if cancelled else str(error))
                if outcome.result is Result.NOT_STARTED:
                    return outcome._replace(cancelled=cancelled, busy=isinstance(error, DeviceBusy | LinkLost))
                return outcome._replace(cancelled=cancelled, refused=isinstance(error, _Refused))
            else:
                with suppress(Cancelled, LinkLost):  # some servers begin on the job only when the connection ends
                    exchange.connection.half_close()
                    exchange.read_to_end(CLOSE_SECONDS)
                return whole_upload(job, Result.SENT)
            finally:
                exchange.close()

    def _send(self, job: PreparedJob, exchange: "_Exchange", context: Context) -> None:
        host = re.sub(r"[^A-Za-z0-9.-]", "", socket.gethostname())[:31] or "localhost"
        suffix = f"A{int.from_bytes(os.urandom(2)) % 1000:03}{host[:15]}"
        name, user = clean_name(job.name), clean_name(self.user or network.user_name())[:31]
        # `l` prints the file as it is, control characters and all.
        control = f"H{host}\nP{user}\nJ{name}\nldf{suffix}\nUdf{suffix}\nN{name}\n".encode("ascii")

        def send_control() -> None:
            exchange.ask(_CONTROL_FILE + f"{len(control)} cf{suffix}\n".encode("ascii"), "has no room for the job")
            exchange.ask(control + _END_OF_FILE, "refused the job")

        refusal = f"has no queue {self.queue}, or takes no jobs for it now, or wants reserve=rfc1179 in the URI"
        exchange.ask(_RECEIVE_JOB + self.queue.encode() + b"\n", refusal)
        if not self.data_first:
            send_control()
        exchange.ask(_DATA_FILE + f"{framed_size(job)} df{suffix}\n".encode("ascii"), "has no room for the job")
        context.on_event(Starting())
        exchange.send_job(framed_chunks(job))
        exchange.ask(_END_OF_FILE, "took the job and then refused it")
        if self.data_first:
            send_control()

    def status(self, context: Context, *, pjl: bool) -> Status:
        """The queue's state is free text, so it is passed on and not interpreted."""
        with network.turn(self.endpoint.uri("lpd"), context, STATUS_SECONDS):
            exchange = self._connect(context)
            try:
                exchange.write(_QUEUE_STATE + self.queue.encode() + b"\n")
                with suppress(LinkLost):
                    exchange.read_to_end(STATUS_SECONDS)
            finally:
                exchange.close()
        lines = [" ".join(line.split()) for line in exchange.received.decode(errors="replace").strip("\0").splitlines()]
        detail = printable("; ".join(filter(None, lines))[:300])
        return Status(bool(detail), detail=detail)

    def _connect(self, context: Context) -> "_Exchange":
        return _Exchange(network.Connection(self.endpoint, context.cancel, "LPD", self.source_ports), context)


class _Exchange:
    def __init__(self, connection: network.Connection, context: Context) -> None:
        self.connection, self._cancel = connection, context.cancel
        self.received = bytearray()
        self.job_bytes = 0
        self._conditions = Conditions(context.on_event)
        self._moved_at = time.monotonic()

    def ask(self, request: bytes, refusal: str) -> None:
        """Send a command or the end of a file, and wait for the byte that acknowledges it."""
        self.write(request)
        deadline = math.inf if self.job_bytes else time.monotonic() + ANSWER_SECONDS
        while not self.received:
            self._step(b"")
            if time.monotonic() > deadline:
                raise DeviceBusy(f"{self.connection.endpoint} does not answer: it is busy, or that port is not LPD's")
        if self.received.pop(0) != _YES[0]:
            raise _Refused(f"the LPD server {self.connection.endpoint} {refusal}")

    def send_job(self, chunks: Iterable[bytes]) -> None:
        for chunk in chunks:
            while chunk:
                written = self._step(chunk)
                self.job_bytes += written
                chunk = chunk[written:]

    def write(self, data: bytes) -> None:
        while data:
            data = data[self._step(data) :]

    def read_to_end(self, seconds: float) -> None:
        """The end raises `LinkLost`."""
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            self._step(b"")

    def _step(self, data: bytes) -> int:
        if self._cancel.is_set():
            raise Cancelled
        written, reply = self.connection.exchange(data, network.TICK)
        if reply is None or len(self.received) > limits.REPLY_BYTES:
            raise self.connection.closed_early()
        self.received += reply
        if written or reply:
            self._moved_at = time.monotonic()
        self._conditions.set({STALLED: ""} if time.monotonic() > self._moved_at + conditions.STALL_SECONDS else {})
        return written

    def give_up(self) -> None:
        if self.job_bytes:
            self.connection.abort()
        else:
            with suppress(LinkLost):
                self.connection.exchange(_ABORT, 0)

    def close(self) -> None:
        self.connection.close()
        self._conditions.set({})
