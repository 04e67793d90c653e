"""Sorts a Sheet's marks into characters, rules and pictures, and keeps them to where the printer can reach."""

from collections import Counter, defaultdict
from typing import NamedTuple

from pclprint.pcl.characters import Chooser
from pclprint.pcl.geometry import ROW, Box, Places, anchored, crop, crop_rule, fits
from pclprint.pcl.softfont import Cell
from pclprint.pcl.staves import take_staves
from pclprint.sheet import BLANK, Rule, Sheet, Stamp, block

_RULE_USES = 6
_LARGEST_RULE_CHARACTER = 0.03  # square inches
_PICTURE = 4  # square inches, from which a shape is sent as a raster
_REMEMBERED = 10_000


class Plan(NamedTuple):
    characters: Places
    """Each shape fits the cell, and each position is on the logical page."""
    rules: dict[tuple[int, int], list[int]]
    """By width and height."""
    pictures: Places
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
        self._interior = Box(
            logical.left + cell.indent,
            max(printable.top, cell.rise),
            logical.right - cell.indent - 1,
            min(printable.bottom, logical.bottom - cell.rise - 1),
        )
        self._rule_uses: Counter[tuple[int, int]] = Counter()
        self._chooser = Chooser(cell)

    def plan(self, sheet: Sheet) -> Plan:
        if len(self._rule_uses) > _REMEMBERED:
            self._rule_uses.clear()
        staves, lines = take_staves(sheet.rules, self._cell)
        shapes, at_edge = self._group_stamps(sheet.stamps + staves)
        pictures, pictures_cropped = self._take_pictures(shapes, at_edge)
        rules, rules_cropped = self._group_rules(lines, at_edge)
        largest = _LARGEST_RULE_CHARACTER * self._cell.resolution**2
        for size in list(rules):
            self._rule_uses[size] += len(rules[size])
            is_worth_it = self._rule_uses[size] >= _RULE_USES and size[0] * size[1] <= largest
            if is_worth_it and fits(shape := block(0, 0, *size), self._cell):
                shapes[shape] += rules.pop(size)
        characters = self._chooser.characters(shapes)
        stamps_cropped = [self._place_at_edge(stamp, characters) for stamp in at_edge]
        return Plan(characters, rules, pictures, rules_cropped or pictures_cropped or any(stamps_cropped))

    def _group_stamps(self, stamps: list[Stamp]) -> tuple[Places, list[Stamp]]:
        left, top, right, bottom = self._interior
        shapes: Places = defaultdict(list)
        at_edge = []
        for x, y, shape in stamps:
            if left <= x + shape.left <= right - shape.width and top <= y + shape.top <= bottom - shape.height:
                shapes[shape].append(y * ROW + x)
            else:
                at_edge.append(Stamp(x, y, shape))
        shapes.pop(BLANK, None)
        return shapes, at_edge

    def _take_pictures(self, shapes: Places, at_edge: list[Stamp]) -> tuple[Places, bool]:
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

    def _place_at_edge(self, stamp: Stamp, characters: Places) -> bool:
        """Crop a stamp, and give it an origin that the cursor can reach. Returns whether ink was lost."""
        if stamp.shape.parts:
            parts = [Stamp(stamp.x + x, stamp.y + y, part) for x, y, part in stamp.shape.parts]
            return any([self._place_at_edge(part, characters) for part in parts])  # noqa: C419 (place them all)
        left, top, right, bottom = self._logical
        visible = crop(stamp.shape, self._printable.moved(-stamp.x, -stamp.y))
        for dx, dy, shape in self._chooser.tiles_of(visible) if visible is not BLANK else ():
            x, y = stamp.x + dx, stamp.y + dy
            if not (left <= x < right and top <= y < bottom):
                reachable_x = min(max(x + shape.left, left), right - 1)
                reachable_y = y + shape.top + min(shape.height, self._cell.baseline)
                x, y, shape = anchored(Stamp(x, y, shape), reachable_x, reachable_y)
            characters[shape].append(y * ROW + x)
        return visible is not stamp.shape
