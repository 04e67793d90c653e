"""Debian's own servers, run privately: cupsd and cups-lpd on loopback, and a relay that can break a connection."""

import os
import socket
import struct
import subprocess
import tempfile
import threading
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from tests.cups import scheduler as cups
from tests.server.harness import wait_for
from tests.server.processes import running
from tests.spool.support import unused_port
from tests.support import program
from tests.transport.printers import Server, break_off


@contextmanager
def cupsd():
    """As the CUPS tests' own, but on a TCP port too, with TLS."""
    command = [*cups.launcher(), program("cupsd"), "-f"]
    with tempfile.TemporaryDirectory(prefix="pclprint-cups-") as name:
        folder, port = Path(name), unused_port()
        cups.install(folder, ours=False)
        (folder / "etc/ssl").mkdir()
        no_bus = f"unix:path={folder}/no-bus"
        listening = f"Listen 127.0.0.1:{port}\nServerName localhost\n"
        (folder / "etc/cupsd.conf").write_text(listening + cups.SETTINGS.format(folder=folder))
        files = cups.FILES.format(folder=folder, no_bus=no_bus).replace("SignedCerts no", "SignedCerts yes")
        (folder / "etc/cups-files.conf").write_text(files)
        command += ["-c", folder / "etc/cupsd.conf", "-s", folder / "etc/cups-files.conf"]
        with running(command, folder / "output.log", env={"PATH": os.defpath, "DBUS_SYSTEM_BUS_ADDRESS": no_bus}) as it:
            wait_for(lambda: (folder / "cups.sock").exists() or it.poll() is not None)
            assert it.poll() is None, [log.read_text() for log in folder.glob("*.log")]
            scheduler = cups.Scheduler(folder)
            scheduler.port = port
            yield scheduler


@dataclass
class CupsLpd(Server):
    """The test plays inetd."""

    scheduler: object

    def serve(self, connection):
        daemon = next(Path("/usr").glob("lib*/cups/daemon/cups-lpd"))
        environment = {"CUPS_SERVER": str(self.scheduler.folder / "cups.sock"), "TMPDIR": str(self.scheduler.folder)}
        subprocess.run([daemon, "-n"], stdin=connection, stdout=connection, env=environment, timeout=90)


@dataclass
class Relay(Server):
    """Passes connections on to a port, and breaks the first that brings more than `breaks[0]` bytes, and so on."""

    target: int
    breaks: list = field(default_factory=list)
    resets: bool = False
    """Reset the server's side too. cupsd 2.4.2 hangs if a connection merely ends in the middle of a TLS record."""

    def serve(self, connection):
        with socket.create_connection(("127.0.0.1", self.target)) as server:
            back = threading.Thread(target=self._answer, args=(server, connection))
            back.start()
            try:
                self._pass_on(connection, server)
            finally:
                with suppress(OSError):
                    if self.resets:
                        server.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
                    server.shutdown(socket.SHUT_RD if self.resets else socket.SHUT_WR)
                back.join(90)

    def _pass_on(self, connection, server):
        passed = 0
        while data := connection.recv(65536):
            if self.breaks and passed + len(data) > self.breaks[0]:
                server.sendall(data[: self.breaks.pop(0) - passed])
                break_off(connection)
            server.sendall(data)
            passed += len(data)

    def _answer(self, server, connection):
        with suppress(OSError):
            while data := server.recv(65536):
                connection.sendall(data)
            connection.shutdown(socket.SHUT_WR)
