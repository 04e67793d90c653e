"""Finding a record's tokens when spaces stand where tabs should.

A space also joins the notes of a chord and the words of a text, so a line is split at spaces only when one way of
doing so gives the right number of tokens.
"""

import re
from collections.abc import Callable
from functools import partial
from itertools import pairwise

_TAB_STOPS = (8, 4)


def tabbed(text: str) -> list[str]:
    """Several tabs count as one, as editors that align spines write them."""
    return [token for field in text.split("\t") if (token := field.strip(" "))]


def spaced(text: str, count: int, *, may_have_chords: bool) -> list[str] | None:
    """The line as `count` tokens, or None. With `may_have_chords`, the count of words alone is no proof."""
    gaps = list(re.finditer(r"(?<=\S)[ \t]+(?=\S)", text))

    def is_sure(gap: re.Match[str]) -> bool:
        if "\t" in gap[0]:
            return True
        if (marker := text.lstrip()[0]) in "*!=":
            return text[gap.end()] == marker
        return len(gap[0]) > 1 or "." in (text[: gap.start()].split()[-1], text[gap.end() :].split()[0])

    sure = {gap.end() for gap in gaps if is_sure(gap)}
    guesses: list[Callable[[int], bool]] = [lambda _: False]
    if text.lstrip()[0] not in "*!=":
        if not may_have_chords:
            guesses.append(lambda _: True)
        # Where tabs were expanded, a token that ends just short of a tab stop is followed by one space.
        if "\t" not in text and ("  " in text or len(gaps) >= count):
            guesses += [partial(_is_at, stop) for stop in _TAB_STOPS if all(_is_at(stop, at) for at in sure)]
    for guess in guesses:
        starts = [0, *(gap.end() for gap in gaps if gap.end() in sure or guess(gap.end()))]
        if len(starts) == count:
            return [text[start:end].strip(" \t") for start, end in pairwise([*starts, len(text)])]
    return None


def _is_at(stop: int, column: int) -> bool:
    return column % stop == 0
