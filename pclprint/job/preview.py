"""What the virtual printer makes of a job's real PCL."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import TYPE_CHECKING, BinaryIO, NamedTuple

from pclprint.errors import Code, Problem, Warn
from pclprint.job.convert import encode
from pclprint.job.side import BLANK_SIDE, Side
from pclprint.options import JobOptions
from pclprint.profiles import load_profile

if TYPE_CHECKING:
    from pclprint.virtual import PrintedPage


class Picture(NamedTuple):
    page: PrintedPage
    side: Side = BLANK_SIDE
    """What it was made from, for what PCL does not carry: its words, its bookmarks, and which way up it is read."""


def pictures(sides: Iterable[Side], options: JobOptions, name: str, warn: Warn) -> Iterator[Picture]:
    """A blank back is a page here, so that a file prints two-sided as the job would."""
    waiting: deque[Side] = deque()

    def noted() -> Iterator[Side]:
        for side in sides:
            waiting.append(side)
            yield side._replace(skipped=False)

    return (Picture(it, waiting.popleft()) for it in printed_pages(encode(noted(), options, warn), options, name, warn))


def printed_pages(chunks: Iterable[bytes], options: JobOptions, name: str, warn: Warn) -> Iterator[PrintedPage]:
    """The virtual printer's complaints become warnings."""
    from pclprint.virtual import Fault, PrintedPage
    from pclprint.virtual.interpreter import Interpreter

    interpreter = Interpreter(load_profile(options.profile), options.resolution)
    for chunk in chain(chunks, [None]):
        for event in interpreter.finish() if chunk is None else interpreter.feed(chunk):
            if isinstance(event, PrintedPage):
                yield event
            elif isinstance(event, Fault):
                warn(Problem(Code.PCL_FAULT, str(event), name))


def write_pdf(pages: Iterable[Picture], file: BinaryIO, title: str) -> None:
    from pclprint.virtual.output import PdfWriter

    with PdfWriter(file, title) as pdf:
        for page, side in pages:
            pdf.add_page(page, words=side.sheet.words, bookmarks=side.sheet.bookmarks, turns=side.turns)
