"""The virtual printer: PCL bytes to bitmaps, as strictly as hardware. It shares no code with the encoder."""

from __future__ import annotations

from io import BytesIO
from itertools import chain
from typing import TYPE_CHECKING

from pclprint.virtual.events import Fault, PclError, PrintedPage

if TYPE_CHECKING:
    from PIL.Image import Image

    from pclprint.profiles import Profile

__all__ = ["Fault", "PclError", "PrintedPage", "render"]


def render(pcl: bytes, *, profile: Profile | str = "pcl5", strict: bool = True, resolution: int = 300) -> list[Image]:
    """The pages that a printer of this profile makes of a job, as Pillow images of mode `1`.

    If `strict`, anything that a real printer would drop, misplace or refuse raises a `PclError` that lists it.
    Each image stays compressed until it is used, so a long job takes little memory.
    """
    from PIL import Image

    from pclprint.virtual.interpreter import Interpreter
    from pclprint.virtual.output import png_bytes

    interpreter = Interpreter(profile, resolution)
    pages: list[Image.Image] = []
    faults = []
    for event in chain(interpreter.feed(pcl), interpreter.finish()):
        if isinstance(event, PrintedPage):
            pages.append(Image.open(BytesIO(png_bytes(event))))
        elif isinstance(event, Fault):
            faults.append(event)
    if strict and faults:
        raise PclError(faults)
    return pages
