"""The open connections of one service: a thread for each, up to the limit, and an answer for one too many."""

import logging
import socket
import threading
import time
from contextlib import suppress
from typing import Protocol

from pclprint.errors import printable
from pclprint.server import refusals
from pclprint.server.access import Access
from pclprint.server.closing import Closing
from pclprint.server.refusals import RefusalError

log = logging.getLogger(__name__)

LINGER_SECONDS = 5
_MOST_LINGERING = 64


class Conversations(Protocol):
    def converse(self, connection: socket.socket, client: str, closing: Closing) -> None: ...

    def refusal_bytes(self, refusal: RefusalError) -> bytes: ...


class Connections:
    def __init__(self, conversations: Conversations, access: Access, closing: Closing) -> None:
        self._conversations = conversations
        self._access = access
        self._closing = closing
        self._lock = threading.Lock()
        self._open: dict[socket.socket, threading.Thread] = {}
        self._served: set[socket.socket] = set()
        """Those that count against the limit. The others only linger."""

    @property
    def has_clients(self) -> bool:
        return bool(self._served)

    def accept(self, connection: socket.socket, client: str) -> None:
        settings = self._access.settings
        with self._lock:
            if self._closing.is_cut or len(self._open) >= settings.max_connections + _MOST_LINGERING:
                connection.close()
                return
            refusal = None
            try:
                self._access.check_client(client)
                if len(self._served) >= settings.max_connections:
                    raise refusals.too_many_connections(settings)
                self._served.add(connection)
                self._closing.note_activity()
            except RefusalError as error:
                refusal = error
            thread = threading.Thread(target=self._serve, args=(connection, client, refusal), name=client, daemon=True)
            try:
                thread.start()
                self._open[connection] = thread
            except RuntimeError:  # the system has no more threads for the moment
                self._served.discard(connection)
                connection.close()

    def close(self) -> None:
        """Wake the readers. A sender whose job is being stored is still answered, or it would send the job again."""
        with self._lock:
            threads = list(self._open.values())
            for connection in self._open:
                with suppress(OSError):
                    connection.shutdown(socket.SHUT_RD)
        deadline = time.monotonic() + LINGER_SECONDS
        for thread in threads:
            thread.join(max(deadline - time.monotonic(), 0))

    def _serve(self, connection: socket.socket, client: str, refusal: RefusalError | None) -> None:
        try:
            with suppress(OSError):  # the client has gone
                connection.settimeout(self._access.settings.idle_seconds)
                if refusal:
                    log_refusal(client, refusal)
                    connection.sendall(self._conversations.refusal_bytes(refusal))
                else:
                    self._conversations.converse(connection, client, self._closing)
                    self._served.discard(connection)
                _linger(connection)
        finally:
            with self._lock:
                self._served.discard(connection)
                del self._open[connection]
                connection.close()


def log_refusal(client: str, error: Exception) -> None:
    log.warning("refused %s: %s", client, printable(str(error))[:1000])


def _linger(connection: socket.socket) -> None:
    """Closing on unread bytes would reset the connection, and could take our answer with it."""
    connection.shutdown(socket.SHUT_WR)
    deadline = time.monotonic() + LINGER_SECONDS
    while (left := deadline - time.monotonic()) > 0:
        connection.settimeout(left)
        if not connection.recv(256 * 1024):
            return
