"""Checking XML before Verovio sees it: it reads a damaged file as far as it can, and says nothing."""

from collections import Counter
from contextlib import suppress
from xml.etree.ElementTree import TreeBuilder
from xml.parsers import expat

from pclprint.errors import InputError, LimitError
from pclprint.music.verovio.source import check_size

MOST_ELEMENTS = 3_000_000
DEEPEST = 100

_MUSIC = ("part", "measure", "music")
_CUT_OFF = (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)


class Survey:
    """One pass over a document. No entity is expanded and nothing is fetched."""

    def __init__(self, text: str, name: str) -> None:
        self.root = ""
        self._name = name
        self._depth = self._elements = self._notes = 0
        self._staves: Counter[str] = Counter()
        self._part = self._staves_text = ""
        self._in_music = self._in_staves = False
        self._builder = TreeBuilder()
        self._parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._entity
        try:
            parser.Parse(text, True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            message = f"this XML is {'cut off' if cause in _CUT_OFF else f'damaged ({cause})'}; export it again"
            raise InputError(message, name, error.lineno) from None
        self.head = self._builder.close()
        """The document without its music."""
        self.staves = max(self._staves.total(), 1)
        check_size(name, staves=self.staves)

    def _entity(self, entity: str, *_: object) -> None:
        message = f"XML entities are not read, and this file has one ({entity[:20]}); write out its text instead"
        raise InputError(message, self._name, self._parser.CurrentLineNumber)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self.root = self.root or tag.rpartition(":")[2]
        self._depth += 1
        self._elements += 1
        if self._depth > DEEPEST or self._elements > MOST_ELEMENTS:
            message = f"more than the limit of {MOST_ELEMENTS:,} XML elements, or of {DEEPEST} inside each other"
            raise LimitError(message, self._name, self._parser.CurrentLineNumber)
        if self._depth == 2:
            self._in_music = tag in _MUSIC
        if not self._in_music:
            self._builder.start(tag, attributes)
        elif tag == "note":
            self._notes += 1
            check_size(self._name, notes=self._notes)
        elif tag == ("staffDef" if self.root == "mei" else "part"):
            self._part = attributes.get("n" if self.root == "mei" else "id", "")
            self._staves[self._part] = self._staves[self._part] or 1
        elif tag == "staves":
            self._in_staves, self._staves_text = True, ""

    def _characters(self, text: str) -> None:
        if self._in_staves:
            self._staves_text = self._staves_text[:20] + text.strip()
        elif not self._in_music:
            self._builder.data(text)

    def _end(self, tag: str) -> None:
        self._depth -= 1
        if not self._in_music:
            self._builder.end(tag)
        elif self._in_staves:
            self._in_staves = False
            with suppress(ValueError):
                self._staves[self._part] = max(self._staves[self._part], int(self._staves_text))
        self._in_music &= self._depth > 1
