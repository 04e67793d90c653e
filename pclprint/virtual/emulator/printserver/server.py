"""The print server's port and threads."""

import socket
import threading
from contextlib import suppress
from importlib import import_module

from pclprint.virtual.emulator.printserver.spooler import Spooler
from pclprint.virtual.emulator.tcp import authority

_MOST_CONNECTIONS = 64
_ACCEPT_SECONDS = 0.1


class PrintServer:
    def __init__(self, protocol: str, listener: socket.socket, spooler: Spooler) -> None:
        self._protocol = import_module(f"{__package__}.{protocol}")
        self._listener, self.spooler = listener, spooler
        self.address: tuple[str, int] = listener.getsockname()[:2]
        self.uri = f"{protocol}://{authority(self.address)}{self._protocol.PATH}"
        self._closing = False
        self._serving: dict[socket.socket, threading.Thread] = {}
        self._threads = [threading.Thread(target=work, daemon=True) for work in (self._accept, spooler.run)]
        for thread in self._threads:
            thread.start()

    def close(self) -> None:
        """The printer must be off already, or its job in hand would be waited for."""
        self._closing = True
        self.spooler.stop()
        for thread in self._threads:
            thread.join()
        for connection, thread in self._serving.copy().items():
            with suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)
            thread.join()
        self._listener.close()

    def _accept(self) -> None:
        self._listener.settimeout(_ACCEPT_SECONDS)
        while not self._closing:
            with suppress(OSError):
                connection, _ = self._listener.accept()
                if len(self._serving) >= _MOST_CONNECTIONS:
                    connection.close()
                    continue
                self._serving[connection] = thread = threading.Thread(
                    target=self._serve, args=[connection], daemon=True
                )
                thread.start()

    def _serve(self, connection: socket.socket) -> None:
        with suppress(OSError), connection:
            self._protocol.serve(connection, self.spooler, self.uri)
        del self._serving[connection]
