"""What format is a file in? Its content decides. Plain text is PCL only if its name or the user says so."""

import re
from pathlib import Path

from pclprint.errors import InputError, LimitError, OptionError
from pclprint.formats.table import FORMATS, PCL, ZIP, Format, titles
from pclprint.formats.textfile import decode, wide_codec

_HEAD = 64 * 1024
_LONGEST_PREAMBLE = 4 * 1024 * 1024

_OTHER_FORMATS = (
    (rb"\0\0\x01[\xba\xb3]|(?:G[^\n].{186}){2}G[\0\x1f\x40-\x5f]", "an MPEG video, not a music page file"),
    (rb"\0\0\0.ftyp|RIFF....AVI ", "a video, not a music page file"),
    (rb"\x04?%!", "a PostScript document; convert it to PDF"),
    (rb"MThd", "a MIDI file, which holds no notation; export MusicXML instead"),
    (rb"GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP", "a picture that is not a PNG or a JPEG; save it as one"),
    (rb"ID3[\2-\4]|RIFF....WAVE|OggS\0|fLaC\0", "a sound recording"),
    (rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ", "a compressed file; unpack it first"),
    (rb"\{\\rtf|\xd0\xcf\x11\xe0", "a word processor's document; save it as plain text"),
)


def detect(path: Path, name: str | None = None, stated: str = "") -> Format:
    """Raises InputError, saying what the file is, if it is nothing that we print. `stated` is the `format` option."""
    name = str(path) if name is None else name
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD)
            found = _named(stated) or _binary_format(head, path, name) or _text_format(head, name)
            if found is None and (more := file.read(_LONGEST_PREAMBLE)):
                found = _text_format(head + more, name)
        size = path.stat().st_size
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", name) from None
    if found is None and name.lower().endswith(PCL.endings):
        found = PCL
    if found is None:
        raise InputError(f"this text is in no format that we know; pclprint prints {titles()}", name)
    if size > found.largest:
        raise LimitError(f"larger than the limit of {found.largest >> 20} MB", name)
    return found


def _named(stated: str) -> Format | None:
    formats = {format.name: format for format in FORMATS}
    if stated and stated.lower() not in formats:
        raise OptionError(f"format must be one of {', '.join(formats)}, not {stated!r}")
    return formats.get(stated.lower())


def _binary_format(head: bytes, path: Path, name: str) -> Format | None:
    for format in FORMATS:
        if format.signature and re.match(format.signature, head, re.DOTALL):
            return format
    for signature, what in _OTHER_FORMATS:
        if re.match(signature, head, re.DOTALL):
            raise InputError(f"this is {what}", name)
    if head.startswith(b"PK\3\4"):
        return _archive_format(path, name)
    if b"\0" in head[:512].rstrip(b"\0") and not wide_codec(head):
        raise InputError(f"this is a binary file in no format that we know; pclprint prints {titles()}", name)
    return None


def _archive_format(path: Path, name: str) -> Format:
    import zipfile

    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError("this is a ZIP archive that is damaged or cut off", name) from None
    if any(member.endswith(".mscx") and "/" not in member for member in members):
        raise InputError("this is a MuseScore file; export MusicXML instead", name)
    for format in FORMATS:
        if format.zip_member and format.zip_member in members:
            return format
    if "[Content_Types].xml" in members or "content.xml" in members:
        raise InputError("this is an office document; save it as PDF", name)
    return ZIP


def _text_format(head: bytes, name: str) -> Format | None:
    text = decode(head)
    if not text.strip(" \t\n\0") and len(head) != _HEAD:
        raise InputError("the file is empty", name)
    if root := re.match(r"(?s)(?:\s|<\?.*?\?>|<!--.*?-->|<![^>\[]*(?:\[.*?\])?\s*>)*+<(?:\w+:)?([\w-]+)[\s>/]", text):
        for format in FORMATS:
            if root[1] in format.xml_roots:
                return format
        if text.lstrip().startswith(("<?xml", "<!", "<html", "<svg")):
            raise InputError(f"this is an XML or HTML document (<{root[1][:40]}>), not MusicXML or MEI", name)
    marks = [(it.pattern, it) for it in FORMATS] + [(it.hint, it) for it in FORMATS]
    return next((format for mark, format in marks if mark and re.search(mark, text, re.MULTILINE)), None)
