"""Who may connect, from which web page, and who may manage the queue or cancel a job. No I/O."""

import hashlib
import hmac
import re
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from http import HTTPStatus
from ipaddress import IPv4Address, IPv6Address, ip_address
from typing import NamedTuple, Protocol

from pclprint.server.refusals import RefusalError, not_allowed
from pclprint.server.settings import Settings
from pclprint.spool.records import Job

GUESSES = 5
GUESS_SECONDS = 60
"""An address that gave `GUESSES` wrong passwords within this time is not heard until it has passed."""

KEY_HEADER = "X-Sender-Key"
"""A secret of the sender's choosing. A job that was sent with one belongs to whoever shows it again."""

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


class Caller(NamedTuple):
    """Who is making a request."""

    address: str
    host: str
    """What the caller knows us as, with the port."""
    is_secure: bool
    key: str
    """The digest of its `KEY_HEADER`, if it gave one."""
    check_manager: Callable[[], None]

    def owns(self, job: Job, user: str) -> bool:
        """`user` is who the caller says it is, which counts only on the machine that sent the job."""
        if job.sender_key:
            return hmac.compare_digest(job.sender_key, self.key)
        return (job.origin, job.user) == (self.address, user)

    def check_may_cancel(self, jobs: Sequence[Job], user: str) -> None:
        if not all(self.owns(job, user) for job in jobs):
            self.check_manager()

    def cancellable(self, jobs: Sequence[Job], user: str) -> list[Job]:
        """Of the jobs in one user's name: all for a manager, and for anyone else their own."""
        own = [job for job in jobs if self.owns(job, user)]
        if len(own) < len(jobs):
            try:
                self.check_manager()
            except RefusalError:
                if own:
                    return own
                raise
        return list(jobs)


class Access:
    def __init__(
        self, settings: Settings, own_names: Iterable[str] = (), clock: Callable[[], float] = time.monotonic
    ) -> None:
        self.configure(settings, own_names)
        self._clock = clock
        self._wrong_guesses: deque[tuple[float, str]] = deque(maxlen=10_000)
        self._lock = threading.Lock()

    def configure(self, settings: Settings, own_names: Iterable[str]) -> None:
        self.settings = settings
        self._names = {name.lower().rstrip(".") for name in ("localhost", *own_names, *settings.hosts)}

    def caller(self, client: str, headers: Headers, password: str | None, *, is_secure: bool) -> Caller:
        forwarded = parse_ip((headers.get("X-Forwarded-For") or "").rpartition(",")[2].strip())
        address = str(forwarded) if forwarded and is_loopback(client) else client  # only our own proxy is believed
        secret = headers.get(KEY_HEADER)
        key = hashlib.sha256(secret.encode(errors="replace")).hexdigest() if secret else ""
        host = headers.get("Host") or ""
        return Caller(address, host, is_secure, key, lambda: self.check_manager(client, headers, password))

    def check_security(self, client: str, *, is_secure: bool) -> None:
        if self.settings.require_tls and not is_secure and not is_loopback(client):
            raise RefusalError(HTTPStatus.UPGRADE_REQUIRED, "use https:// or ipps:// (server.require_tls)")

    def check_client(self, client: str) -> None:
        address = parse_ip(client)
        if not is_loopback(client) and not (address and any(address in network for network in self.settings.allow)):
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
        is_local = is_loopback(client) and not any(headers.get(name) for name in _PROXY_HEADERS)
        if is_local and self.settings.trust_loopback:
            return
        if not self.settings.password:
            raise RefusalError(
                HTTPStatus.FORBIDDEN, "the queue can be managed only on its own machine, until server.password is set"
            )
        if not password:
            raise RefusalError(HTTPStatus.UNAUTHORIZED, "managing the queue, or another's job, needs the password")
        with self._lock:
            now = self._clock()
            if sum(who == client and now - when < GUESS_SECONDS for when, who in self._wrong_guesses) >= GUESSES:
                raise RefusalError(HTTPStatus.TOO_MANY_REQUESTS, "too many wrong passwords; try again in a minute")
            if not hmac.compare_digest(password.encode(errors="replace"), self.settings.password.encode()):
                self._wrong_guesses.append((now, client))
                raise RefusalError(HTTPStatus.UNAUTHORIZED, "the password is wrong")
