"""PCL written out command by command, and what the printer makes of it. Nothing here comes from the encoder."""

import struct
from itertools import chain, groupby

from PIL import Image

from pclprint.virtual import Fault, PrintedPage, render
from pclprint.virtual.interpreter import Interpreter
from pclprint.virtual.words import lines
from tests.pcl.printing import ghostpcl, same_dots

UEL = b"\x1b%-12345X"
GLYPH = ("#########..", "##.........", "##.........", "######....#", "##.........")
"""No turn or flip leaves it the same."""


def pcl(*parts):
    """Bytes as they stand, and strings with `~` for ESC."""
    return b"".join(part.replace("~", "\x1b").encode("latin-1") if isinstance(part, str) else part for part in parts)


def with_data(prefix, data, letter="W"):
    return pcl(f"~{prefix}{len(data)}{letter}", data)


def header(size=64, form=0, kind=2, baseline=40, cell=(60, 60), orientation=0, spacing=1, pitch=80, tail=b""):
    fields = struct.pack(">HBB2xHHHBBHHH", size, form, kind, baseline, *cell, orientation, spacing, 277, pitch, 200)
    return with_data(")s", fields.ljust(48, b"\0") + b"test".ljust(16) + tail)


def packed(rows):
    return b"".join(
        int(row.ljust(-(-len(row) // 8) * 8, ".").translate({35: "1", 46: "0"}), 2).to_bytes(-(-len(row) // 8))
        for row in rows
    )


def run_lengths(rows):
    data = bytearray()
    for row, repeats in groupby(rows):
        data += bytes([len(list(repeats)) - 1] + [0] * (row[0] == "#"))
        for _, run in groupby(row):
            whole, rest = divmod(len(list(run)), 255)
            data += b"\xff\0" * whole + bytes([rest])
    return bytes(data)


def descriptor(rows=GLYPH, form=4, size=14, kind=1, orientation=0, left=2, top=9, advance=56, data=None):
    fields = struct.pack(">BxBBBxhhHHh", form, size, kind, orientation, left, top, len(rows[0]), len(rows), advance)
    return fields + ((run_lengths if kind == 2 else packed)(rows) if data is None else data)


def character(code, **fields):
    return pcl(f"~*c{code}E", with_data("(s", descriptor(**fields)))


def font(number=1, orientation=0, **fields):
    """Defines A and B, and selects the font."""
    letters = character(65, orientation=orientation) + character(66, orientation=orientation, top=-3, advance=100)
    return pcl(f"~*c{number}D", header(orientation=orientation, **fields), letters, f"~({number}X")


def raster(*rows):
    return b"".join(with_data("*b", row) for row in rows)


def events(job, profile="pcl5", piece=None):
    printer, piece = Interpreter(profile), piece or len(job) or 1
    fed = [event for start in range(0, len(job), piece) for event in printer.feed(job[start : start + piece])]
    return list(chain(fed, printer.finish()))


def pages(job, profile="pcl5"):
    return [event for event in events(job, profile) if isinstance(event, PrintedPage)]


def faults(job, profile="pcl5"):
    return [event.message for event in events(job, profile) if isinstance(event, Fault)]


def ink_box(page):
    return Image.frombytes("1", (page.width, page.height), page.dots, "raw", "1;I").getbbox()


def drawing(page):
    """The page's ink, in the notation of `GLYPH`."""
    ink = page.image.crop(ink_box(page))
    dots = ink.convert("L").tobytes().translate(bytes.maketrans(b"\0\xff", b"#.")).decode()
    return tuple(dots[start : start + ink.width] for start in range(0, len(dots), ink.width))


def codes(job, profile="pcl5"):
    return [str(event.code) for event in events(job, profile) if isinstance(event, Fault)]


def text(job):
    """The lines of each page."""
    return [lines(page.words) for page in pages(job)]


def ink(image):
    """How many dots are black."""
    return image.histogram()[0]


def assert_as_in_ghostpcl(job, folder, resolution=300):
    ours, theirs = render(job, strict=False, resolution=resolution), ghostpcl(job, folder, resolution)
    assert [same_dots(*pair) for pair in zip(ours, theirs, strict=True)] == [True] * max(len(ours), 1)
