"""A listening address. One that this machine does not have yet, or whose name is not yet known, is tried again."""

import errno
import logging
import os
import selectors
import socket
import threading
import time
from collections.abc import Callable

from pclprint.errors import OptionError, PclprintError
from pclprint.server.access import is_loopback, parse_ip
from pclprint.server.settings import Address

log = logging.getLogger(__name__)

RETRY_SECONDS = 2

_BACKLOG = 1024
_FIRST_TRY_SECONDS = 2
"""How long the daemon's start waits for a slow name server."""


class _NotYetError(PclprintError):
    pass


def check_reach(address: Address, host: str, *, has_allow: bool) -> None:
    """`host` is the numeric form of the address."""
    if not has_allow and not is_loopback(host):
        raise OptionError(
            f"listening on {address} would let in other machines: list their networks in the configuration "
            'file as server.allow, such as allow = ["192.168.1.0/24"], or listen on 127.0.0.1'
        )


class Port:
    def __init__(
        self, address: Address, accept: Callable[[socket.socket, str], None], announcement: str, *, has_allow: bool
    ) -> None:
        """Raises if the address can never be used. `announcement` is logged, with `{0}` for where we listen."""
        self.address = address
        self.has_allow = has_allow
        self.bound: Address | None = None
        """Where we listen now, with the port that the system chose in place of 0."""
        self._accept = accept
        self._announcement = announcement
        self._listener: socket.socket | None = None
        self._fault: PclprintError | None = None
        self._tried = threading.Event()
        self._closed, self._closer = socket.socketpair()
        self._thread = threading.Thread(target=self._run, name=f"port {address}", daemon=True)
        self._thread.start()
        if self._tried.wait(_FIRST_TRY_SECONDS) and self._fault and not isinstance(self._fault, _NotYetError):
            self.close()
            raise self._fault

    def close(self) -> None:
        self._closer.close()
        self._thread.join(_FIRST_TRY_SECONDS)

    def _run(self) -> None:
        with self._closed, selectors.DefaultSelector() as selector:
            selector.register(self._closed, selectors.EVENT_READ)
            due = 0.0
            while True:
                if time.monotonic() >= due:
                    self._keep_listening(selector)
                    due = time.monotonic() + RETRY_SECONDS
                ready = [key.fileobj for key, _ in selector.select(RETRY_SECONDS)]
                if self._closed in ready:
                    break
                if ready and self._listener:
                    self._take(self._listener)
            for _ in range(_BACKLOG):  # those whom the system has already let in would be reset
                if not (self._listener and self._take(self._listener)):
                    break
            self._stop_listening(selector)

    def _take(self, listener: socket.socket) -> bool:
        try:
            connection, address = listener.accept()
        except BlockingIOError:
            return False
        except OSError:  # the client has gone, or we are out of descriptors for the moment
            time.sleep(0.05)
            return False
        self._accept(connection, str(parse_ip(address[0])))
        return True

    def _keep_listening(self, selector: selectors.BaseSelector) -> None:
        if self._listener and not parse_ip(self.address.host) and not _is_still_ours(self._listener):
            self._stop_listening(selector)  # the name may stand for another address now
        if self._listener:
            return
        try:
            self._listener = self._bind()
        except PclprintError as error:
            if str(error) != str(self._fault) and (self._tried.is_set() or isinstance(error, _NotYetError)):
                log.warning("%s; trying again every %d s", error, RETRY_SECONDS)
            self._fault = error
        else:
            self._listener.setblocking(False)
            selector.register(self._listener, selectors.EVENT_READ)
            self._fault, self.bound = None, Address(*self._listener.getsockname()[:2])
            log.info("%s", self._announcement.format(self.bound))
        self._tried.set()

    def _stop_listening(self, selector: selectors.BaseSelector) -> None:
        if self._listener:
            selector.unregister(self._listener)
            self._listener.close()
        self._listener = self.bound = None

    def _bind(self) -> socket.socket:
        address = self.address
        try:
            found = socket.getaddrinfo(address.host, address.port, type=socket.SOCK_STREAM)
            # A name with both kinds of address gets IPv4, which every client tries.
            family, _, _, _, place = min(found, key=lambda candidate: candidate[0] != socket.AF_INET)
            check_reach(address, str(place[0]), has_allow=self.has_allow)
            return socket.create_server(place, family=family, backlog=_BACKLOG, dualstack_ipv6=place[0] == "::")
        except UnicodeError:
            raise OptionError(f"cannot listen on {address}: this is not a host's name") from None
        except socket.gaierror:
            raise _NotYetError(f"cannot listen on {address}: no such host is known yet") from None
        except (OSError, ValueError) as error:
            number = getattr(error, "errno", None)
            if number in (errno.EADDRNOTAVAIL, errno.ENODEV):
                raise _NotYetError(f"cannot listen on {address}: this machine does not have that address yet") from None
            cause = os.strerror(number) if number else error
            raise PclprintError(f"cannot listen on {address}: {cause}; choose another address or port") from None


def _is_still_ours(listener: socket.socket) -> bool:
    host, _, *rest = listener.getsockname()
    try:
        with socket.socket(listener.family, socket.SOCK_DGRAM) as trial:
            trial.bind((host, 0, *rest))
    except OSError as error:
        return error.errno != errno.EADDRNOTAVAIL
    return True
