"""MusicXML and MEI, checked before Verovio sees them. It reads damaged XML as far as it can, and says nothing."""

import codecs
import re
from collections import Counter
from contextlib import suppress
from html.entities import name2codepoint
from xml.etree.ElementTree import Element, SubElement, fromstring, tostring
from xml.parsers import expat

from pclprint import limits
from pclprint.engrave.source import Source, check_size, without_controls
from pclprint.errors import InputError, LimitError
from pclprint.textfile import TextFile, decode, wide_codec

_DEEPEST = 100
_MOST_ELEMENTS = 3_000_000
_CONTAINER = "META-INF/container.xml"
_CUT_OFF = {
    expat.errors.codes[text] for text in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)
}
_XML_ENTITIES = ("amp", "lt", "gt", "quot")


def xml_source(file: TextFile, kind: str) -> Source:
    if file.path.stat().st_size > limits.SOURCE_BYTES:
        raise LimitError(f"larger than the limit of {limits.SOURCE_BYTES >> 20} MB", file.name)
    text = _text(_unpacked(file) if kind == "mxl" else file.path.read_bytes())
    survey = _Survey(text, file.name)
    if survey.root == "mei":
        return Source(text, "mei", survey.staves)
    if survey.root == "score-timewise":
        text = _partwise(text)
    elif survey.root != "score-partwise":
        raise InputError(f"this holds an XML document (<{survey.root[:40]}>), not a MusicXML score", file.name)
    return Source(text, "musicxml", survey.staves)


def _text(data: bytes) -> str:
    """The characters, with no declaration of an encoding. Lines keep their numbers."""
    text = without_controls(_declared(data) or decode(data))
    text = re.sub(r"\A(\s*)<\?xml\s[^>]*>", lambda found: "\n" * found[0].count("\n"), text)

    def spelled(found: re.Match[str]) -> str:
        known = found[1] in name2codepoint and found[1] not in _XML_ENTITIES
        return chr(name2codepoint[found[1]]) if known else found[0]

    # MusicXML's DTD names the accented letters, but no DTD is ever read.
    return re.sub(r"&(\w{2,8});", spelled, text)


def _declared(data: bytes) -> str:
    """The text in the encoding that it declares, if that cannot be guessed. Editors often leave a stale declaration."""
    found = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""", data[:200])
    if found and not wide_codec(data[:200]) and data.decode(errors="ignore").encode() != data:
        with suppress(LookupError, ValueError):
            codec = codecs.lookup(found[1].decode()).name
            if not codec.startswith(("utf", "ascii", "cp1252")) and codec != "iso8859-1":
                return decode(data.decode(codec).encode())
    return ""


class _Survey:
    """One pass over a document that keeps none of it. No entity is expanded and nothing is fetched."""

    def __init__(self, text: str, name: str) -> None:
        self.root = ""
        self.root_file = ""
        """The first score that an archive's container names."""
        self._name = name
        self._depth = self._elements = self._notes = 0
        self._staves: Counter[str] = Counter()
        self._part = self._text = ""
        self._parser = parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._entity
        try:
            parser.Parse(text, True)
        except expat.ExpatError as error:
            cause = "the file is cut off" if error.code in _CUT_OFF else expat.ErrorString(error.code)
            raise InputError(f"this XML is damaged: {cause}; export it again", name, error.lineno) from None
        check_size(name, staves=self.staves)

    @property
    def staves(self) -> int:
        return max(self._staves.total(), 1)

    def _entity(self, entity: str, *_: object) -> None:
        message = f"XML entities are not read, and this file has one ({entity[:20]}); write out its text instead"
        raise InputError(message, self._name, self._parser.CurrentLineNumber)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self.root = self.root or tag.rpartition(":")[2]
        self._depth += 1
        self._elements += 1
        if self._depth > _DEEPEST or self._elements > _MOST_ELEMENTS:
            message = f"more than the limit of {_MOST_ELEMENTS:,} XML elements, or of {_DEEPEST} inside each other"
            raise LimitError(message, self._name, self._parser.CurrentLineNumber)
        if tag in ("note", "rest" if self.root == "mei" else ""):
            self._notes += 1
            check_size(self._name, notes=self._notes)
        elif tag in ("part", "staffDef"):
            self._part = attributes.get("id" if tag == "part" else "n", "")
            self._staves[self._part] = self._staves[self._part] or 1
        elif tag == "staves":
            self._text = ""
            self._parser.CharacterDataHandler = self._collect
        elif tag == "rootfile":
            self.root_file = self.root_file or attributes.get("full-path", "")

    def _collect(self, text: str) -> None:
        self._text += text

    def _end(self, tag: str) -> None:
        self._depth -= 1
        if tag == "staves":
            self._parser.CharacterDataHandler = None
            with suppress(ValueError):
                self._staves[self._part] = max(self._staves[self._part], int(self._text))


def _partwise(text: str) -> str:
    """MusicXML that has parts inside measures, turned inside out: Verovio reads only measures inside parts."""
    root = fromstring(text)
    root.tag = "score-partwise"
    parts: dict[str, Element] = {}
    measures = root.findall("measure")
    root[:] = [element for element in root if element.tag != "measure"]
    for measure in measures:
        for part in measure.findall("part"):
            if (name := part.get("id", "")) not in parts:
                parts[name] = SubElement(root, "part", id=name)
            SubElement(parts[name], "measure", measure.attrib).extend(part)
    return tostring(root, "unicode")


def _unpacked(file: TextFile) -> bytes:
    import zipfile
    import zlib

    def member(archive: zipfile.ZipFile, path: str) -> bytes:
        if path not in archive.namelist():
            raise InputError(
                f"this archive lacks its score ({path[:60] or 'none is named'}); export it again", file.name
            )
        entry = archive.getinfo(path)
        if entry.file_size > limits.SOURCE_BYTES:
            raise LimitError(f"unpacked, this is larger than the limit of {limits.SOURCE_BYTES >> 20} MB", file.name)
        # Only these methods unpack no more than is asked for, whatever size the archive claims.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) or entry.flag_bits & 1:
            raise InputError("this archive is encrypted, or packed in a way that MusicXML does not use", file.name)
        with archive.open(entry) as packed:
            return packed.read(entry.file_size + 1)

    try:
        with zipfile.ZipFile(file.path) as archive:
            container = _Survey(_text(member(archive, _CONTAINER)), f"{file.name} ({_CONTAINER})")
            return member(archive, container.root_file.removeprefix("./"))
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, OSError):
        raise InputError("this archive is damaged or cut off; export it again", file.name) from None
