"""Jobs whose pages are known, a delivery that runs in the background, and printers that are not the emulator."""

import random
import socket
import struct
import threading
import time
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from itertools import accumulate

from pclprint.job import convert as jobs
from pclprint.job.side import Side
from pclprint.options import JobOptions
from pclprint.pcl.prepared import PreparedJob
from pclprint.sheet import Rule, Sheet, Stamp, bitmap
from pclprint.transport import Condition, deliver
from pclprint.virtual.events import PrintedPage
from pclprint.virtual.interpreter import Interpreter
from pclprint.virtual.output import png_bytes

PATIENCE = 90
LINKS = ("socket", "serial", "usb")


def make_job(folder, pages, *, shapes=1, name="job", blank=(), skipped=(), **options):
    """Each page downloads `shapes` characters of noise, 5 KB each, so nearly every byte is binary data.

    The sides in `blank` have no ink, and those in `skipped` are backs that are not sent.
    """
    rng = random.Random(f"{name} {pages}")
    options = JobOptions(**options)

    def sheet(number):
        if number in (*blank, *skipped):
            return Sheet([], [])
        noise = (bitmap(0, 0, 200, [rng.getrandbits(200) for _ in range(200)]) for _ in range(shapes))
        stamps = [Stamp(150 + n % 10 * 210, 300 + n // 10 * 210, shape) for n, shape in enumerate(noise)]
        return Sheet(stamps, [Rule(200, 200, 10 * number, 10)])

    sides = (Side("", n, sheet(n), skipped=n in skipped) for n in range(1, pages + 1))
    chunks = list(jobs.encode(sides, options, print))
    path = folder / f"{len(list(folder.glob('*.pcl')))}.pcl"
    path.write_bytes(b"".join(chunks))
    ends = tuple(accumulate(map(len, chunks)))[:-1]
    has_pjl = not options.profile.startswith("laserjet")
    return PreparedJob(path, name, ends, has_pjl, options.duplex, blank_sides=tuple(sorted((*blank, *skipped))))


def pictures(pcl, profile="pcl5"):
    """The PNG of each page, made without any link."""
    interpreter = Interpreter(profile)
    events = [*interpreter.feed(pcl if isinstance(pcl, bytes) else pcl.path.read_bytes()), *interpreter.finish()]
    return [png_bytes(event) for event in events if isinstance(event, PrintedPage)]


def printed(source):
    """The PNGs of an emulator, or of one of its jobs."""
    return [path.read_bytes() for path in source.pages]


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return value


class Delivery:
    """`deliver`, in a thread."""

    def __init__(self, job, uri, **keywords):
        self.events, self.cancel, self._future = [], threading.Event(), Future()
        self._thread = threading.Thread(target=self._run, args=(job, uri, keywords), daemon=True)
        self._thread.start()

    def _run(self, job, uri, keywords):
        try:
            self._future.set_result(deliver(job, uri, cancel=self.cancel, on_event=self.events.append, **keywords))
        except Exception as error:
            self._future.set_exception(error)

    @property
    def done(self):
        return self._future.done()

    @property
    def conditions(self):
        return [event.name for event in self.events if isinstance(event, Condition) and event.active]

    def outcome(self):
        return self._future.result(PATIENCE)

    def cancelled(self):
        self.cancel.set()
        return self.outcome()

    def processor_share(self, seconds=0.6):
        clock = time.pthread_getcpuclockid(self._thread.ident)
        before = time.clock_gettime(clock)
        time.sleep(seconds)
        return (time.clock_gettime(clock) - before) / seconds


class Port:
    """A loopback port that runs `behave(connection, received)` for each connection, however many overlap."""

    def __init__(self, behave, buffer=None):
        self._listener = socket.create_server(("127.0.0.1", 0))
        if buffer:
            self._listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, buffer)
        self.uri = f"socket://127.0.0.1:{self._listener.getsockname()[1]}"
        self.behave, self.received, self.ended, self._connections = behave, [], 0, []
        self._thread = threading.Thread(target=self._accept, daemon=True)
        self._thread.start()

    def _accept(self):
        with suppress(OSError):
            while True:
                connection, _ = self._listener.accept()
                self._connections.append(connection)
                self.received.append(received := bytearray())
                threading.Thread(target=self._serve, args=(connection, received), daemon=True).start()

    def _serve(self, connection, received):
        with suppress(OSError):
            self.behave(connection, received)
        self.ended += 1

    def all_received(self, connections=1):
        until(lambda: self.ended >= connections)
        return bytes(self.received[connections - 1])

    def close(self):
        self._listener.shutdown(socket.SHUT_RDWR)
        self._thread.join()
        for endpoint in (self._listener, *self._connections):
            endpoint.close()


def read(connection, received, done=lambda received: False):
    while not done(received) and (data := connection.recv(4096)):
        received += data


def only_read(connection, received):
    read(connection, received)
    connection.close()


def reset(connection):
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    connection.close()


def job_is_whole(received):
    return b"@PJL EOJ" in received[-200:] and received.endswith(b"\x1b%-12345X")


@contextmanager
def refusing_port():
    """Bound, so that nobody else can be given it, but not listening."""
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        yield bound.getsockname()[1]
