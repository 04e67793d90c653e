"""A long piece in overlapping excerpts, since Verovio's importer needs thousands of bytes of memory for each it reads.

An excerpt has every interpretation that comes before it, so its spines, signs and octave lines start as they should.
"""

import re
from collections.abc import Iterator
from itertools import accumulate

from pclprint.music.verovio.humdrum.model import Piece, Track
from pclprint.music.verovio.source import Excerpt

CHARACTERS = 24_000
LEAST_BARS = 48
_MOST_OVERLAP = 12
"""Bars. An excerpt starts and ends where no slur, wedge or octave line is under way, if there is one so near."""

_OPENS = re.compile(r"[({]|\*(?:8|15)[vbm]a")
_CLOSES = re.compile(r"[)}]|\*X(?:8|15)[vbm]a")
_NEEDED_THROUGHOUT = ("!!!RDF", "!!!system-decoration")


class Text:
    def __init__(self, piece: Piece) -> None:
        self._lines = ["\t".join(record.tokens) for record in piece.records]
        self._bars: list[int] = []
        """The index of each bar line, and in `_is_clear` whether nothing is under way there."""
        self._is_clear: list[bool] = []
        spans, wedges, since = 0, set[Track](), 0
        for index, record in enumerate(piece.records if sum(map(len, self._lines)) > 1.5 * CHARACTERS else ()):
            if record.is_barline:
                since = since + 1 if spans else 0
                spans *= since <= _MOST_OVERLAP  # A slur that never ends must not hide every later chance.
                self._bars.append(index)
                self._is_clear.append(not (spans or wedges))
            for spine, token in zip(record.spines, record.tokens, strict=False):
                if token == "." or token[0] == "!" or (token[0] == "*" and not token.endswith("a")):
                    continue
                if spine.is_kern:
                    spans = max(spans + len(_OPENS.findall(token)) - len(_CLOSES.findall(token)), 0)
                elif spine.track.kind == "**dynam":
                    (wedges.add if token[-1] in "<>()" else wedges.discard)(spine.track)

    def whole(self) -> str:
        return "".join(f"{line}\n" for line in self._lines)

    def excerpts(self) -> Iterator[Excerpt]:
        sizes = list(accumulate(map(len, self._lines)))
        cuts, done = [0], 0
        for bar, index in enumerate(self._bars[: -LEAST_BARS // 2]):
            if bar - cuts[-1] >= LEAST_BARS and sizes[index] - done >= CHARACTERS:
                cuts.append(bar)
                done = sizes[index]
        if len(cuts) == 1:
            yield Excerpt(self.whole())
            return
        for first, after in zip(cuts, [*cuts[1:], None], strict=True):
            start = self._bars[self._clear_bar(first, -1)] if first else 0
            stop = self._bars[self._clear_bar(after, 1)] + 1 if after else len(self._lines)
            kept = range(self._bars[first] + 1 if first else 0, self._bars[after] + 1 if after else stop + 1)
            yield self._excerpt(start, stop, kept)

    def _clear_bar(self, bar: int, direction: int) -> int:
        tried = range(bar + 2 * direction, bar + (_MOST_OVERLAP + 1) * direction, direction)
        return next((it for it in tried if self._is_clear[it]), tried[-1])

    def _excerpt(self, start: int, stop: int, kept: range) -> Excerpt:
        lines = [
            (index + 1, line)
            for index, line in enumerate(self._lines)
            if start <= index < stop or line.startswith(_NEEDED_THROUGHOUT) or (index < start and line[0] == "*")
        ]
        if stop < len(self._lines):
            lines.append((stop, "\t".join(["*-"] * (self._lines[stop - 1].count("\t") + 1))))
        return Excerpt("".join(f"{line}\n" for _, line in lines), [position for position, _ in lines], kept)
