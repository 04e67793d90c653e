"""The Document of the formats that Verovio engraves."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Self

from pclprint.errors import InputError, Problem, Warn
from pclprint.formats.document import Document, Part
from pclprint.formats.table import Format
from pclprint.formats.textfile import TextFile
from pclprint.music.verovio import book
from pclprint.music.verovio.contents import Kind
from pclprint.music.verovio.work import Library
from pclprint.options import JobOptions
from pclprint.sheet import Sheet

if TYPE_CHECKING:
    from pclprint.music.documents.players import Player


class VerovioDocument(Document):
    obeys = frozenset({"notesize", "part", "transpose"})

    def __init__(self, format: Format, file: TextFile, options: JobOptions, warn: Warn) -> None:
        super().__init__(format, file, options, warn)
        self._library = Library(file, format.name)
        self._told: set[tuple[Warn, Problem]] = set()
        """The score and the parts of a set share this, so a fault in the file is told once."""

    def add_movement(self, following: Self) -> bool:
        try:
            joins = self._library.add(following._library)
        except InputError:  # It is raised again when that document is printed.
            return False
        self.files += following.files if joins else []
        return joins

    def title(self) -> str:
        return self._library.sources[0].headings[0].title or super().title()

    def parts(self) -> list[Part]:
        return [self._part(player) for player in self._library.players()]

    def part_named(self, wanted: str) -> Part:
        return self._part(self._player(wanted))

    def sheets(self) -> Iterator[Sheet]:
        library, part = self._library, None
        try:
            sources = library.sources
        finally:
            for problem in library.problems:
                self._tell(problem)
        if self.options.part:
            player = self._player(self.options.part)
            part = book.Part(player.label if player.name else f"Part {player.number}", library.staves_of(player))
        # A file with one named staff and no words is a part that was exported by itself.
        is_part = bool(part) or all(
            len(names := source.staff_names()) == 1
            and names[0]
            and all(it.kind is not Kind.SYLLABLE for it in source.contents)
            for source in sources
        )
        yield from book.Book(library, self.options, part, self._tell).sheets(
            with_turns=is_part and self.options.page_turns
        )
        self.warn_of_encoding()

    def _tell(self, problem: Problem) -> None:
        if (self.warn, problem) not in self._told:
            self._told.add((self.warn, problem))
            self.warn(problem)

    def _player(self, wanted: str) -> "Player":
        from pclprint.music.documents.players import choose

        return choose(self._library.players(), wanted, list)

    def _part(self, player: "Player") -> Part:
        return Part(player.number, player.label, len(next(iter(self._library.staves_of(player).values()))))
