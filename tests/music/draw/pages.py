"""One staff of records as dots, with (0, 0) at the left end of its top line."""

from tempfile import NamedTemporaryFile

import numpy as np

from pclprint.formats.textfile import TextFile
from pclprint.music.draw import draw_pages
from pclprint.music.ifile.reader import read_pages
from tests.ink import ink
from tests.support import fail, paint

LEFT, TOP, WIDTH = 250, 550, 2000


def system(*staves, size=14, control="(.)", bars=""):
    """Each staff is its records, parted by `;`. One that does not start with `L` gets a plain `L` record."""
    lines = [f"X {size}", f'S 0 200 400 {WIDTH} {4 * size} {len(staves)} "{control}"']
    for index, staff in enumerate(staves):
        lines += [] if staff[:1] in ("L", "l") else [f"L {200 * index} 120 0 0 0 * 0 {size} 0"]
        lines += [*staff.split(";"), *([] if ";E " in staff else ["E *"])]
    return "\n".join([*filter(None, map(str.strip, lines + bars.split(";"))), "P", ""])


def page(text, warn=fail):
    with NamedTemporaryFile("w", buffering=1) as file:
        file.write(text)
        (sheet,) = draw_pages(read_pages(TextFile(file.name), warn), warn)
    return ink(paint(sheet))


def between(span, length=300, y1=0, y2=0):
    """A span on two marks, which print nothing. The first is at x = 100."""
    return f"J M 0 100 {y1} 0 1 0 1 1;J M 0 {100 + length} {y2} 0 1 0 1 1;H 1 {span}"


class Marks:
    """What some records add to a system's bare staves."""

    def __init__(self, *staves, bars="", warn=fail, **keywords):
        bare = [staff.split(";")[0] if staff[:1] in ("L", "l") else "" for staff in staves]
        dots = page(system(*staves, bars=bars, **keywords), warn) & ~page(system(*bare, **keywords))
        ys, xs = np.nonzero(dots)
        self.xs, self.ys = xs - LEFT, ys - TOP

    def __bool__(self):
        return bool(len(self.xs))

    def __eq__(self, other):
        return np.array_equal(self.xs, other.xs) and np.array_equal(self.ys, other.ys)

    @property
    def box(self):
        return self.xs.min(), self.ys.min(), self.xs.max(), self.ys.max()

    def column(self, x):
        return self.ys[self.xs == x]

    def row(self, y):
        return self.xs[self.ys == y]


def runs(places):
    """The first and last of each run of neighbouring dots."""
    places = np.unique(places)
    return [(run[0], run[-1]) for run in np.split(places, np.flatnonzero(np.diff(places) > 1) + 1) if len(run)]
