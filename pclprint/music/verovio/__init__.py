"""Humdrum, MusicXML and MEI as Sheets. Verovio engraves them, and its SVG is turned into stamps and rules."""

import re
from collections.abc import Generator, Iterator
from contextlib import closing
from xml.etree.ElementTree import Element, ParseError, fromstring

from pclprint import limits
from pclprint.errors import Code, InputError, LimitError, Problem, Warn
from pclprint.formats.textfile import TextFile
from pclprint.music.verovio.block import sheet_of
from pclprint.music.verovio.drawing import SystemDrawer
from pclprint.music.verovio.faults import Fault
from pclprint.music.verovio.furniture import Furniture
from pclprint.music.verovio.page import OVERRUN, UNITS_PER_SPACE, Frame, frames_for
from pclprint.music.verovio.process import svg_pages
from pclprint.music.verovio.source import Source
from pclprint.options import JobOptions
from pclprint.sheet import Sheet

__all__ = ["engrave"]


def engrave(file: TextFile, kind: str, options: JobOptions, warn: Warn) -> Iterator[Sheet]:
    """Every page of a file whose kind is `humdrum`, `musicxml`, `mxl` or `mei`."""
    number, drawer = 0, SystemDrawer(options.scale)

    def report(fault: Fault) -> None:
        warn(Problem(fault.code, f"page {number}: {fault.message}", file.name))

    for source in sources(file, kind, warn):
        frames = frames_for(options.page, options.notesize, source.staves)
        with closing(_drawings(source, frames, file.name, warn)) as drawings:
            for frame, page in drawings:
                number += 1
                height = float(page.findall("{*}svg")[0].attrib["viewBox"].split()[3])
                notesize = max(min(frame.notesize, int((frame.height + OVERRUN) * UNITS_PER_SPACE / height)), 1)
                music, faults = drawer.draw(page, frame._replace(notesize=notesize))
                for fault in faults:
                    report(fault)
                if notesize < frame.notesize:
                    advice = "give that --notesize, or larger paper, for even pages"
                    message = f"page {number} is reduced to notesize {notesize} to fit; {advice}"
                    warn(Problem(Code.CROWDED, message, file.name))
                text, style = (source.notice, "notice") if number == 1 else (str(number), "number")
                foot = Furniture(frame, options.scale, report).line(text, style, "center")
                placed = [(frame.top + music.top, music), (frame.top + frame.height + OVERRUN, foot)]
                yield sheet_of(placed, round(options.scale))


def sources(file: TextFile, kind: str, warn: Warn) -> list[Source]:
    if kind == "humdrum":
        from pclprint.music.verovio.humdrum import humdrum_sources

        return humdrum_sources(file, warn)
    from pclprint.music.verovio.xmlscore import xml_source

    return [xml_source(file, kind)]


def _drawings(
    source: Source, frames: list[Frame], name: str, warn: Warn
) -> Generator[tuple[Frame, Element], None, None]:
    """Pages are held back until one has a note, so that no paper is spent on a result without any."""
    held = []
    has_notes = False
    with closing(svg_pages(source, frames, name, warn)) as pages:
        for frame, svg in pages:
            held.append((frame, page_tree(svg, source, name)))
            has_notes |= b'class="note' in svg or b'class="nc' in svg
            if has_notes:
                yield from held
                held.clear()
            elif len(held) > limits.PAGES:
                raise LimitError(f"more than the limit of {limits.PAGES} pages", name)
    if not has_notes:
        raise InputError("there are no notes to print", name, source.lines[0] if source.lines else 0)


def page_tree(svg: bytes, source: Source, name: str) -> Element:
    # Verovio writes out a control character that the source gave by number, and XML forbids that.
    svg = re.sub(rb"&#0*(?:[0-8]|1[124-9]|2\d|3[01]);|\xef\xbf[\xbe\xbf]", b"", svg)
    try:
        page = fromstring(svg)
    except ParseError as error:
        raise InputError(f"Verovio drew a damaged page ({error}); look for odd characters or markup", name) from None
    return page
