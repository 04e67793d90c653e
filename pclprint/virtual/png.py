"""A page as a 1-bit PNG file."""

import struct
import zlib
from functools import lru_cache

from pclprint.virtual.events import PrintedPage

_DEFLATE_LEVEL = 3
"""The default, 6, takes three times as long to save a tenth."""
_METRES_PER_INCH = 0.0254


@lru_cache(maxsize=1)
def deflated_rows(dots: bytes, height: int) -> bytes:
    """Rows in PNG's form, each after a filter byte. PDF reads that too, so a page going to both is deflated once."""
    stride = len(dots) // height
    rows = [dots[start : start + stride] for start in range(0, len(dots), stride)]
    return zlib.compress(b"\0".join([b"", *rows]), _DEFLATE_LEVEL)


def encode(page: PrintedPage) -> bytes:
    per_metre = round(page.resolution / _METRES_PER_INCH)
    chunks = (
        b"IHDR" + struct.pack(">IIB4x", page.width, page.height, 1),
        b"pHYs" + struct.pack(">IIB", per_metre, per_metre, 1),
        b"IDAT" + deflated_rows(page.dots, page.height),
        b"IEND",
    )
    framed = [(len(chunk) - 4).to_bytes(4) + chunk + zlib.crc32(chunk).to_bytes(4) for chunk in chunks]
    return b"".join([b"\x89PNG\r\n\x1a\n", *framed])
