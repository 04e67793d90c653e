"""Printers on port 9100, written from HP's PJL manual and from what is known of real ones. None uses our emulator."""

import re
import socket
import struct
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field

UEL = b"\x1b%-12345X"


class Server:
    """A loopback port that serves one connection at a time, while it is entered."""

    def __enter__(self):
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port, self.served, self.connections = self._listener.getsockname()[1], 0, []
        self._thread = threading.Thread(target=self._accept, daemon=True)
        self._thread.start()
        return self

    def __exit__(self, *exception):
        for endpoint in (self._listener, *self.connections):
            with suppress(OSError):
                endpoint.shutdown(socket.SHUT_RDWR)
        self._thread.join(30)
        for endpoint in (self._listener, *self.connections):
            endpoint.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                connection, _ = self._listener.accept()
                self.connections.append(connection)
                with suppress(OSError, EOFError):
                    self.serve(connection)
                if not getattr(self, "stays_open", False):
                    connection.close()
                self.served += 1


def break_off(connection):
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    connection.close()
    raise EOFError


@dataclass
class RawPrinter(Server):
    """It is told the job, so that it knows where pages end without reading PCL. `out` lists the sides it printed."""

    job: object
    asleep: float = 0
    """Seconds for which it accepts a connection and reads nothing."""
    dozes: float = 0
    """The same, once it has answered the questions before a job."""
    mute: bool = False
    reports: bool = True
    stays_open: bool = False
    idle_code: int = 10001
    echoes_job_name: bool = False
    counts_sheets: bool = False
    skips_blanks: bool = False
    counts_skipped_backs: bool = False
    stop: tuple = ()
    """A side, and the status code with which it goes offline before that side until `mended` is set."""
    drop_before: int = 0
    mended: threading.Event = field(default_factory=threading.Event)
    out: list = field(default_factory=list)
    jobs_read: int = 0
    counter: int = 5000

    @property
    def uri(self):
        return f"socket://127.0.0.1:{self.port}"

    def serve(self, connection):
        self._connection, self._buffer, self._asked, self._code = connection, b"", set(), self.idle_code
        time.sleep(self.asleep)
        while True:
            self._need(lambda: b"\n" in self._buffer)
            line, _, self._buffer = self._buffer.partition(b"\n")
            self._obey(line.replace(UEL, b"").decode("latin-1").strip().removeprefix("@PJL").strip())

    def _need(self, enough):
        while not enough():
            if not (data := self._connection.recv(512)):
                raise EOFError
            self._buffer += data

    def _say(self, *lines):
        if not self.mute:
            self._connection.sendall(("@PJL " + "".join(f"{line}\r\n" for line in lines) + "\f").encode())
            if self.asleep:
                time.sleep(0.01)  # long enough for a closed socket's reset to come back

    def _report(self, subject, *lines):
        if subject in self._asked and self.reports:
            self._say(f"USTATUS {subject}", *lines)

    def _status(self):
        return f"CODE={self._code}", 'DISPLAY="BEREIT"', f"ONLINE={str(self._code == self.idle_code).upper()}"

    def _obey(self, line):
        name = re.search(r'NAME="(.*)"', line)
        match line.split():
            case ["ECHO", *_]:
                self._say(line)
            case ["INFO", "STATUS"]:
                self._say(line, *self._status())
            case ["INFO", "PAGECOUNT"]:
                self._say(line, self.counter)
            case ["INFO", _]:
                self._say(line, '"?"')
            case ["USTATUS", switch]:
                self._asked.add(switch.partition("=")[0])
            case ["JOB", *_]:
                time.sleep(self.dozes)
                self._name, self._count = name[1], 0
                self._report("JOB", "START", f'NAME="{name[1]}"')
            case ["ENTER", *_]:
                self._print()
            case ["EOJ", *_]:
                self.jobs_read += 1
                echoed = self._name if self.echoes_job_name else name[1]
                self._report("JOB", "END", f'NAME="{echoed}"', f"PAGES={self._count}")

    def _print(self):
        job, faces = self.job, 2 if self.job.duplex else 1
        pcl, ends = job.path.read_bytes(), job.page_ends
        for first in range(1, len(ends) + 1, faces):
            sides = range(first, min(first + faces, len(ends) + 1))
            self._need(lambda: len(self._buffer) >= ends[sides[-1] - 1])  # noqa: B023
            if self.drop_before in sides:
                self.drop_before = 0
                break_off(self._connection)
            if self.stop and self.stop[0] in sides:
                self._code = self.stop[1]
                self._report("DEVICE", *self._status())
                self.mended.wait(90)
                self._code = self.idle_code
                self._report("DEVICE", *self._status())
            self.out += sides
            counted = [side for side in sides if self._counts(side)]
            for _ in counted[: 1 if self.counts_sheets else 2]:
                self._count, self.counter = self._count + 1, self.counter + 1
                self._report("PAGE", self._count)
        self._need(lambda: len(self._buffer) >= len(pcl))
        assert self._buffer.startswith(pcl)
        self._buffer = self._buffer[len(pcl) :]

    def _counts(self, side):
        if side > 1 and self.job.page_ends[side - 1] == self.job.page_ends[side - 2]:
            return self.counts_skipped_backs
        return not (self.skips_blanks and side in self.job.blank_sides)
