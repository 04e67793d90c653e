"""Decides which characters and rules a Sheet is printed with.

A position is one integer, `y * ROW + x`, so that sorting positions gives reading order and adding moves them.
"""

from collections import Counter, defaultdict
from typing import NamedTuple

from pclprint.pcl.geometry import Box, anchored, crop, crop_rule, fits, tiles
from pclprint.pcl.softfont import Cell
from pclprint.sheet import BLANK, Rule, Shape, Sheet, Stamp, block

ROW = 1 << 14

# A download is bought once placing the mark without it has cost about as much. These are costs in bytes.
_PLACEMENT = 6
_DOWNLOAD = 30
_DOWNLOAD_PER_ROW = 2
_RULE_USES = 6
_LONGEST_RULE_CHARACTER = 150
_PICTURE = 4  # square inches, from which a shape is sent as a raster
_REMEMBERED = 10_000


class Plan(NamedTuple):
    characters: dict[Shape, list[int]]
    """Each shape fits the cell, and each position is on the logical page."""
    rules: dict[tuple[int, int], list[int]]
    """By width and height."""
    pictures: dict[Shape, list[int]]
    """Shapes too large to be worth a font's memory."""
    cropped: bool
    """Whether ink outside the printable area was left out."""


class Planner:
    """Remembers how often marks have recurred in the job so far."""

    def __init__(self, printable: Box, logical: Box, cell: Cell) -> None:
        self._printable = printable
        self._logical = logical
        self._cell = cell
        # Whatever has its ink in here has the origins of all its characters on the logical page.
        depth = cell.height - cell.baseline
        self._interior = Box(
            logical.left + cell.indent,
            max(printable.top, depth),
            logical.right - cell.overhang,
            min(printable.bottom, logical.bottom - depth),
        )
        self._uses: Counter[Shape | tuple[int, int]] = Counter()
        self._tiles: dict[Shape, list[Stamp]] = {}

    def plan(self, sheet: Sheet) -> Plan:
        for remembered in self._uses, self._tiles:
            if len(remembered) > _REMEMBERED:
                remembered.clear()
        shapes, at_edge = self._group_stamps(sheet.stamps)
        pictures, pictures_cropped = self._take_pictures(shapes, at_edge)
        rules, rules_cropped = self._group_rules(sheet.rules, at_edge)
        for size in list(rules):
            self._uses[size] += len(rules[size])
            if self._uses[size] >= _RULE_USES and max(size) <= _LONGEST_RULE_CHARACTER:
                shapes[block(0, 0, *size)] += rules.pop(size)
        characters: defaultdict[Shape, list[int]] = defaultdict(list)
        while shapes:
            shapes = self._choose(shapes, characters)
        stamps_cropped = [self._place_at_edge(stamp, characters) for stamp in at_edge]
        return Plan(characters, rules, pictures, rules_cropped or pictures_cropped or any(stamps_cropped))

    def _group_stamps(self, stamps: list[Stamp]) -> tuple[defaultdict[Shape, list[int]], list[Stamp]]:
        left, top, right, bottom = self._interior
        shapes: defaultdict[Shape, list[int]] = defaultdict(list)
        at_edge = []
        for x, y, shape in stamps:
            if left <= x + shape.left <= right - shape.width and top <= y + shape.top <= bottom - shape.height:
                shapes[shape].append(y * ROW + x)
            else:
                at_edge.append(Stamp(x, y, shape))
        shapes.pop(BLANK, None)
        return shapes, at_edge

    def _take_pictures(
        self, shapes: dict[Shape, list[int]], at_edge: list[Stamp]
    ) -> tuple[dict[Shape, list[int]], bool]:
        least = _PICTURE * self._cell.resolution**2
        pictures = {it: shapes.pop(it) for it in list(shapes) if it.width * it.height >= least and not it.parts}
        cropped = False
        for stamp in [it for it in at_edge if it.shape.width * it.shape.height >= least and not it.shape.parts]:
            at_edge.remove(stamp)
            visible = crop(stamp.shape, self._printable.moved(-stamp.x, -stamp.y))
            cropped |= visible is not stamp.shape
            if visible is not BLANK:
                x, y, shape = anchored(stamp._replace(shape=visible), self._logical.left, 0)
                pictures.setdefault(shape, []).append(y * ROW + x)
        return pictures, cropped

    def _group_rules(self, rules: list[Rule], at_edge: list[Stamp]) -> tuple[dict[tuple[int, int], list[int]], bool]:
        """A rule cannot leave the logical page, so one that does becomes a stamp."""
        left, top, right, bottom = self._interior
        sizes: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
        cropped = False
        for x, y, width, height in rules:
            if width <= 0 or height <= 0:
                continue
            if left <= x <= right - width and top <= y <= bottom - height:
                sizes[width, height].append(y * ROW + x)
                continue
            rule = crop_rule(Rule(x, y, width, height), self._printable)
            cropped |= rule != (x, y, width, height)
            if rule is None:
                continue
            if middle := crop_rule(rule, self._interior):
                sizes[middle.width, middle.height].append(middle.y * ROW + middle.x)
            for side in self._around_interior():
                if piece := crop_rule(rule, side):
                    at_edge.append(Stamp(piece.x, piece.y, block(0, 0, piece.width, piece.height)))
        return sizes, cropped

    def _around_interior(self) -> list[Box]:
        outer, inner = self._printable, self._interior
        return [
            outer._replace(bottom=inner.top),
            outer._replace(top=inner.bottom),
            inner._replace(left=outer.left, right=inner.left),
            inner._replace(left=inner.right, right=outer.right),
        ]

    def _choose(
        self, shapes: dict[Shape, list[int]], characters: defaultdict[Shape, list[int]]
    ) -> defaultdict[Shape, list[int]]:
        """Make characters of these shapes, but return the parts of combined ones that are too rare for that."""
        parts: defaultdict[Shape, list[int]] = defaultdict(list)
        for shape, positions in shapes.items():
            if shape.parts and not self._is_worth_a_character(shape, len(positions)):
                _spread(shape.parts, positions, parts)
            elif fits(shape, self._cell):
                characters[shape] += positions
            else:
                _spread(self._tiles_of(shape), positions, characters)
        return parts

    def _is_worth_a_character(self, shape: Shape, uses: int) -> bool:
        self._uses[shape] += uses
        saving = (len(shape.parts) - 1) * _PLACEMENT * self._uses[shape]
        return saving >= _DOWNLOAD + _DOWNLOAD_PER_ROW * shape.height

    def _tiles_of(self, shape: Shape) -> list[Stamp]:
        if shape not in self._tiles:
            self._tiles[shape] = tiles(shape, self._cell)
        return self._tiles[shape]

    def _place_at_edge(self, stamp: Stamp, characters: defaultdict[Shape, list[int]]) -> bool:
        """Crop a stamp, and give it an origin that the cursor can reach. Returns whether ink was lost."""
        if stamp.shape.parts:
            parts = [Stamp(stamp.x + x, stamp.y + y, part) for x, y, part in stamp.shape.parts]
            return any([self._place_at_edge(part, characters) for part in parts])  # noqa: C419 (place them all)
        left, top, right, bottom = self._logical
        visible = crop(stamp.shape, self._printable.moved(-stamp.x, -stamp.y))
        for dx, dy, shape in self._tiles_of(visible) if visible is not BLANK else ():
            x, y = stamp.x + dx, stamp.y + dy
            if not (left <= x < right and top <= y < bottom):
                reachable_x = min(max(x + shape.left, left), right - 1)
                reachable_y = y + shape.top + min(shape.height, self._cell.baseline)
                x, y, shape = anchored(Stamp(x, y, shape), reachable_x, reachable_y)
            characters[shape].append(y * ROW + x)
        return visible is not stamp.shape


def _spread(pieces: list[Stamp] | tuple[Stamp, ...], positions: list[int], into: defaultdict[Shape, list[int]]) -> None:
    for x, y, shape in pieces:
        offset = y * ROW + x
        into[shape] += [position + offset for position in positions] if offset else positions
