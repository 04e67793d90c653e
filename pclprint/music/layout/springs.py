"""Gaps that stretch in proportion, none below its least. They space both notes and staves."""

from collections.abc import Sequence


def extent(ideal: Sequence[float], least: Sequence[float], stretch: float) -> float:
    return sum([low if low >= stretch * gap else stretch * gap for gap, low in zip(ideal, least, strict=True)])


def stretch_for(ideal: Sequence[float], least: Sequence[float], total: float) -> float:
    """The stretch at which the gaps add up to `total`; 0 if their least is already too much."""
    held = sum(least)
    if held >= total:
        return 0
    free = stretch = 0.0
    for threshold, gap, low in sorted([(low / gap, gap, low) for gap, low in zip(ideal, least, strict=True) if gap]):
        if free and stretch <= threshold:
            break
        free += gap
        held -= low
        stretch = (total - held) / free
    return stretch
