"""The virtual printer: PCL bytes to pages, as a LaserJet would print them. It shares no code with the encoder.

`scanner` splits the bytes into commands, and `interpreter` hands each to the part that obeys it: `pjl`, `media`,
`cursor`, `text`, `fonts`, `rules`, `raster`, `patterns` or `macros`. The parts share the `engine`, which holds the
`settings`, the cursor and the `canvas` of the sheet being printed. Out come `events`: pages, PJL lines and faults.
`output` writes pages as PNG and PDF, `dump` explains a job, and `emulator` puts the printer on a port.

The *logical page* is the part of the paper that the cursor can reach. A *centipoint*, 1/7200 inch, is the unit of
distance. A *fault* is something that makes the paper differ from what the job asks for, or from the page given here.
*Work* is a count of rows of dots drawn, by which the `journal` refuses a job that would run away.
"""

from __future__ import annotations

from io import BytesIO
from typing import TYPE_CHECKING

from pclprint.errors import OptionError
from pclprint.virtual.events import Fault, FaultCode, PclError, PrintedPage

if TYPE_CHECKING:
    from collections.abc import Iterable

    from PIL.Image import Image

    from pclprint.profiles import Profile

__all__ = ["Fault", "FaultCode", "PclError", "PrintedPage", "fault_codes", "render"]


def fault_codes(names: str | Iterable[str]) -> frozenset[FaultCode]:
    """A misspelt one is an error, or it would allow nothing and never be noticed."""
    try:
        return frozenset(map(FaultCode, [names] if isinstance(names, str) else names))
    except ValueError:
        raise OptionError(f"the fault codes are {', '.join(FaultCode)}; not {names!r}") from None


def render(
    pcl: bytes,
    *,
    profile: Profile | str = "pcl5",
    strict: bool = True,
    resolution: int = 300,
    allow: str | Iterable[str] = (),
) -> list[Image]:
    """The pages that a printer of this profile makes of a job, as Pillow images of mode `1`.

    If `strict`, a fault whose code is not in `allow` raises a `PclError` that lists all such. An image's `info` has
    the page's `words`, its `text` and its `faults`. It stays compressed until it is used, so a long job takes little
    memory.
    """
    from PIL.PngImagePlugin import PngImageFile

    from pclprint.virtual.interpreter import Interpreter
    from pclprint.virtual.output import png_bytes
    from pclprint.virtual.words import lines

    allowed = fault_codes(allow)
    pages: list[Image] = []
    faults = []
    for event in Interpreter(profile, resolution).run([bytes(pcl)]):
        if isinstance(event, PrintedPage):
            # `Image.open` would take the largest papers at 600 dpi for a decompression bomb.
            pages.append(PngImageFile(BytesIO(png_bytes(event))))
            pages[-1].info.update(words=list(event.words), text="\n".join(lines(event.words)), faults=[])
        elif isinstance(event, Fault):
            faults.append(event)
    if strict and (refused := [fault for fault in faults if fault.code not in allowed]):
        raise PclError(refused)
    for fault in faults if pages else ():
        pages[min(fault.page, len(pages)) - 1].info["faults"].append(fault)
    return pages
