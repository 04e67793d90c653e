"""Humdrum, MusicXML and MEI as Sheets. Verovio engraves them, and its SVG is turned into stamps and rules."""

import re
from collections.abc import Generator, Iterator
from contextlib import closing
from xml.etree.ElementTree import Element, ParseError, fromstring

from pclprint import limits
from pclprint.errors import Code, InputError, LimitError, Problem, Warn, missing_character
from pclprint.formats.textfile import TextFile
from pclprint.music.verovio.curves import Curves
from pclprint.music.verovio.figures import Drawing
from pclprint.music.verovio.furniture import add_foot, enlarge_title
from pclprint.music.verovio.page import Frame, frames_for
from pclprint.music.verovio.press import press
from pclprint.music.verovio.process import svg_pages
from pclprint.music.verovio.source import Source
from pclprint.music.verovio.svg.reader import read_page
from pclprint.options import JobOptions
from pclprint.sheet import Sheet

__all__ = ["engrave"]


def engrave(file: TextFile, kind: str, options: JobOptions, warn: Warn) -> Iterator[Sheet]:
    """Every page of a file whose kind is `humdrum`, `musicxml`, `mxl` or `mei`."""
    number, curves = 0, Curves()
    missing: set[str] = set()
    for source in sources(file, kind, warn):
        frames = frames_for(options.page, options.notesize, source.staves)
        with closing(_drawings(source, frames, file.name, warn)) as drawings:
            for frame, drawing in drawings:
                number += 1
                add_foot(drawing, frame, number, source.notice)
                sheet = press(drawing, curves)
                for message in _complaints(drawing, number, frame, missing):
                    warn(Problem(Code.NOT_DRAWN, message, file.name))
                yield sheet


def sources(file: TextFile, kind: str, warn: Warn) -> list[Source]:
    if kind == "humdrum":
        from pclprint.music.verovio.humdrum import humdrum_sources

        return humdrum_sources(file, warn)
    from pclprint.music.verovio.xmlscore import xml_source

    return [xml_source(file, kind)]


def _drawings(
    source: Source, frames: list[Frame], name: str, warn: Warn
) -> Generator[tuple[Frame, Drawing], None, None]:
    """Pages are held back until one has a note, so that no paper is spent on a result without any."""
    held = []
    has_notes = False
    with closing(svg_pages(source, frames, name, warn)) as pages:
        for frame, svg in pages:
            drawing = read_page(page_tree(svg, source, name), frame)
            held.append((frame, drawing))
            has_notes |= drawing.has_notes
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
    if source.title:
        enlarge_title(page, source.title)
    return page


def _complaints(drawing: Drawing, number: int, frame: Frame, missing: set[str]) -> Iterator[str]:
    for what in sorted(drawing.unhandled):
        yield f"page {number}: {what} cannot be printed, and is left out"
    for character in sorted(drawing.missing - missing):
        yield f"page {number}: {missing_character(character)}"
    missing |= drawing.missing
    if drawing.notesize < frame.notesize:
        yield (
            f"page {number} is reduced to notesize {drawing.notesize} to fit; "
            "give that --notesize, or larger paper, for even pages"
        )
