"""Open the configured ports on a queue. What each needs is imported only if it is on, to keep the daemon small."""

import logging
import os
import socket
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from typing import NamedTuple

from pclprint.errors import OptionError, PclprintError
from pclprint.server.access import Access, is_loopback
from pclprint.server.intake import Intake
from pclprint.server.settings import Address, Settings, read_settings
from pclprint.spool.queue import Queue

log = logging.getLogger(__name__)

_BACKLOG = 1024


class Bound(NamedTuple):
    """Where we listen, with the ports that the system chose in place of 0."""

    http: Address | None
    raw: Address | None


@contextmanager
def listening(
    queue: Queue, table: Mapping[str, object] | None, *, http: str | None = None, raw: str | None = None
) -> Iterator[Bound]:
    """Serve from other threads until the block ends. `table` is `[server]`, and `http` and `raw` override it."""
    settings = read_settings(table or {}, http=http, raw=raw)
    with ExitStack() as stack:
        web, port = (stack.enter_context(_bind(at, settings)) if at else None for at in (settings.http, settings.raw))
        bound = Bound(*[Address(*listener.getsockname()[:2]) if listener else None for listener in (web, port)])
        intake = stack.enter_context(closing(Intake(queue, settings)))
        access = Access(settings, _own_names(settings))
        if port:
            from pclprint.server.raw import serving_raw

            stack.enter_context(serving_raw(port, intake, access))
            log.info("listening for raw jobs on socket://%s", bound.raw)
        if web:
            stack.enter_context(_serving_web(web, intake, access))
            log.info("listening on http://%s/ and ipp://%s/ipp/print", bound.http, bound.http)
        if bound.http and settings.dnssd:
            from pclprint.server.dnssd import advertising

            stack.enter_context(advertising(queue.printers(), bound.http, settings))
        yield bound


@contextmanager
def _serving_web(listener: socket.socket, intake: Intake, access: Access) -> Iterator[None]:
    from pclprint.server.app import make_app
    from pclprint.server.previews import Previews
    from pclprint.server.webserver import serving_http

    previews = Previews(intake.queue, allow_pcl=intake.settings.allow_pcl)
    # The previews end first, so that the web server need not wait for a long one.
    with serving_http(make_app(intake, previews, access), listener, intake.settings, access), closing(previews):
        yield


def _bind(address: Address, settings: Settings) -> socket.socket:
    try:
        found = socket.getaddrinfo(address.host, address.port, type=socket.SOCK_STREAM)
        # A name with both kinds of address gets IPv4, which every client tries.
        family, _, _, _, place = min(found, key=lambda candidate: candidate[0] != socket.AF_INET)
        if not settings.allow and not is_loopback(str(place[0])):
            raise OptionError(
                f"listening on {address} would let in other machines: list their networks in the configuration "
                'file as server.allow, such as allow = ["192.168.1.0/24"], or listen on 127.0.0.1'
            )
        return socket.create_server(place, family=family, backlog=_BACKLOG, dualstack_ipv6=place[0] == "::")
    except (socket.gaierror, UnicodeError):
        raise OptionError(f"cannot listen on {address}: no such host is known") from None
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise PclprintError(f"cannot listen on {address}: {cause}; choose another address or port") from None


def _own_names(settings: Settings) -> list[str]:
    machine = socket.gethostname()
    plain = machine.partition(".")[0]
    names = [machine, plain, f"{plain}.local", settings.http.host] if settings.http else []
    if settings.dnssd:
        from pclprint.server.dnssd import host_name

        names.append(host_name())
    return names
