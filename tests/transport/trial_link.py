"""A whole link, for the test that one module and one line of the table are enough."""

from dataclasses import dataclass

from pclprint.transport.device import Found
from pclprint.transport.languages import Identity
from pclprint.transport.stream.channel import Channel
from pclprint.transport.stream.device import StreamDevice

received = bytearray()


def parse(scheme, rest):
    if not rest.isalpha():
        raise ValueError("name the loft")
    return PigeonDevice(rest)


def discover(search):
    return [Found("pigeon:attic", "a loft nearby")]


@dataclass(frozen=True)
class PigeonDevice(StreamDevice):
    loft: str

    def open(self, context):
        return PigeonChannel()


class PigeonChannel(Channel):
    key, two_way, identity = "pigeon", False, Identity("Loft Laser", ("PCL",))

    def exchange(self, data, timeout):
        received.extend(data)
        return len(data), b""

    def close(self, *, hurry=False):
        pass
