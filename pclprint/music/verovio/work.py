"""A document's files as works and their movements, and the players in them."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from pclprint.errors import InputError, Problem, Warn
from pclprint.formats.textfile import TextFile
from pclprint.music.verovio.contents import Kind
from pclprint.music.verovio.headings import Heading
from pclprint.music.verovio.importing import imported, sources_in
from pclprint.music.verovio.movement.model import Movement
from pclprint.music.verovio.process import Verovio
from pclprint.music.verovio.source import Source

if TYPE_CHECKING:
    from pclprint.music.documents.players import Player

_PAST_THE_END = 10**9


class Piece(NamedTuple):
    """One movement."""

    source: Source
    positions: range
    heading: Heading


class Library:
    """What has been read of a document's files. Its variants share it, so a set reads and imports each once."""

    def __init__(self, file: TextFile, kind: str) -> None:
        self._file = file
        self._kind = kind
        self.problems: list[Problem] = []
        self._imported: dict[int, tuple[Movement, list[Problem]]] = {}

    @cached_property
    def sources(self) -> list[Source]:
        self.problems.clear()
        sources = sources_in(self._file, self._kind, self.problems.append)
        if not any(map(has_music, sources)):
            raise InputError("there are no notes to print", self._file.name, sources[0].line_at(1))
        _hand_names_on(sources)
        return sources

    def add(self, following: "Library") -> bool:
        """Take in another file, if it holds the next movement of the last work."""
        ours, theirs = self.sources, following.sources
        start = max(at for at, source in enumerate(ours) if not source.continues)
        if not theirs[0].identity.follows([source.identity for source in ours[start:]]):
            return False
        theirs[0].continues = True
        ours += theirs
        _hand_names_on(ours)
        self.problems += following.problems
        return True

    def works(self) -> list[list[Piece]]:
        works: list[list[Piece]] = []
        for source in self.sources:
            if not source.continues:
                works.append([])
            starts = sorted(source.headings)
            for start, stop in zip(starts, [*starts[1:], _PAST_THE_END], strict=True):
                works[-1].append(Piece(source, range(start, stop), source.headings[start]))
        return [_numbered(work) for work in works]

    def movement(self, piece: Piece, verovio: Verovio, warn: Warn, *, keep: bool) -> Movement:
        """Unless it is told to `keep` them, it holds only the latest source's bars."""
        if (key := id(piece.source)) not in self._imported:
            if not keep:
                self._imported.clear()
            problems: list[Problem] = []
            self._imported[key] = imported(piece.source, verovio, problems.append), problems
        whole, problems = self._imported[key]
        for problem in problems:
            warn(problem)
        indexes = [index for index, bar in enumerate(whole.bars) if bar.position in piece.positions]
        if len(indexes) == len(whole.bars):
            return whole
        return whole.excerpt(indexes[0], indexes[-1] + 1) if indexes else Movement(whole.definition, [])

    def players(self) -> "list[Player]":
        """Each has, for the index of a source, the index of its part there."""
        from pclprint.music.documents.players import players_of
        from pclprint.music.ifile.markup import escape
        from pclprint.music.scores import Member

        return players_of(
            [[Member(f"{at}", escape(it.name)) for at, it in enumerate(source.players, 1)] for source in self.sources]
        )

    def staves_of(self, player: "Player") -> dict[int, tuple[int, ...]]:
        """By the `id` of each source that it plays in."""
        return {id(self.sources[at]): self.sources[at].players[int(key) - 1].staves for at, key in player.keys.items()}


def _hand_names_on(sources: list[Source]) -> None:
    """An edition may name the staves of its first movement only."""
    for before, source in pairwise(sources):
        if (
            source.continues
            and len(before.players) == len(source.players)
            and not any(it.name for it in source.players)
        ):
            source.players = [
                it._replace(name=named.name) for it, named in zip(source.players, before.players, strict=True)
            ]


def has_music(source: Source) -> bool:
    """A lone rest under no heading is what an editor writes for an empty score."""
    kinds = [item.kind for item in source.contents[:1000]]
    return kinds.count(Kind.REST) > (not any(source.headings[0])) or not {
        Kind.REST,
        Kind.CLEF,
        Kind.KEY,
        Kind.METRE,
        Kind.MARK,
    }.issuperset(kinds)


def _numbered(work: Sequence[Piece]) -> list[Piece]:
    """Movements that have no names get numerals."""
    if len(work) == 1 or any(piece.heading.movement for piece in work):
        return list(work)
    from pclprint.music.layout.names import roman

    given = ["".join(piece.source.identity.movement[:1]).strip(".") for piece in work]
    is_usable = len(set(given)) == len(work) and all(it.isdecimal() and 0 < int(it[:3]) < 100 for it in given)
    numbers = map(int, given) if is_usable else range(1, len(work) + 1)
    return [
        it._replace(heading=it.heading._replace(movement=roman(number)))
        for it, number in zip(work, numbers, strict=True)
    ]
