"""What the emulator's thread needs of a port."""

from abc import ABC, abstractmethod

READ_SIZE = 65536


class Port(ABC):
    overrun = False
    """Whether a sender went on after it was told to stop."""

    @property
    @abstractmethod
    def uri(self) -> str: ...

    @abstractmethod
    def interest(self) -> tuple[int, int]:
        """A descriptor, and the selector events to wait for on it."""

    @abstractmethod
    def serve(self) -> float:
        """Move what bytes can be moved. Returns the seconds after which it must be called again in any case."""

    @abstractmethod
    def break_link(self) -> None: ...

    @abstractmethod
    def close(self) -> None: ...

    def keep_name(self) -> None:  # noqa: B027 (most ports have a name that lasts)
        """The link is going to be broken, and `uri` must find the port afterwards too."""
