"""The parts of a device URI, in CUPS's syntax. Each function raises `ValueError` with the remedy."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote, urlsplit


class Endpoint(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"

    def uri(self, scheme: str) -> str:
        return f"{scheme}://{self}".replace("%", "%25")


class NetworkParts(NamedTuple):
    endpoint: Endpoint
    path: str
    """With its percent escapes."""
    query: str
    user: str


def network_parts(rest: str, usual_port: int, form: str) -> NetworkParts:
    remedy = f"write {form}, with an IPv6 address in brackets and a port from 1 to 65535"
    # CUPS spells fe80::1%eth0 as [v1.fe80::1+eth0].
    rest = re.sub(r"\[v1\.([^]]*)]", lambda found: f"[{found[1].replace('+', '%25')}]", rest)
    try:
        parts = urlsplit(rest, allow_fragments=False)
        host, port = parts.hostname, parts.port
    except ValueError:
        raise ValueError(remedy) from None
    if not host or port == 0 or not host.isprintable() or " " in host:
        raise ValueError(remedy)
    if parts.password is not None:
        raise ValueError("a password in a URI would show in logs and lists; put it in ~/.netrc, and use ipps://")
    endpoint = Endpoint(host.replace("%25", "%"), port or usual_port)
    return NetworkParts(endpoint, parts.path, parts.query, unquote(parts.username or ""))


def path_of(text: str) -> Path:
    """After `//` comes a URI's path, with its percent escapes. Anything else is a path as it stands."""
    if text.startswith("//"):
        return Path(unquote(re.sub(r"^//(localhost(?=/))?", "", text), errors="surrogateescape"))
    try:
        return Path(text).expanduser()  # no shell expands the tilde in file:~/job.pcl
    except RuntimeError:
        return Path(text)


def options_of(
    query: str, known: Collection[str] = (), *, ignored: Collection[str] = (), separators: str = "+&"
) -> dict[str, str]:
    """`ignored` are CUPS's own, which are accepted so that its URIs can be pasted."""
    options = {}
    for item in filter(None, re.split(f"[{separators}]", query)):
        key, _, value = item.partition("=")
        if key.lower() in known:
            options[key.lower()] = unquote(value)
        elif key.lower() not in ignored:
            raise ValueError(f"unknown option {item!r}; the options are {', '.join([*known, 'pcl=yes'])}")
    return options


def choice(options: dict[str, str], name: str, choices: Collection[str], default: str) -> str:
    value = options.get(name, default).lower()
    if value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
    return value


def number(name: str, text: str, allowed: range) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text) or int(text) not in allowed:
        raise ValueError(f"{name} must be a number from {allowed[0]} to {allowed[-1]}, not {text!r}")
    return int(text)
