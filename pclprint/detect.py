"""What kind of file is this? Only its content is asked, never its name."""

import re
from enum import StrEnum
from pathlib import Path

from pclprint import limits
from pclprint.errors import InputError, LimitError
from pclprint.textfile import decode, wide_codec


class Kind(StrEnum):
    PAGES = "pages"
    LINEAR = "linear"
    MUSEDATA = "musedata"
    HUMDRUM = "humdrum"
    MUSICXML = "musicxml"
    MXL = "mxl"
    MEI = "mei"
    PCL = "pcl"


_PRINTABLE = "pclprint prints MPG page files, MuseData, linear i-files, Humdrum, MusicXML and MEI"
_HEAD = 64 * 1024
_LONGEST_PREAMBLE = 4 * 1024 * 1024

_OTHER_FORMATS = (
    (rb"\0\0\x01[\xba\xb3]|(?:G[^\n].{186}){2}G[\0\x1f\x40-\x5f]", "an MPEG video, not a music page file"),
    (rb"\0\0\0.ftyp|RIFF....AVI ", "a video, not a music page file"),
    (rb"%PDF-", "a PDF document; print it with a PDF viewer"),
    (rb"\x04?%!", "a PostScript document"),
    (rb"MThd", "a MIDI file, which holds no notation; export MusicXML instead"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*", "a picture"),
    (rb"ID3[\2-\4]|RIFF....WAVE|OggS\0|fLaC\0", "a sound recording"),
    (rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ", "a compressed file; unpack it first"),
    (rb"\{\\rtf|\xd0\xcf\x11\xe0", "a word processor's document; save it as plain text"),
)
_XML_ROOTS = {"score-partwise": Kind.MUSICXML, "score-timewise": Kind.MUSICXML, "mei": Kind.MEI}

# In order: MuseData's header is free text, and a linear file's records are mostly those of a page file too.
_TEXT_FORMATS = (
    (r"\A(?:[ \t]*(?:!.*)?\n)*+[ \t]*\*\*\w", Kind.HUMDRUM),
    (r"(?i)^Group memberships?:", Kind.MUSEDATA),
    (r"^S +0 +-?\d+ +-?\d+ ", Kind.PAGES),
    (r"\A(?:[ \t]*(?:@.*)?\n)*+[Ll] +\d+ +-?\d+", Kind.LINEAR),
    (r"^\$.*\b[QK]:-?\d", Kind.MUSEDATA),
    (r"\A(?:[ \t]*(?:[@#].*|Page.*)?\n)*+(?:Z [1-7]\b|[XY] \d+\b|S 0\b)", Kind.PAGES),
    (r"^J [A-Z] -?\d+ -?\d+ ", Kind.PAGES),
    (r"^\*\*kern\b", Kind.HUMDRUM),
)


def detect(path: Path, name: str | None = None) -> Kind:
    """Raises InputError, saying what the file is, if it is nothing that we print."""
    name = str(path) if name is None else name
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD)
            kind = _binary_kind(head, path, name) or _text_kind(head, name)
            if kind is None and (more := file.read(_LONGEST_PREAMBLE)):
                kind = _text_kind(head + more, name)
        size = path.stat().st_size
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", name) from None
    if kind is None:
        raise InputError(f"this text is in no format that we know; {_PRINTABLE}", name)
    limit = limits.FILE_BYTES if kind in (Kind.PAGES, Kind.PCL) else limits.SOURCE_BYTES
    if size > limit:
        raise LimitError(f"larger than the limit of {limit >> 20} MB", name)
    return kind


def _binary_kind(head: bytes, path: Path, name: str) -> Kind | None:
    if re.match(rb"\0*\x1b[E%&*()]", head):
        return Kind.PCL
    for signature, what in _OTHER_FORMATS:
        if re.match(signature, head, re.DOTALL):
            raise InputError(f"this is {what}", name)
    if head.startswith(b"PK\3\4"):
        return _archive_kind(path, name)
    if b"\0" in head[:512].rstrip(b"\0") and not wide_codec(head):
        raise InputError(f"this is a binary file in no format that we know; {_PRINTABLE}", name)
    return None


def _archive_kind(path: Path, name: str) -> Kind:
    import zipfile

    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError("this is a ZIP archive that is damaged or cut off", name) from None
    if any(member.endswith(".mscx") for member in members):
        raise InputError("this is a MuseScore file; export MusicXML instead", name)
    if "META-INF/container.xml" not in members:
        raise InputError("this is a ZIP archive, not compressed MusicXML; unpack it first", name)
    return Kind.MXL


def _text_kind(head: bytes, name: str) -> Kind | None:
    text = decode(head)
    if not text.strip(" \t\n\0") and len(head) != _HEAD:
        raise InputError("the file is empty", name)
    if root := re.match(r"(?s)(?:\s|<\?.*?\?>|<!--.*?-->|<![^>\[]*(?:\[.*?\])?\s*>)*+<(?:\w+:)?([\w-]+)[\s>/]", text):
        if root[1] in _XML_ROOTS:
            return _XML_ROOTS[root[1]]
        if text.lstrip().startswith(("<?xml", "<!", "<html", "<svg")):
            raise InputError(f"this is an XML or HTML document (<{root[1][:40]}>), not MusicXML or MEI", name)
    return next((kind for pattern, kind in _TEXT_FORMATS if re.search(pattern, text, re.MULTILINE)), None)
