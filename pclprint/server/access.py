"""Who may connect, from which web page, and who may manage the queue. No I/O."""

import hmac
import re
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from http import HTTPStatus
from ipaddress import IPv4Address, IPv6Address, ip_address
from typing import Protocol

from pclprint.server.refusals import RefusalError, not_allowed
from pclprint.server.settings import Settings

GUESSES = 5
GUESS_SECONDS = 60
"""An address that gave `GUESSES` wrong passwords within this time is not heard until it has passed."""

_HOST = re.compile(r"(?:\[([^\]]+)\]|([^:\[\]]+))(?::\d{1,5})?", re.ASCII)
_WEB_ORIGIN = re.compile(r"https?://([^/]+)(/.*)?", re.IGNORECASE)
_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP", "Via")


class Headers(Protocol):
    def get(self, key: str, /) -> str | None: ...


def parse_ip(text: str) -> IPv4Address | IPv6Address | None:
    """An IPv4 client of an IPv6 socket comes back as the IPv4 address that it is."""
    try:
        address = ip_address(text.partition("%")[0])
    except ValueError:
        return None
    return (address.ipv4_mapped or address) if isinstance(address, IPv6Address) else address


def is_loopback(text: str) -> bool:
    address = parse_ip(text)
    return address is not None and address.is_loopback


class Access:
    def __init__(
        self, settings: Settings, own_names: Iterable[str] = (), clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._settings = settings
        self._names = {name.lower().rstrip(".") for name in ("localhost", *own_names, *settings.hosts)}
        self._clock = clock
        self._wrong_guesses: deque[tuple[float, str]] = deque(maxlen=10_000)
        self._lock = threading.Lock()

    def check_client(self, client: str) -> None:
        address = parse_ip(client)
        if not is_loopback(client) and not (address and any(address in network for network in self._settings.allow)):
            raise not_allowed(client)

    def check_host(self, host: str) -> None:
        """Another site can point its own name at our address, but then the browser still sends that name."""
        found = _HOST.fullmatch(host)
        name = (found[1] or found[2]).lower().rstrip(".") if found else ""
        # CUPS writes a link-local address as [v1.fe80::1+eth0].
        literal = re.sub(r"^v1\.(.*:.*)\+[\w.-]+$", r"\1", name)
        if name not in self._names and (parse_ip(literal) is None or not re.fullmatch(r"[\w.:%+-]+", name, re.ASCII)):
            raise RefusalError(
                HTTPStatus.FORBIDDEN, f"this server is not known as {host[:100]!r}; add the name to server.hosts"
            )

    def check_origin(self, method: str, headers: Headers) -> None:
        """Another site may link to us and no more. Programs send none of these headers, and pass."""
        reading = method in ("GET", "HEAD")
        if reading and headers.get("Sec-Fetch-Mode") == "navigate":
            return
        foreign = headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
        origin = headers.get("Origin") or (None if reading else headers.get("Referer"))
        if origin is not None:
            found = _WEB_ORIGIN.fullmatch(origin)
            foreign = foreign or not found or found[1].lower() != (headers.get("Host") or "").lower()
        if foreign:
            raise RefusalError(HTTPStatus.FORBIDDEN, "requests from another web site are refused")

    def check_manager(self, client: str, headers: Headers, password: str | None) -> None:
        # Behind a proxy on this machine, everybody would seem to be local.
        if is_loopback(client) and not any(headers.get(name) for name in _PROXY_HEADERS):
            return
        if not self._settings.password:
            raise RefusalError(
                HTTPStatus.FORBIDDEN, "the queue can be managed only on its own machine, until server.password is set"
            )
        if not password:
            raise RefusalError(HTTPStatus.UNAUTHORIZED, "managing the queue from another machine needs the password")
        with self._lock:
            now = self._clock()
            if sum(who == client and now - when < GUESS_SECONDS for when, who in self._wrong_guesses) >= GUESSES:
                raise RefusalError(HTTPStatus.TOO_MANY_REQUESTS, "too many wrong passwords; try again in a minute")
            if not hmac.compare_digest(password.encode(errors="replace"), self._settings.password.encode()):
                self._wrong_guesses.append((now, client))
                raise RefusalError(HTTPStatus.UNAUTHORIZED, "the password is wrong")
