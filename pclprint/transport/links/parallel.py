"""parallel: a printer on a parallel port. It is `file:`, but never creates a file."""

from dataclasses import dataclass

from pclprint.transport.device import Found, Search
from pclprint.transport.links import file
from pclprint.transport.uri import options_of, path_of


def parse(scheme: str, rest: str) -> "ParallelDevice":
    place, _, query = rest.partition("?")
    if not place.strip("/"):
        raise ValueError("name the port, as in parallel:/dev/lp0")
    options_of(query)
    return ParallelDevice(path_of(place))


def discover(search: Search) -> list[Found]:
    return [Found(f"parallel:{path}", "parallel port") for path in sorted(file.DEVICES.glob("lp[0-9]*"))]


@dataclass(frozen=True)
class ParallelDevice(file.FileDevice):
    def is_stream(self) -> bool:
        return super().is_stream() or not self.path.exists()
