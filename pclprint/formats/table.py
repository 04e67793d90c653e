"""The input formats. Detection, MIME types, the web page's file chooser and messages all follow from `FORMATS`."""

from typing import NamedTuple

from pclprint import limits


class Format(NamedTuple):
    name: str
    title: str
    """As it reads in a sentence."""
    mime: str
    endings: tuple[str, ...]
    document: str
    """Its subclass of `Document`, as `module:Class`."""
    signature: bytes = b""
    """A pattern for the first bytes of a binary format."""
    xml_roots: tuple[str, ...] = ()
    zip_member: str = ""
    pattern: str = ""
    """What marks a text format. The first in the table that matches wins."""
    hint: str = ""
    """A weaker mark, such as a damaged file has. It counts only if no format's `pattern` matches."""
    largest: int = limits.SOURCE_BYTES
    is_picture: bool = False
    """It holds finished pages of anything, so in a folder of music it is taken for a cover or a note."""


def _picture(name: str, title: str, mime: str, endings: tuple[str, ...], document: str, signature: bytes) -> Format:
    home = f"pclprint.pictures.{document}"
    return Format(name, title, mime, endings, home, signature, largest=limits.FILE_BYTES, is_picture=True)


_VEROVIO = "pclprint.music.verovio.document:VerovioDocument"

PCL = Format(
    "pcl",
    "PCL",
    "application/vnd.hp-PCL",
    (".pcl", ".prn"),
    "pclprint.formats.document:FinishedJob",
    signature=rb"[\0\r\n\f]*\x1b[E9%&*()]",
    largest=limits.FILE_BYTES,
)

ZIP = Format("zip", "ZIP archives", "application/zip", (".zip",), "", largest=limits.FILE_BYTES)
"""It has no Document: it is unpacked, and taken as a folder."""

# MuseData's header is free text, and a linear file's records are mostly those of a page file too: hence the order.
FORMATS = (
    Format(
        "humdrum",
        "Humdrum",
        "application/x-humdrum",
        (".krn",),
        _VEROVIO,
        pattern=r"\A(?:[ \t]*(?:!.*)?\n)*+[ \t]*\*\*\w",
        hint=r"^\*\*kern\b",
    ),
    Format(
        "musedata",
        "MuseData",
        "application/x-musedata",
        (".md", ".md2", ".msd"),
        "pclprint.music.documents.musedata:MuseDataDocument",
        pattern=r"(?i)^Group memberships?:",
        hint=r"^\$.*\b[QK]:-?\d",
    ),
    Format(
        "pages",
        "MPG page files",
        "application/x-musedata-page",
        (".mpg",),
        "pclprint.music.documents.pages:PageDocument",
        pattern=r"^S +0 +-?\d+ +-?\d+ ",
        hint=r"\A(?:[ \t]*(?:[@#].*|Page.*)?\n)*+(?:Z [1-7]\b|[XY] \d+\b|S 0\b)|^J [A-Z] -?\d+ -?\d+ ",
        largest=limits.FILE_BYTES,
    ),
    Format(
        "linear",
        "linear i-files",
        "application/x-musedata-linear",
        (),
        "pclprint.music.documents.linear:LinearDocument",
        pattern=r"\A(?:[ \t]*(?:@.*)?\n)*+[Ll] +\d+ +-?\d+",
    ),
    Format(
        "musicxml",
        "MusicXML",
        "application/vnd.recordare.musicxml+xml",
        (".musicxml", ".xml"),
        _VEROVIO,
        xml_roots=("score-partwise", "score-timewise"),
    ),
    Format(
        "mxl",
        "MusicXML",
        "application/vnd.recordare.musicxml",
        (".mxl",),
        _VEROVIO,
        zip_member="META-INF/container.xml",
    ),
    Format("mei", "MEI", "application/mei+xml", (".mei",), _VEROVIO, xml_roots=("mei", "meiCorpus", "music")),
    Format("abc", "ABC", "text/vnd.abc", (".abc",), _VEROVIO, pattern=r"\A%abc|^X: *\d* *(?:%.*)?\n(?:.*\S.*\n)*?K:"),
    _picture("pdf", "PDF", "application/pdf", (".pdf",), "pdf:PdfDocument", rb"(?:\xef\xbb\xbf)?\s{0,64}%PDF-"),
    _picture("pwg", "PWG raster", "image/pwg-raster", (".pwg",), "raster:PwgDocument", rb"RaS2"),
    _picture("urf", "Apple raster", "image/urf", (".urf",), "raster:AppleDocument", rb"UNIRAST\0"),
    _picture("jpeg", "JPEG", "image/jpeg", (".jpg", ".jpeg"), "images:ImageDocument", rb"\xff\xd8\xff"),
    _picture("png", "PNG", "image/png", (".png",), "images:ImageDocument", rb"\x89PNG"),
    ZIP,
    PCL,
)


def titles() -> str:
    """What we print, for a sentence."""
    *most, last = dict.fromkeys(format.title for format in FORMATS if format not in (PCL, ZIP))
    return f"{', '.join(most)} and {last}"
