"""Measures that vary with another."""

from collections.abc import Mapping
from typing import TypeVar

T = TypeVar("T")

Table = dict[float, float]
"""Some results, under the rising values at which they hold."""


def interpolate(table: Table, value: float) -> float:
    """The result for a value: in proportion between the entries either side, and level beyond the first or last."""
    low = before = None
    for high, after in table.items():
        if value < high:
            return after if low is None or before is None else before + (value - low) / (high - low) * (after - before)
        low, before = high, after
    return after


def nearest_size(by_notesize: Mapping[int, T], notesize: int) -> T:
    """The entry for a notesize, or for the nearest that has one."""
    return by_notesize[notesize if notesize in by_notesize else min(by_notesize, key=lambda size: abs(size - notesize))]
