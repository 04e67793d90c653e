"""The emulator's public face: a printer and a port, run by one thread."""

import math
import os
import selectors
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from pclprint.errors import DeviceError, OptionError
from pclprint.profiles import load_profile
from pclprint.virtual.emulator.port import Port
from pclprint.virtual.emulator.printer import Printer
from pclprint.virtual.emulator.setup import CUT, DROP, FAULTS, STOPS, Behaviour, EmulatedJob, Trouble
from pclprint.virtual.emulator.tcp import TcpPort, listen

if TYPE_CHECKING:
    from pclprint.virtual.emulator.printserver.server import PrintServer

PROTOCOLS = ("raw", "lpd", "ipp")
TCP_BUFFER, PTY_BUFFER = 256 * 1024, 16 * 1024
WAIT_SECONDS = 60.0
_LONGEST_SLEEP = 3600.0


class Emulator:
    """A PCL printer on a TCP port or a pseudo-terminal, which writes each job's pages to a folder under `out`.

    It runs while it is entered as a context manager. `buffer` is how many bytes it takes in before it stops the
    sender. Other keywords are those of `Behaviour`.
    """

    def __init__(
        self,
        out: str | os.PathLike[str],
        *,
        host: str = "127.0.0.1",
        port: int = 0,
        pty: bool = False,
        protocol: str = "raw",
        profile: str = "pcl5",
        buffer: int | None = None,
        log: Callable[[str], None] = lambda line: None,
        **behaviour: Any,
    ) -> None:
        if buffer is not None and buffer < 1:
            raise OptionError(f"buffer must be at least 1 byte, not {buffer}")
        self.out = Path(out)
        self.behaviour = Behaviour(**behaviour)
        self._printer = printer = Printer(self.out, load_profile(profile), self.behaviour, log)
        if pty and (self.behaviour.sleep_seconds or self.behaviour.stays_open):
            raise OptionError("a printer can sleep or stay open only on a TCP port, not on a pseudo-terminal")
        if protocol not in PROTOCOLS:
            raise OptionError(f"the protocol must be one of {', '.join(PROTOCOLS)}, not {protocol!r}")
        if protocol != "raw" and (pty or self.behaviour.hasty or self.behaviour.stays_open):
            raise OptionError(f"{protocol} needs a TCP port, and a printer that is not hasty and does not stay open")
        self._pty, self._protocol, self._public = pty, protocol, (host, port)
        self._server: PrintServer | None = None
        if protocol != "raw":  # the raw port is then only the print server's
            host, port = "127.0.0.1", 0
        self._open_port: Callable[[], Port] = lambda: (
            _terminal(printer, buffer or PTY_BUFFER) if pty else TcpPort(printer, host, port, buffer or TCP_BUFFER)
        )
        self._port: Port | None = None
        self._changed = threading.Condition()
        self._running = False
        self._crash: Exception | None = None

    def __enter__(self) -> Self:
        self.out.mkdir(parents=True, exist_ok=True)
        self._port = self._open_port()
        self._keep_port_name()
        self._wake_up, self._alarm = socket.socketpair()
        self._alarm.setblocking(False)
        self._running = True
        self._thread = threading.Thread(target=self._run, args=(self._port,), name="pclprint-emulator", daemon=True)
        self._thread.start()
        if self._protocol != "raw":
            try:
                self._server = self._print_server()
            except DeviceError:
                self.__exit__(DeviceError)
                raise
        return self

    def _print_server(self) -> "PrintServer":
        from pclprint.virtual.emulator.printserver.server import PrintServer
        from pclprint.virtual.emulator.printserver.spooler import Spooler

        spooler = Spooler(self.address, self.behaviour, lambda: self.jobs, lambda: self.stopped)
        return PrintServer(self._protocol, listen(*self._public), spooler)

    def __exit__(self, *exception: object) -> None:
        """Switch off: whatever has not come out is lost."""
        with self._changed:
            self._running = False
            with suppress(BlockingIOError):
                self._alarm.send(b".")
        self._thread.join()
        server, self._server = self._server, None
        if server:
            server.close()
        self._wake_up.close()
        self._alarm.close()
        if exception[0] is None:
            self.check()

    @property
    def uri(self) -> str:
        """The device URI to print to."""
        return (self._server or self._live_port()).uri

    @property
    def address(self) -> tuple[str, int]:
        port = self._live_port()
        if not isinstance(port, TcpPort):
            raise DeviceError("an emulator on a pseudo-terminal has no network address; use its uri")
        return (self._server or port).address

    @property
    def jobs(self) -> list[EmulatedJob]:
        """Every job that has come, even one without pages."""
        with self._changed:
            return list(self._printer.jobs)

    @property
    def pages(self) -> list[Path]:
        """Every page that has come out, in order."""
        with self._changed:
            return [page for job in self._printer.jobs for page in job.pages]

    @property
    def stopped(self) -> str | None:
        """The fault that is waiting to be cleared."""
        return self._printer.engine.stop

    @property
    def overrun(self) -> bool:
        """Whether a sender on the pseudo-terminal went on after XOFF, which on a real line loses data."""
        return self._port is not None and self._port.overrun

    def fail(self, fault: str, at: int | None = None, *, clear_after: float | None = None) -> None:
        """Have `fault` happen once, as page `at` of the emulator's life is about to come out.

        Without `at`, a fault that stops the printer happens now, and any other at the next page.
        """
        if fault not in FAULTS:
            raise OptionError(f"the fault must be one of {', '.join(FAULTS)}, not {fault!r}")
        with self._changed:
            engine = self._printer.engine
            trouble = Trouble(fault, engine.printed + 1 if at is None else at, clear_after)
            if at is None and fault in STOPS:
                engine.halt(trouble, time.monotonic())
            else:
                engine.troubles.append(trouble)
            self._keep_port_name()
            self._wake()

    def clear(self) -> None:
        """Add paper, pull out the jam, close the door and press Online."""
        with self._changed:
            self._printer.engine.clear()
            self._wake()

    def wait_for_pages(self, count: int, timeout: float = WAIT_SECONDS) -> list[Path]:
        self._wait(lambda: len(self.pages) >= count, timeout, f"{count} pages")
        return self.pages

    def wait_for_jobs(self, count: int = 1, timeout: float = WAIT_SECONDS) -> list[EmulatedJob]:
        """Wait until that many jobs have finished, and return those that have."""
        self._wait(lambda: sum(job.finished for job in self.jobs) >= count, timeout, f"{count} finished jobs")
        return [job for job in self.jobs if job.finished]

    def wait_until_stopped(self, timeout: float = WAIT_SECONDS) -> None:
        self._wait(lambda: bool(self.stopped), timeout, "a fault to stop it")

    def wait_until_idle(self, timeout: float = WAIT_SECONDS) -> None:
        """Wait until everything that the printer has taken in has come out."""
        deadline = time.monotonic() + timeout
        while self._server and self._server.spooler.busy:
            if time.monotonic() > deadline:
                raise TimeoutError(f"the emulator waited {timeout:g} s for its print server; fault: {self.stopped}")
            time.sleep(0.01)
        self._wait(lambda: self._printer.idle, max(0, deadline - time.monotonic()), "it to be idle")

    def check(self) -> None:
        """Raise whatever has put the emulator itself out of action, such as a full disk."""
        if self._crash:
            raise self._crash

    def _wait(self, done: Callable[[], bool], timeout: float, what: str) -> None:
        with self._changed:
            met = self._changed.wait_for(lambda: self._crash or done(), timeout)
            self.check()
            if not met:
                state = f"{len(self.pages)} pages of {len(self.jobs)} jobs are out"
                raise TimeoutError(f"the emulator waited {timeout:g} s for {what}; {state}; fault: {self.stopped}")

    def _live_port(self) -> Port:
        if self._port is None:
            raise DeviceError("the emulator has not been started: use it in a `with` statement")
        return self._port

    def _keep_port_name(self) -> None:
        if self._port and any(it.kind in (DROP, CUT) for it in self._printer.engine.troubles):
            self._port.keep_name()

    def _wake(self) -> None:
        if self._running:
            with suppress(BlockingIOError):
                self._alarm.send(b".")

    def _run(self, port: Port) -> None:
        try:
            while self._running:
                with self._changed:
                    pause = self._turn(port)
                    self._changed.notify_all()
                    descriptor, events = port.interest()
                self._sleep(descriptor, events, pause)
            with self._changed:
                self._printer.switch_off()
        except Exception as error:  # raised again in the owner's thread
            with self._changed:
                self._crash = error
                self._changed.notify_all()
        finally:
            port.close()

    def _turn(self, port: Port) -> float:
        printer = self._printer
        pause = min(port.serve(), printer.run(time.monotonic(), endless_line=self._pty))
        fault, printer.engine.link_fault = printer.engine.link_fault, None
        if fault:
            port.break_link()
            printer.new_connection()
        if fault == DROP:
            printer.lose_everything()
        return pause

    def _sleep(self, descriptor: int, events: int, seconds: float) -> None:
        with selectors.DefaultSelector() as selector:
            selector.register(self._wake_up, selectors.EVENT_READ)
            if events:
                selector.register(descriptor, events)
            for key, _ in selector.select(None if math.isinf(seconds) else min(seconds, _LONGEST_SLEEP)):
                if key.fileobj is self._wake_up:
                    self._wake_up.recv(4096)


def _terminal(printer: Printer, buffer: int) -> Port:
    try:
        from pclprint.virtual.emulator.terminal import PtyPort
    except ImportError:
        raise DeviceError("this system has no pseudo-terminals; use a TCP port") from None
    return PtyPort(printer, buffer)
