"""Level and upright graphics as rules."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import cycle, pairwise

from pclprint.fonts.outline import Point
from pclprint.music.verovio.vectors import Graphic, Pen, nearest, weight
from pclprint.sheet import Rule

_SAME = 1e-6
_ROUND_SHOWS = 3
"""A round end on a line of more dots than this differs from a square one."""


def as_rules(graphic: Graphic) -> list[Rule] | None:
    """None if the graphic slopes or curves anywhere."""
    if len(graphic.lines) != 1:
        return None
    (line,), pen = graphic.lines, graphic.pen
    if len(line) == 2 and pen and pen.cap == "butt" and not pen.dashes:
        return _plain(line[0], line[1], weight(pen.width))
    for (x0, y0), (x1, y1) in pairwise(line):
        if abs(x1 - x0) > _SAME and abs(y1 - y0) > _SAME:
            return None
    if pen and "round" in (pen.cap, pen.join) and weight(pen.width) > _ROUND_SHOWS:
        return None
    if graphic.filled:
        return _box(line, pen) if len(set(line)) <= 4 and line[0] == line[-1] and not (pen and pen.dashes) else None
    return _traced(line, pen) if pen else None


def _plain(start: Point, end: Point, dots: int) -> list[Rule] | None:
    """What `_traced` would give for a stem or a staff line, of which a page has hundreds."""
    (x0, y0), (x1, y1) = (start, end) if start < end else (end, start)
    if y0 == y1:
        return [Rule(nearest(x0), nearest(y0 - dots / 2), nearest(x1) - nearest(x0), dots)]
    return [Rule(nearest(x0 - dots / 2), nearest(y0), dots, nearest(y1) - nearest(y0))] if x0 == x1 else None


def _box(corners: list[Point], pen: Pen | None) -> list[Rule]:
    xs, ys = [x for x, _ in corners], [y for _, y in corners]
    extra = pen.width if pen else 0
    width, height = weight(max(xs) - min(xs) + extra), weight(max(ys) - min(ys) + extra)
    return [Rule(nearest((min(xs) + max(xs) - width) / 2), nearest((min(ys) + max(ys) - height) / 2), width, height)]


def _traced(line: list[Point], pen: Pen) -> list[Rule]:
    dots, rules = weight(pen.width), []
    closed, last = line[0] == line[-1], len(line) - 2
    for index, ((x0, y0), (x1, y1)) in enumerate(pairwise(line)):
        level = abs(y1 - y0) <= _SAME
        start, end, across = (x0, x1, y0) if level else (y0, y1, x0)
        # Past a corner or a cap, a line goes on for as far as it is wide to one side.
        before = dots / 2 if index > 0 or closed or pen.cap != "butt" else 0
        after = dots / 2 if index < last or closed or pen.cap != "butt" else 0
        first, past = (start - before, end + after) if start <= end else (end - after, start + before)
        side = nearest(across - dots / 2)
        first, past = nearest(first), nearest(past)
        is_dashed = sum(pen.dashes) >= 1
        for at, size in _dashes(first, past, pen, backwards=start > end) if is_dashed else [(first, past - first)]:
            if size:
                rules.append(Rule(at, side, size, dots) if level else Rule(side, at, dots, size))
    return rules


def _dashes(first: int, past: int, pen: Pen, *, backwards: bool) -> Iterator[tuple[int, int]]:
    """The start and length of each dash. Equal dashes get equal lengths."""
    total = past - first
    caps = 0 if pen.cap == "butt" else weight(pen.width)
    lengths, gone = cycle(pen.dashes), 0.0
    while (at := nearest(gone)) < total:
        dash = next(lengths)
        size = min(weight(dash + caps), total - at)
        yield (past - at - size if backwards else first + at), size
        gone += dash + next(lengths)


def joined(rules: list[Rule]) -> list[Rule]:
    """Make one rule of those that continue each other: Verovio draws staff lines bar by bar."""
    level = _joined_across([rule for rule in rules if rule.width >= rule.height])
    upright = _joined_across([Rule(y, x, height, width) for x, y, width, height in rules if width < height])
    return level + [Rule(y, x, height, width) for x, y, width, height in upright]


def _joined_across(rules: list[Rule]) -> list[Rule]:
    rows: defaultdict[tuple[int, int], list[list[int]]] = defaultdict(list)
    for x, y, width, height in sorted(rules):
        row = rows[y, height]
        if row and x <= row[-1][1]:
            row[-1][1] = max(row[-1][1], x + width)
        else:
            row.append([x, x + width])
    return [Rule(left, y, right - left, height) for (y, height), row in rows.items() for left, right in row]
