"""The small interface behind which a link moves bytes. No call blocks for long."""

from abc import ABC, abstractmethod

from pclprint.transport.languages import Identity


class Channel(ABC):
    key: str
    """Names the printer in what is remembered about it."""
    two_way = True
    connected = False
    """Closing tells the printer that the job is over, and the system goes on to deliver what it holds."""
    acknowledged = False
    """Bytes that have left are known to have arrived."""
    closed_its_half = False
    """The other end will say nothing. Only writing shows whether it is still listening."""
    eight_bits = True
    identity = Identity()
    """What the link itself knows of the printer, without PJL."""

    @abstractmethod
    def exchange(self, data: bytes, timeout: float) -> tuple[int, bytes]:
        """Write some of `data` and read what has come, waiting about `timeout` for either. Raises `LinkLost`."""

    @abstractmethod
    def close(self, *, hurry: bool = False) -> None:
        """Never raises. `hurry` skips any courtesy that takes time."""

    def unsent(self) -> int:
        """Bytes written that the system still holds."""
        return 0

    def conditions(self) -> frozenset[str]:
        """What the link's own status lines say."""
        return frozenset()

    def half_close(self) -> None:  # noqa: B027 (only a connection has an end to signal)
        """Say that no more will be written."""


_PAPER_OUT, _SELECTED, _NO_ERROR = 0x20, 0x10, 0x08


def port_conditions(bits: int) -> frozenset[str]:
    """The status lines of a parallel port, which USB's printer class copies."""
    if bits & _PAPER_OUT:
        return frozenset({"media-empty"})
    if not bits & _SELECTED:
        return frozenset({"offline"})
    return frozenset() if bits & _NO_ERROR else frozenset({"other"})
