"""The text of a page: characters joined into words, and words into lines."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby, pairwise

from pclprint.sheet import Word

_WORD_GAP = 0.14
"""Of the em: a move to the right that parts two words. A smaller one is kerning."""
_LIGATURES = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB00, 0xFB05)}
_BASELINE_SHIFT = 0.45
"""Of the em: how far a raised or lowered word may be from the baseline of its line."""


@dataclass(slots=True)
class _Run:
    """In centipoints. `place` is on the upright page, and the rest is along the direction of printing."""

    place: tuple[int, int]
    line: tuple[int, int]
    start: int
    last: int
    end: int
    size: float
    characters: list[str]


class Transcript:
    def __init__(self) -> None:
        self._runs: list[_Run] = []
        self._open: _Run | None = None

    def extend(self, character: str, x: int, line: tuple[int, int], advance: int) -> bool:
        """Add to the last word, if the character belongs to it. `line` is the direction and the baseline."""
        run = self._open
        if run is None or run.line != line or not run.last <= x < run.end + run.size * _WORD_GAP:
            return False
        if x == run.last and run.end > x:
            # Struck over the one before, to make it bold or to underline it.
            if character != "_":
                run.characters[-1] = character
        else:
            run.characters.append(character)
        run.last, run.end = x, max(run.end, x + advance)
        return True

    def start(
        self, character: str, x: int, line: tuple[int, int], advance: int, size: float, place: tuple[int, int]
    ) -> None:
        self._open = _Run(place, line, x, x, x + advance, size, [character])
        self._runs.append(self._open)

    def end_word(self) -> None:
        self._open = None

    def take(self, dot: int) -> list[Word]:
        """The page's words in the order of printing. The next page starts with none."""
        runs, self._runs, self._open = self._runs, [], None
        words = (
            Word(
                (run.place[0] + dot // 2) // dot,
                (run.place[1] + dot // 2) // dot,
                round((run.end - run.start) / dot),
                round(run.size / dot),
                "".join(run.characters).translate(_LIGATURES),
            )
            for run in runs
        )
        return list(dict.fromkeys(words))


def lines(words: Iterable[Word]) -> list[str]:
    """From the top, each from the left, with one space between words."""
    found: list[list[Word]] = []
    for y, level in groupby(sorted(words, key=lambda word: word.y), lambda word: word.y):
        line = list(level)
        if (
            found
            and y - found[-1][0].y < _BASELINE_SHIFT * max(found[-1][0].size, line[0].size)
            and _apart(found[-1], line)
        ):
            found[-1] += line
        else:
            found.append(line)
    return [" ".join(word.text for word in sorted(line, key=lambda word: word.x)) for line in found]


def _apart(one: list[Word], other: list[Word]) -> bool:
    """Whether no word stands over another, as in lines that are set very close."""
    words = sorted(one + other)
    return all(a.y == b.y or a.x + a.width - b.x < _WORD_GAP * a.size for a, b in pairwise(words))
