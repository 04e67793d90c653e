"""The order in which sides are printed: copies, odd or even sides, reversed, and two passes.

Copies are sent one after another, since few printers can collate, and so that each side can be counted.
"""

from collections.abc import Sequence
from typing import NamedTuple

from pclprint.options import JobOptions

Sides = list[int | None]
"""Sides by their indexes. None is a blank one that keeps the next on the right face of the paper."""


class Order(NamedTuple):
    sides: Sides
    second_pass: Sides
    """The backs, for a printer that cannot turn the paper. The pile goes back in as it lies, so the last is first."""


def is_plain(options: JobOptions) -> bool:
    """Whether the sides of one section are printed once each, as they come."""
    arranged = options.page_set != "all" or options.output_order == "reverse" or options.manual_duplex
    return options.copies == 1 and not arranged


def printing_order(sections: Sequence[Sequence[int]], options: JobOptions) -> Order:
    """`sections` has the sides of each section, as often as that is wanted in one copy of the job."""
    faces = 2 if options.duplex or options.manual_duplex else 1
    papers: list[Sides] = []
    for section in sections:
        sides: Sides = list(section)
        if options.page_set != "all":  # the two halves are the two passes of a job, so they must be equally long
            sides = _padded(sides, 2)[options.page_set == "even" :: 2]
        sides = _padded(sides, faces)
        papers += [sides[at : at + faces] for at in range(0, len(sides), faces)]
    if options.collate:
        papers *= options.copies
    else:
        papers = [paper for paper in papers for _ in range(options.copies)]
    if options.output_order == "reverse":
        papers.reverse()
    if options.manual_duplex:
        return Order([paper[0] for paper in papers], _trimmed([paper[1] for paper in reversed(papers)]))
    return Order(_trimmed([side for paper in papers for side in paper]), [])


def _padded(sides: Sides, multiple: int) -> Sides:
    return sides + [None] * (-len(sides) % multiple)


def _trimmed(sides: Sides) -> Sides:
    while sides and sides[-1] is None:
        sides.pop()
    return sides
