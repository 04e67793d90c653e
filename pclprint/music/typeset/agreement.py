"""The check that the parts of a score can all be read, and have the same bars."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from pclprint import limits
from pclprint.errors import Code, InputError, Problem, Warn, refusal
from pclprint.music.musedata import Part
from pclprint.music.musedata.body import place
from pclprint.music.musedata.model import QUARTER
from pclprint.music.musedata.proofs import suspect_lines


def check_parts(parts: list[Part], warn: Warn) -> None:
    """Raises an InputError that carries every fault of these parts."""
    faults, sound = [], []
    for part in parts:
        try:
            sound += [part] if part.music else []
        except InputError as error:
            faults.append(error)
    if faults := faults + list(islice(_disagreements(sound, warn), limits.FAULTS)):
        raise refusal(faults)
    for part in parts:
        for bar in part.music.bars:
            if bar.suspects:
                message = f"{place(part.label, bar.number)}: the bar does not add up, and is printed as it stands"
                warn(Problem(Code.SLIP, message + suspect_lines(bar.suspects), part.source, bar.suspects[0]))


def _disagreements(parts: list[Part], warn: Warn) -> Iterator[InputError]:
    """A bar that differs is blamed on the parts that most others disagree with.

    Nothing follows the last bar, so parts may end at different times and leave no doubt about what comes when.
    """
    if len(parts) < 2:
        return
    counts = [len(part.music.bars) for part in parts]
    usual_count = Counter(counts).most_common(1)[0][0]
    out_of_step = set()
    for bars in zip(*[part.music.bars for part in parts], strict=False):
        lengths = [bar.length for bar in bars]
        if lengths.count(lengths[0]) == len(lengths):
            continue
        usual = max(bars, key=lambda bar: (lengths.count(bar.length), not bar.suspects)).length
        for part, bar, count in zip(parts, bars, counts, strict=True):
            if bar.length != usual and part not in out_of_step:
                message = (
                    f"{place(part.label, bar.number)}: the bar lasts {_quarters(bar.length)}, but "
                    f"{_quarters(usual)} in {parts[lengths.index(usual)].label}; check its durations and bar lines, "
                    f"in lines {bar.line} to {bar.closing.line}{suspect_lines(bar.suspects)}"
                )
                line = bar.suspects[0] if bar.suspects else bar.line
                if bar is part.music.bars[-1] and len(set(counts)) == 1 and not bar.suspects:
                    warn(Problem(Code.SLIP, f"{message}; it is printed as it stands", part.source, line))
                else:
                    yield InputError(message, part.source, line)
                if count != usual_count:  # a bar line too many or too few, so the later bars are no new faults
                    out_of_step.add(part)
    witness = parts[counts.index(usual_count)].label
    for part, count in zip(parts, counts, strict=True):
        if count < usual_count and part not in out_of_step:
            bar = part.music.bars[-1]
            message = f"the part ends with this bar, but {witness} has {usual_count - count} more; are some missing?"
            yield InputError(f"{place(part.label, bar.number)}: {message}", part.source, bar.closing.line)
        elif count > usual_count and part not in out_of_step:
            bar = part.music.bars[usual_count]
            message = f"the part goes on with this bar, but {witness} has ended; are some missing there?"
            yield InputError(f"{place(part.label, bar.number)}: {message}", part.source, bar.line)


def _quarters(ticks: int) -> str:
    from fractions import Fraction

    whole, rest = divmod(Fraction(ticks, QUARTER).limit_denominator(1000), 1)
    number = " ".join(str(part) for part in (whole, rest) if part)
    return f"{number} quarter note{'s' * (ticks > QUARTER)}"
