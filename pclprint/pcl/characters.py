"""Which shapes deserve a download.

Every plain shape must be downloaded once. Beyond that, a character is *bought* to save bytes in placing:

- a combined shape as a whole, in place of its parts;
- a part with its origin moved to that of the whole, so that the cursor need not go to it;
- two characters that often stand at one position, such as a head and its stem, as one.

Pages stream, so what will recur is not known. Each is bought once doing without it has cost `PAYBACK` downloads.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations

from pclprint.pcl.geometry import ROW, Places, fits, tiles
from pclprint.pcl.softfont import DOWNLOAD_BYTES, PAYBACK, Cell, estimate
from pclprint.sheet import Shape, Stamp, combine

# What placing costs, in bytes.
_CHARACTER = 1
_ALONG_ROW = 2
_NEW_ROW = 5

_PAIR_USES = 8
"""On a page. Rarer characters are not searched for pairs."""
_MOST_PAIRED = 24
_REMEMBERED = 10_000


class Chooser:
    """Remembers what has recurred in the job so far."""

    def __init__(self, cell: Cell) -> None:
        self._cell = cell
        self._wasted: dict[object, int] = {}
        self._made_of: dict[Shape, list[Stamp]] = {}
        """The characters of each shape that is no longer taken apart."""
        self._moved: dict[Stamp, Shape] = {}
        self._pairs: dict[tuple[Shape, Shape], Shape] = {}

    def characters(self, shapes: Places) -> Places:
        """Characters that print the same dots as a page's shapes."""
        for remembered in self._wasted, self._made_of, self._moved, self._pairs:
            if len(remembered) > _REMEMBERED:
                remembered.clear()
        characters: Places = defaultdict(list)
        while shapes:
            parts: Places = defaultdict(list)
            for shape, positions in shapes.items():
                made_of = self._made_of.get(shape)
                if made_of is None and shape.parts and not self._buy_whole(shape, len(positions)):
                    self._take_apart(shape, positions, parts, characters)
                else:
                    _spread(made_of or self.tiles_of(shape), positions, characters)
            shapes = parts
        self._join_pairs(characters)
        return characters

    def tiles_of(self, shape: Shape) -> list[Stamp]:
        if shape not in self._made_of:
            self._made_of[shape] = tiles(shape, self._cell)
        return self._made_of[shape]

    def _has_paid(self, key: object, waste: int, *shapes: Shape) -> bool:
        """Whether, with this waste, a character of these shapes has been paid for."""
        wasted = self._wasted[key] = self._wasted.get(key, 0) + waste
        return wasted > PAYBACK * DOWNLOAD_BYTES and wasted >= PAYBACK * (DOWNLOAD_BYTES + sum(map(estimate, shapes)))

    def _buy_whole(self, shape: Shape, uses: int) -> bool:
        if len(shape.parts) == 1:
            return False
        waste, row = -_CHARACTER, 0
        for part in shape.parts:
            waste += _CHARACTER
            if (part.x or part.y) and part not in self._moved:
                waste += _ALONG_ROW if part.y in (0, row) else _NEW_ROW
                row = part.y
        return self._has_paid(shape, waste * uses, shape)

    def _take_apart(self, shape: Shape, positions: list[int], parts: Places, characters: Places) -> None:
        is_alone, row = len(shape.parts) == 1, 0
        for part in shape.parts:
            x, y, piece = part
            if not (x or y):
                parts[piece] += positions
                continue
            moved = self._moved.get(part)
            if moved is None and is_alone and piece not in self._made_of:
                # It has to be downloaded in any case, so this origin is free.
                if moved := self._move(part):
                    self._made_of[piece] = [Stamp(-x, -y, moved)]
            elif moved is None and (not y or y != row):
                if self._has_paid(part, len(positions) * (_NEW_ROW if y else _ALONG_ROW), piece):
                    moved = self._move(part)
                row = y
            if moved:
                characters[moved] += positions
            else:
                offset = y * ROW + x
                parts[piece] += [position + offset for position in positions]

    def _move(self, part: Stamp) -> Shape | None:
        moved = combine([part])
        return self._moved.setdefault(part, moved) if fits(moved, self._cell) else None

    def _join_pairs(self, characters: Places) -> None:
        common = [shape for shape, positions in characters.items() if len(positions) >= _PAIR_USES]
        common.sort(key=lambda shape: -len(characters[shape]))
        places = {shape: set(characters[shape]) for shape in common[:_MOST_PAIRED]}
        for pair in combinations(places, 2):
            if not places[pair[0]].isdisjoint(places[pair[1]]):
                joined = self._pairs.get(pair) or self._pairs.get((pair[1], pair[0]))
                shared = places[pair[0]] & places[pair[1]]
                if not joined and self._has_paid(frozenset(pair), _CHARACTER * len(shared), *pair):
                    both = combine([Stamp(0, 0, shape) for shape in pair])
                    joined = self._pairs.setdefault(pair, both) if fits(both, self._cell) else None
                if joined:
                    characters[joined] += shared
                    for shape in pair:
                        places[shape] -= shared
                        characters[shape] = [it for it in characters[shape] if it not in shared]
        for shape in places:
            if not characters[shape]:
                del characters[shape]


def _spread(pieces: Iterable[Stamp], positions: list[int], into: Places) -> None:
    for x, y, shape in pieces:
        offset = y * ROW + x
        into[shape] += [position + offset for position in positions] if offset else positions
