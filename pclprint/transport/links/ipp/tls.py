"""A connection over TLS."""

import hashlib
import selectors
import ssl
import time
from contextlib import suppress

from pclprint.errors import DeviceError
from pclprint.transport import network
from pclprint.transport.device import Cancelled, Context
from pclprint.transport.uri import Endpoint


class TlsConnection(network.Connection):
    socket: ssl.SSLSocket

    def __init__(self, endpoint: Endpoint, context: Context, seconds: float, *, verify: bool) -> None:
        super().__init__(endpoint, context.cancel, "IPP over TLS")
        settings = ssl.create_default_context() if verify else ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        if not verify:
            settings.check_hostname, settings.verify_mode = False, ssl.CERT_NONE
        try:
            name = endpoint.host.partition("%")[0]
            self.socket = settings.wrap_socket(self.socket, server_hostname=name, do_handshake_on_connect=False)
            self._shake_hands(context, time.monotonic() + seconds)
            self.fingerprint = hashlib.sha256(self.socket.getpeercert(binary_form=True) or b"").hexdigest()
        except (OSError, ValueError, Cancelled) as error:
            self.abort()
            if isinstance(error, Cancelled):
                raise
            cause = getattr(error, "reason", None) or error
            raise DeviceError(f"cannot start TLS with {endpoint} ({cause}): check the port, or use ipp://") from None

    def _shake_hands(self, context: Context, deadline: float) -> None:
        while time.monotonic() < deadline:
            if context.cancel.is_set():
                raise Cancelled
            try:
                return self.socket.do_handshake()
            except ssl.SSLWantReadError:
                network.ready_for(self.socket, selectors.EVENT_READ, network.TICK)
            except ssl.SSLWantWriteError:
                network.ready_for(self.socket, selectors.EVENT_WRITE, network.TICK)
        raise TimeoutError("no answer")

    def _exchange(self, data: bytes, timeout: float, read: bool) -> tuple[int, bytes | None]:
        """TLS has buffers of its own, so each call is tried before the socket is waited for."""
        if read:
            with suppress(ssl.SSLWantReadError, ssl.SSLWantWriteError):
                return 0, self.socket.recv(network.READ_SIZE) or None
        if data:
            with suppress(ssl.SSLWantReadError, ssl.SSLWantWriteError):
                return self.socket.send(data), b""
        network.ready_for(self.socket, selectors.EVENT_READ * read | selectors.EVENT_WRITE * bool(data), timeout)
        return 0, b""
