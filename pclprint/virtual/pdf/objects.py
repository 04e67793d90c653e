"""PDF's file structure, written in one pass to a file that need not be seekable."""

import zlib
from typing import BinaryIO

_IN_FILE, _IN_STREAM = 1, 2
_OBJECTS_PER_STREAM = 200
_FILTER = b"/Filter/FlateDecode"


class ObjectWriter:
    """Objects without a stream are gathered and compressed together."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._size = 0
        self._places = [(0, 0, 0)]
        self._gathered: list[tuple[int, bytes]] = []
        self._write(b"%PDF-1.5\n%\xe2\xe3\xcf\xd3\n")

    def reserve(self) -> int:
        self._places.append((0, 0, 0))
        return len(self._places) - 1

    def add(self, entries: str, number: int = 0) -> int:
        """A dictionary."""
        number = number or self.reserve()
        self._gathered.append((number, f"<<{entries}>>".encode()))
        if len(self._gathered) >= _OBJECTS_PER_STREAM:
            self._write_gathered()
        return number

    def add_plain(self, entries: str, number: int = 0) -> int:
        """A dictionary left uncompressed, for the scripts that count pages by searching the file."""
        number = number or self.reserve()
        self._places[number] = (_IN_FILE, self._size, 0)
        self._write(f"{number} 0 obj\n<<{entries}>>\nendobj\n".encode())
        return number

    def add_stream(self, data: bytes, entries: str = "", *, deflated: bool = False, number: int = 0) -> int:
        number = number or self.reserve()
        if not deflated and len(smaller := zlib.compress(data)) + len(_FILTER) < len(data):
            data, deflated = smaller, True
        self._places[number] = (_IN_FILE, self._size, 0)
        head = b"%d 0 obj\n<<%s%s/Length %d>>stream\n" % (number, entries.encode(), _FILTER * deflated, len(data))
        self._write(head + data + b"\nendstream\nendobj\n")
        return number

    def close(self, trailer: str) -> None:
        self._write_gathered()
        number, start = self.reserve(), self._size
        self._places[number] = (_IN_FILE, start, 0)
        wide = (max(start, number).bit_length() + 7) // 8
        table = b"".join([bytes([kind]) + at.to_bytes(wide) + bytes([index]) for kind, at, index in self._places])
        self.add_stream(table, f"/Type/XRef/Size {number + 1}/W[1 {wide} 1]{trailer}", number=number)
        self._write(b"startxref\n%d\n%%%%EOF\n" % start)

    def _write_gathered(self) -> None:
        if not self._gathered:
            return
        stream, index, bodies = self.reserve(), b"", b""
        for place, (number, body) in enumerate(self._gathered):
            self._places[number] = (_IN_STREAM, stream, place)
            index += b"%d %d " % (number, len(bodies))
            bodies += body + b"\n"
        self.add_stream(index + bodies, f"/Type/ObjStm/N {len(self._gathered)}/First {len(index)}", number=stream)
        self._gathered = []

    def _write(self, data: bytes) -> None:
        self._file.write(data)
        self._size += len(data)


def utf16(text: str) -> str:
    """In hexadecimal, so that no character of a user's text can be taken for syntax."""
    return text.encode("utf-16-be", "replace").hex()


def text_string(text: str) -> str:
    return f"<feff{utf16(text)}>"


def literal(codes: bytes) -> bytes:
    return b"(%s)" % codes.replace(b"\\", b"\\\\").replace(b"(", b"\\(").replace(b")", b"\\)").replace(b"\r", b"\\r")


def unicode_map(meanings: list[str]) -> bytes:
    """A ToUnicode stream for the codes from 0."""
    entries = [f"<{code:02x}><{utf16(meaning)}>" for code, meaning in enumerate(meanings)]
    blocks = [entries[start : start + 100] for start in range(0, len(entries), 100)]
    return (
        "/CIDInit/ProcSet findresource begin 12 dict begin begincmap/CMapName/Text def/CMapType 2 def\n"
        "1 begincodespacerange<00><ff>endcodespacerange\n"
        + "".join(f"{len(block)} beginbfchar\n{' '.join(block)}\nendbfchar\n" for block in blocks)
        + "endcmap CMapName currentdict/CMap defineresource pop end end"
    ).encode()


def type3_font(glyphs: list[int], box: str, width: int, to_unicode: int) -> str:
    """The entries of a font of 1,000 units to the em, whose codes from 0 are drawn by these streams."""
    procedures = "".join(f"/g{code} {glyph} 0 R" for code, glyph in enumerate(glyphs))
    names = "".join(f"/g{code}" for code in range(len(glyphs)))
    return (
        f"/Type/Font/Subtype/Type3/FontMatrix[.001 0 0 .001 0 0]/FontBBox[{box}]/Resources<<>>"
        f"/FirstChar 0/LastChar {len(glyphs) - 1}/Widths[{f'{width} ' * len(glyphs)}]/CharProcs<<{procedures}>>"
        f"/Encoding<</Type/Encoding/Differences[0{names}]>>/ToUnicode {to_unicode} 0 R"
    )
