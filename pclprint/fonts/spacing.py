"""Evening out the letters of a word.

Words must be as long as the measured advances make them, but those were another typeface's, and crowd some of
Liberation's letters while they leave others adrift. So the difference is shared among the letters of the word.
"""

from collections.abc import Sequence
from typing import NamedTuple

from pclprint.fonts.boxes import nearest
from pclprint.sheet import Shape

FINE = 32
"""Parts of a dot, in which a letter's measures are given."""

MOST_MOVE = 2
"""How many dots a letter may be moved from its measured place."""

_MOST_CROWDING = 0.04
"""In blanks a letter. A word that would be tighter takes room from the blanks beside it."""


class Letter(NamedTuple):
    shape: Shape
    """To stamp on the baseline at the start of its advance, in the middle of which it then stands."""
    slack: int = 0
    """How much more that advance is than the shape was designed for."""
    error: int = 0
    """How far right of the middle the shape stands, for being on whole dots."""


def evened(word: Sequence[Letter], blank: int, scale: float = 1) -> list[int]:
    """How many dots to move each letter to the right, in a font whose blank is this wide before scaling."""
    if len(word) < 3:
        return [0] * len(word)
    # How far each letter is from where Liberation would have it. Even spacing is a straight line through these.
    drifts, gained = [], 0
    for _, slack, error in word:
        drifts.append((gained + slack / 2 + error) / FINE)
        gained += slack
    mean = sum(drifts) / len(word)
    places = [index - (len(word) - 1) / 2 for index in range(len(word))]
    slope = sum(place * drift for place, drift in zip(places, drifts, strict=True)) / sum(it * it for it in places)
    slope = max(slope, -_MOST_CROWDING * blank * scale)
    moves = (nearest(mean + slope * place - drift) for place, drift in zip(places, drifts, strict=True))
    most = nearest(min(MOST_MOVE, blank // 4) * scale)
    return [max(-most, min(move, most)) for move in moves]
