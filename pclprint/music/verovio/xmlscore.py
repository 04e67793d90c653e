"""MusicXML and MEI, unpacked and decoded."""

import codecs
import re
from contextlib import suppress
from html.entities import name2codepoint

from pclprint import limits
from pclprint.errors import InputError, LimitError
from pclprint.formats.textfile import TextFile, decode, wide_codec
from pclprint.music.verovio.source import Source, cleaned
from pclprint.music.verovio.xmltree import read_tree

_CONTAINER = "META-INF/container.xml"
_XML_ENTITIES = ("amp", "lt", "gt", "quot")


def xml_sources(file: TextFile, kind: str) -> list[Source]:
    if file.path.stat().st_size > limits.SOURCE_BYTES:
        raise LimitError(f"larger than the limit of {limits.SOURCE_BYTES >> 20} MB", file.name)
    tree = read_tree(_text(_unpacked(file) if kind == "mxl" else file.path.read_bytes()), file.name)
    if tree.root.tag in ("mei", "meiCorpus", "music"):
        from pclprint.music.verovio.mei import mei_sources

        return mei_sources(tree, file.name)
    if tree.root.tag in ("score-partwise", "score-timewise"):
        from pclprint.music.verovio.musicxml import musicxml_source

        # The lines of a packed file would lead the user nowhere.
        return [musicxml_source(tree._replace(lines={}) if kind == "mxl" else tree, file.name)]
    raise InputError(f"this holds an XML document (<{tree.root.tag[:40]}>), not a MusicXML score", file.name)


def _text(data: bytes) -> str:
    """The characters, with no declaration of an encoding. Lines keep their numbers."""
    text = cleaned(_declared(data) or decode(data))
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
            container = read_tree(_text(member(archive, _CONTAINER)), f"{file.name} ({_CONTAINER})")
            score = container.root.find("rootfiles/rootfile")
            return member(archive, "" if score is None else score.get("full-path", "").removeprefix("./"))
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, OSError):
        raise InputError("this archive is damaged or cut off; export it again", file.name) from None
