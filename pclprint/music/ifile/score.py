"""What the typesetter hands to the layout: linear parts, and what a linear file has no record for."""

from typing import NamedTuple

from pclprint.music.ifile.records import LinearPart


class LinearScore(NamedTuple):
    parts: list[LinearPart]
    """From the top of the system down."""
    title: str = ""
    subtitle: str = ""
    composer: str = ""
    control: str = ""
    """A system's control string, or empty to let the layout group the staves."""
    spacings: tuple[int, ...] = ()
    """The source's wish for the distance from each part to the next, then to the next system, in dots."""
    justify_last: bool = False
