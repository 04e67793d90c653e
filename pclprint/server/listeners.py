"""Open the configured ports on a queue. What each needs is imported only if it is on, to keep the daemon small."""

import socket
from collections.abc import Mapping
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, Self

from pclprint.errors import PclprintError
from pclprint.server.access import Access, parse_ip
from pclprint.server.closing import Closing
from pclprint.server.connections import Connections
from pclprint.server.port import Port, check_reach
from pclprint.server.receiver import Receiver
from pclprint.server.settings import Address, Settings, advertised_host, read_settings
from pclprint.spool.queue import Queue

if TYPE_CHECKING:
    from ssl import SSLContext

    from pclprint.server.dnssd import Advertiser
    from pclprint.server.http import Http
    from pclprint.server.previews import Previews

_ANNOUNCEMENTS = {
    "raw": "listening for raw jobs on socket://{0}",
    "http": "listening on http://{0}/ and ipp://{0}/ipp/print",
}


class Bound(NamedTuple):
    """Where we listen, with the ports that the system chose in place of 0."""

    http: Address | None
    raw: Address | None


class Listeners:
    """They serve from other threads until they are closed. `http` and `raw` override those of any table."""

    def __init__(self, queue: Queue, *, http: str | None = None, raw: str | None = None) -> None:
        self._queue = queue
        self._flags = {"http": http, "raw": raw}
        self._resources = ExitStack()
        self._access = Access(Settings())
        self._receiver = self._resources.enter_context(closing(Receiver(queue, Settings())))
        self._closing = Closing(self._receiver.awaits_documents)
        self._connections: dict[str, Connections] = {}
        self._ports: dict[str, Port] = {}
        self._advertiser: Advertiser | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def bound(self) -> Bound:
        return Bound(*[port.bound if (port := self._ports.get(kind)) else None for kind in Bound._fields])

    def configure(self, table: Mapping[str, object]) -> None:
        """Take on a `[server]` table, or raise and go on as before. Open connections stay open."""
        settings = read_settings(table, **self._flags)
        for address in filter(None, (settings.http, settings.raw)):
            if parse_ip(address.host):
                check_reach(address, address.host, has_allow=bool(settings.allow))
        context = None
        if settings.http:
            from pclprint.server.tls import tls_context

            context = tls_context(settings, self._queue.store.folders.tls, [*_own_names(settings), *settings.hosts])
        old = self._access.settings, self._http.tls if "http" in self._connections else None
        try:
            self._apply(replace(settings, tls=context is not None), context)
        except PclprintError:
            self._apply(*old)
            raise

    def close(self) -> None:
        self._advertise(False)
        for port in self._ports.values():
            port.close()
        self._closing.drain(lambda: any(it.has_clients for it in self._connections.values()))
        self._resources.close()

    def _apply(self, settings: Settings, context: "SSLContext | None") -> None:
        self._access.configure(settings, _own_names(settings))
        self._receiver.configure(settings)
        if settings.http:
            self._http.tls = context
        wanted = {kind: address for kind in _ANNOUNCEMENTS if (address := getattr(settings, kind))}
        for kind, port in list(self._ports.items()):
            port.has_allow = bool(settings.allow)
            if wanted.get(kind) != port.address:  # first, since the new address may overlap it
                self._ports.pop(kind).close()
        for kind, address in wanted.items():
            if kind not in self._ports:
                accept = self._connections_of(kind).accept
                self._ports[kind] = Port(address, accept, _ANNOUNCEMENTS[kind], has_allow=bool(settings.allow))
        self._advertise(settings.dnssd)

    def _connections_of(self, kind: str) -> Connections:
        if kind not in self._connections:
            from pclprint.server.raw import Raw

            conversations = self._http if kind == "http" else Raw(self._receiver)
            self._connections[kind] = Connections(conversations, self._access, self._closing)
            self._resources.callback(self._connections[kind].close)
            if kind == "http":  # the previews end first, so that no connection waits for a long one
                self._resources.callback(self._previews.close)
        return self._connections[kind]

    @cached_property
    def _previews(self) -> "Previews":
        from pclprint.server.previews import Previews

        return Previews(self._queue)

    @cached_property
    def _http(self) -> "Http":
        from pclprint.server.app import make_app
        from pclprint.server.http import Http

        app = make_app(self._receiver, self._previews, self._access)
        return Http(app, self._access, self._queue.store.folders.work)

    def _advertise(self, wanted: bool) -> None:
        if self._advertiser and not wanted:
            self._advertiser.close()
            self._advertiser = None
        elif wanted and not self._advertiser:
            from pclprint.server.dnssd import Advertiser

            self._advertiser = Advertiser(self._receiver, lambda: self.bound.http)


def _own_names(settings: Settings) -> list[str]:
    machine = socket.gethostname()
    plain = machine.partition(".")[0]
    return [machine, plain, f"{plain}.local", advertised_host(), settings.http.host] if settings.http else []
