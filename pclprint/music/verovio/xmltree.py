"""Reading XML before Verovio sees it: it reads a damaged file as far as it can, and says nothing."""

from typing import NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from pclprint.errors import InputError, LimitError
from pclprint.music.verovio.source import check_size, cleaned
from pclprint.music.verovio.trees import ID

MOST_ELEMENTS = 3_000_000
DEEPEST = 100

_CUT_OFF = (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)
_WITH_LINES = ("measure", "mdiv", "score")


class Tree(NamedTuple):
    root: Element
    """No tag has a namespace."""
    lines: dict[Element, int]
    """Of the bars and movements."""


def read_tree(text: str, name: str) -> Tree:
    """No entity is expanded and nothing is fetched."""
    builder, parser = TreeBuilder(), expat.ParserCreate()
    lines: dict[Element, int] = {}
    depth = elements = notes = 0
    is_musicxml = in_words = False

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, elements, notes, is_musicxml, in_words
        is_musicxml, in_words = is_musicxml or (not depth and tag.startswith("score-")), tag.endswith("words")
        depth += 1
        elements += 1
        if depth > DEEPEST or elements > MOST_ELEMENTS:
            message = f"more than the limit of {MOST_ELEMENTS:,} XML elements, or of {DEEPEST} inside each other"
            raise LimitError(message, name, parser.CurrentLineNumber)
        if attributes:
            attributes = {
                ID if key == "xml:id" else key: value
                for key, value in attributes.items()
                if key == "xml:id" or not (":" in key or key == "xmlns")
            }
        element = builder.start(tag := tag.rpartition(":")[2] if ":" in tag else tag, attributes)
        if tag == "note":
            notes += 1
            check_size(name, notes=notes)
        elif tag in _WITH_LINES:
            lines[element] = parser.CurrentLineNumber

    def end(tag: str) -> None:
        nonlocal depth, in_words
        depth, in_words = depth - 1, False
        builder.end(tag.rpartition(":")[2] if ":" in tag else tag)

    def characters(data: str) -> None:
        """A reference by number can bring back what was cleaned from the file."""
        if in_words or not (is_musicxml and data[0] == "\n" and data.isspace()):  # Indentation would cost memory.
            builder.data(data if data.isascii() else cleaned(data))

    def entity(entity: str, *_: object) -> None:
        message = f"XML entities are not read, and this file has one ({entity[:20]}); write out its text instead"
        raise InputError(message, name, parser.CurrentLineNumber)

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, characters
    parser.EntityDeclHandler = parser.SkippedEntityHandler = entity
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        message = f"this XML is {'cut off' if cause in _CUT_OFF else f'damaged ({cause})'}; export it again"
        raise InputError(message, name, error.lineno) from None
    return Tree(builder.close(), lines)
