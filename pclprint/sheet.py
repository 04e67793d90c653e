"""A page as marks: the meeting point of the code that knows music and the code that knows PCL.

Everything is in dots at the Sheet's resolution, from the top left corner of the paper, with y growing downwards.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple
from weakref import ref


class Shape:
    """A 1-bit picture, cropped to its ink. `left` and `top` lead from the point where it is stamped to its corner.

    Make one with `bitmap`, `block` or `combine`. They intern it, so equal shapes are one object, and shapes hash
    and compare by identity. Never change one.
    """

    __slots__ = ("__weakref__", "_rows", "height", "left", "parts", "top", "width")

    def __init__(
        self, left: int, top: int, width: int, height: int, rows: tuple[int, ...], parts: tuple[Stamp, ...] = ()
    ) -> None:
        self.left = left
        self.top = top
        self.width = width
        self.height = height
        self.parts = parts
        """What a combined shape is made of. The encoder may place these instead, if the whole is rare."""
        self._rows = rows

    @property
    def rows(self) -> tuple[int, ...]:
        """One integer a row, from the top. Bit `width - 1` is the leftmost dot."""
        if self.parts and not self._rows:
            rows = [0] * self.height
            for x, y, part in self.parts:
                shift = self.left + self.width - (x + part.left + part.width)
                for index, row in enumerate(part.rows, y + part.top - self.top):
                    rows[index] |= row << shift
            self._rows = tuple(rows)
        return self._rows

    def __reduce__(self) -> tuple[object, ...]:
        """A shape that has been pickled is interned again."""
        return (combine, (self.parts,)) if self.parts else (bitmap, (self.left, self.top, self.width, self._rows))

    def packed(self) -> bytes:
        """The rows, each filled out to whole bytes."""
        stride, padding = (self.width + 7) // 8, -self.width % 8
        return b"".join([(row << padding).to_bytes(stride) for row in self.rows])

    def __repr__(self) -> str:
        return f"<Shape {self.width}x{self.height} at {self.left},{self.top}>"


class Stamp(NamedTuple):
    """A shape at a position."""

    x: int
    y: int
    shape: Shape


class Rule(NamedTuple):
    """A filled rectangle; (x, y) is its top left dot."""

    x: int
    y: int
    width: int
    height: int


class Word(NamedTuple):
    """What some stamps say, so that a PDF can be searched. It adds no ink. (x, y) is the start of its baseline."""

    x: int
    y: int
    width: int
    size: int
    """The font's em."""
    text: str


class Bookmark(NamedTuple):
    title: str
    level: int = 0
    """How deep it lies in a PDF's outline. A document gives 0 to a movement; a set puts those under their part."""


class Sheet(NamedTuple):
    """One side of a piece of paper. Marks only ever add ink, so their order means nothing."""

    stamps: list[Stamp]
    rules: list[Rule]
    resolution: int = 300
    words: Sequence[Word] = ()
    bookmarks: Sequence[Bookmark] = ()
    """Of what starts on this page."""


BLANK = Shape(0, 0, 0, 0, ())
"""The one shape without ink."""

# Weak, so that a long job does not keep every slur it has ever drawn. A WeakValueDictionary takes twice as long.
_interned: dict[object, ref[Shape]] = {}
_sweep_at = _LEAST_SWEPT = 8192


def _intern(key: object, shape: Shape) -> Shape:
    global _sweep_at
    if len(_interned) >= _sweep_at:
        for old, kept in _interned.copy().items():
            if kept() is None:
                _interned.pop(old, None)
        _sweep_at = len(_interned) * 3 // 2 + _LEAST_SWEPT // 4
    _interned[key] = ref(shape)
    return shape


def bitmap(left: int, top: int, width: int, rows: Sequence[int]) -> Shape:
    """The shape of these rows, each `width` bits wide with the leftmost dot highest. Blank borders are cropped."""
    ink = 0
    for row in rows:
        ink |= row
    if not ink:
        return BLANK
    first, last = 0, len(rows)
    while not rows[first]:
        first += 1
    while not rows[last - 1]:
        last -= 1
    blank_right = (ink & -ink).bit_length() - 1
    kept = tuple([row >> blank_right for row in rows[first:last]] if blank_right else rows[first:last])
    key = (left + width - ink.bit_length(), top + first, kept)
    if (known := _interned.get(key)) and (shape := known()):
        return shape
    return _intern(key, Shape(key[0], key[1], ink.bit_length() - blank_right, len(kept), kept))


def unpacked(left: int, top: int, width: int, data: bytes) -> Shape:
    """The shape of rows that are each filled out to whole bytes."""
    stride, padding = (width + 7) // 8, -width % 8
    rows = [int.from_bytes(data[at : at + stride]) >> padding for at in range(0, len(data), stride)]
    return bitmap(left, top, width, rows)


def block(left: int, top: int, width: int, height: int) -> Shape:
    """A solid rectangle as a shape, for a stem or a ledger line that belongs to a combined shape."""
    return bitmap(left, top, width, [(1 << width) - 1] * height) if width > 0 else BLANK


def combine(stamps: Iterable[Stamp]) -> Shape:
    """One shape for marks that recur together, such as a note's head, stem and flag. Its dots are found on demand."""
    parts = tuple([stamp for stamp in stamps if stamp.shape is not BLANK])
    if not parts:
        return BLANK
    if len(parts) == 1 and parts[0].x == parts[0].y == 0:
        return parts[0].shape
    if (known := _interned.get(parts)) and (shape := known()):
        return shape
    x, y, part = parts[0]
    left, top = right, bottom = x + part.left, y + part.top
    for x, y, part in parts:  # min and max would take three times as long
        x, y = x + part.left, y + part.top
        left, right = x if x < left else left, x + part.width if x + part.width > right else right
        top, bottom = y if y < top else top, y + part.height if y + part.height > bottom else bottom
    return _intern(parts, Shape(left, top, right - left, bottom - top, (), parts))
