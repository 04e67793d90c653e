"""The check that the parts of a score have the same bars."""

from collections import Counter
from fractions import Fraction

from pclprint.errors import InputError
from pclprint.music.musedata import Part
from pclprint.music.musedata.body import place
from pclprint.music.musedata.model import QUARTER


def check_lengths(parts: list[Part]) -> None:
    """The first bar that differs is blamed on the part that most others disagree with."""
    for bars in zip(*[part.music.bars for part in parts], strict=False):
        lengths = [bar.length for bar in bars]
        usual = Counter(lengths).most_common(1)[0][0]
        for part, bar in zip(parts, bars, strict=True):
            if bar.length != usual:
                message = (
                    f"{place(part.label, bar.number)}: the bar lasts {_quarters(bar.length)}, but "
                    f"{_quarters(usual)} in {parts[lengths.index(usual)].label}; check its durations and bar lines"
                )
                raise InputError(message, part.source, bar.line)
    counts = [len(part.music.bars) for part in parts]
    usual = Counter(counts).most_common(1)[0][0]
    witness = parts[counts.index(usual)].label
    for part, count in zip(parts, counts, strict=True):
        if count < usual:
            bar = part.music.bars[-1]
            message = f"the part ends with this bar, but {witness} has {usual - count} more; are some missing?"
            raise InputError(f"{place(part.label, bar.number)}: {message}", part.source, bar.closing.line)
        if count > usual:
            bar = part.music.bars[usual]
            message = f"the part goes on with this bar, but {witness} has ended; are some missing there?"
            raise InputError(f"{place(part.label, bar.number)}: {message}", part.source, bar.line)


def _quarters(ticks: int) -> str:
    whole, rest = divmod(Fraction(ticks, QUARTER).limit_denominator(1000), 1)
    number = " ".join(str(part) for part in (whole, rest) if part)
    return f"{number} quarter note{'s' * (ticks > QUARTER)}"
