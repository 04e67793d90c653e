"""The parts' measures side by side, as bars with a column for each node."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest

from pclprint.music.codes import BAR_NONE, NODES, QUARTER_DISTANCE
from pclprint.music.layout.model import Bar, Measure, Part, bar_line

USUAL_LENGTH = 4 * QUARTER_DISTANCE
"""For a bar whose file gives no distances."""
ROUNDING = 0.01
"""Distances are whole numbers, so each node, and this share of the bar, may be lost from their sum."""


def align(parts: list[Part], measures: list[Iterator[Measure]]) -> Iterator[Bar]:
    """`measures` has those of each part."""
    before: tuple[Measure, ...] = ()
    for place, row in enumerate(zip_longest(*measures), 1):
        if not all(row):
            left = [bool(measure) + sum(1 for _ in rest) for measure, rest in zip(row, measures, strict=True)]
            short, long = left.index(0), parts[left.index(max(left))]
            message = (
                f"the part ends here, but {long.label} has {max(left)} more; is a bar missing, or the file cut off?"
            )
            raise parts[short].fault(before[short].number or place - 1, before[short].barline.line, message)
        _check_lengths(parts, row, place)
        before = row
        yield _bar(list(row))


def _check_lengths(parts: list[Part], measures: tuple[Measure, ...], place: int) -> None:
    """A whole-bar rest fits a bar of any length."""
    timed = [(it.length, index) for index, it in enumerate(measures) if it.length and not it.centred]
    if len({length for length, _ in timed}) < 2:
        return
    lengths = [length for length, _ in timed]
    usual, witness = max(timed, key=lambda entry: lengths.count(entry[0]))
    for length, index in timed:
        measure = measures[index]
        if abs(length - usual) > len(measure.cells) + len(measures[witness].cells) + ROUNDING * usual:
            message = (
                f"the bar lasts {length / QUARTER_DISTANCE:.4g} quarter notes, but {usual / QUARTER_DISTANCE:.4g} in "
                f"{parts[witness].label}; correct its durations"
            )
            raise parts[index].fault(measure.number or place, measure.barline.line, message)


def _bar(measures: list[Measure]) -> Bar:
    nodes = sorted({1}.union(*[measure.cells for measure in measures]))
    sounding = [measure.length for measure in measures if not measure.centred]
    length = max(sounding, default=0) or max([measure.length for measure in measures]) or USUAL_LENGTH
    node_length = max(measures, key=lambda measure: len(measure.cells) * bool(measure.node_length)).node_length
    if not 0 < node_length * nodes[-1] <= length:
        node_length = length / NODES
    return Bar(measures, nodes, [*[(node - 1) * node_length for node in nodes], length])


def split(bar: Bar, column: int, parts: list[Part]) -> tuple[Bar, Bar]:
    """The bar as two, the second starting at this column, with no line between them."""
    cut = bar.nodes[column]
    heads, tails = [], []
    for part, measure in zip(parts, bar.measures, strict=True):
        before = {node: cell for node, cell in measure.cells.items() if node < cut}
        after = {node: cell for node, cell in measure.cells.items() if node >= cut}
        barline = bar_line(BAR_NONE, part.notesize, measure.barline.line)
        heads.append(replace(measure, cells=before, barline=barline, closing=[], ends_line=False, ends_page=False))
        tails.append(replace(measure, cells=after, opening=[], centred=[]))
    head = Bar(heads, bar.nodes[:column], bar.times[: column + 1], continued=bar.continued)
    return head, Bar(tails, bar.nodes[column:], bar.times[column:], continued=True)
