"""One measure's objects sorted by node, each with its offset from its column."""

from pclprint.music.codes import CENTRED, MULTIREST, NODES, OUTSIDE_TIME, WHOLE_BAR_REST
from pclprint.music.layout.model import SIGNS, SOLID, TIMED, Item, Measure, Part

BEFORE_BAR_LINE = 0.6
"""From a clef or a grace note to the bar line."""
FARTHEST_DIRECTION = 40
"""From its column. No direction is meant to be farther."""


def fill_measure(measure: Measure, items: list[Item], part: Part, place: int) -> None:
    """`place` counts the part's measures from 1."""
    cells: dict[int, list[Item]] = {}
    distances: dict[int, int] = {}
    for item in items:
        kind, code, _, _, _, node, distance, _, _ = item.record
        if (distance == CENTRED and kind in "RS") or (kind == "S" and code in (MULTIREST, WHOLE_BAR_REST)):
            measure.centred.append(item)
            continue
        if node < 1 or (node >= OUTSIDE_TIME and kind in TIMED):
            message = f"field 7 (node) must be from 1 to {NODES}, not {node}"
            raise part.fault(measure.number or place, item.line, message)
        begun = cells or measure.centred
        if not begun and (node >= OUTSIDE_TIME or (node == 1 and kind in SIGNS)) and kind != "G":
            measure.opening.append(item)
            continue
        if node > OUTSIDE_TIME:
            node = OUTSIDE_TIME
        if node in cells:
            cells[node].append(item)
        else:
            cells[node] = [item]
        if item.outline.syllables:
            measure.sung = True
        if distance > 0 and distance != CENTRED:
            distances[node] = distances.get(node, 0) + distance
    measure.closing = cells.pop(OUTSIDE_TIME, [])
    measure.cells = dict(sorted(cells.items()))
    last_distance = distances.pop(OUTSIDE_TIME, 0) + max(measure.barline.record.distance, 0)
    _time(measure, distances, last_distance)
    farthest = FARTHEST_DIRECTION * part.notesize
    for cell in measure.cells.values():
        if len(cell) > 1 or cell[0].kind not in TIMED:
            _offset(cell, _column_x(cell, part.notesize), farthest)
    _offset_closing(measure, part.notesize, farthest)
    _attach_directions(measure, farthest)


def _time(measure: Measure, distances: dict[int, int], last_distance: int) -> None:
    """Nodes divide the bar as written or as the metre has it, so only distances tell how long it is."""
    if not measure.cells:
        measure.length = last_distance
        return
    first, *later = measure.cells
    inner = sum([distances.get(node, 0) for node in later])
    measure.node_length = inner / (later[-1] - first) if later else 0
    lead = (first - 1) * (measure.node_length or last_distance / (OUTSIDE_TIME - first))
    measure.length = round(lead) + inner + last_distance


def _column_x(cell: list[Item], notesize: int) -> int:
    if timed := [item.record.x for item in cell if item.kind in TIMED]:
        return min(timed)
    if solid := [item.record.x + item.outline.right for item in cell if item.kind in SOLID]:
        return max(solid) + round(BEFORE_BAR_LINE * notesize)
    return cell[0].record.x


def _offset(items: list[Item], x: int, farthest: int) -> None:
    for item in items:
        item.dx = item.record.x - x
        if item.kind not in SOLID and abs(item.dx) > farthest:
            item.dx = 0


def _offset_closing(measure: Measure, notesize: int, farthest: int) -> None:
    if measure.closing:
        _offset(measure.closing, measure.barline.record.x, farthest)
        if solid := [item for item in measure.closing if item.kind in SOLID]:
            _offset(solid, _column_x(solid, notesize) - min(measure.barline.outline.left, 0), farthest)


def _attach_directions(measure: Measure, farthest: int) -> None:
    """A direction among the opening signs goes with the sign after it, or else with the first column."""
    host = None
    unattached = []
    for item in reversed(measure.opening):
        if item.kind in SIGNS:
            host = item
        elif host:
            item.host = host
            _offset([item], host.record.x, farthest)
        else:
            unattached.append(item)
    if unattached:
        del measure.opening[-len(unattached) :]
        measure.cells = {1: []} | measure.cells
        measure.cells[1][:0] = reversed(unattached)
