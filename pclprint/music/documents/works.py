"""A work of one movement or several, in a format that is still to be laid out."""

from collections.abc import Iterator
from functools import partial
from pathlib import PurePath
from typing import ClassVar, Self

from pclprint import limits
from pclprint.errors import InputError, LimitError, OptionError, Warn, refusal
from pclprint.formats.document import Part
from pclprint.formats.table import Format
from pclprint.formats.textfile import TextFile
from pclprint.music.documents import movements
from pclprint.music.documents.players import Player, choose, players_of
from pclprint.music.documents.records import RecordDocument
from pclprint.music.ifile.markup import plain_name
from pclprint.music.ifile.records import Page
from pclprint.music.ifile.score import LinearScore
from pclprint.music.layout import Book, Movement, Title
from pclprint.music.layout.names import words_of
from pclprint.music.scores import Contents, Heading, Source
from pclprint.options import JobOptions

SELDOM_REFITTED = 10
"""A score of up to this many parts is unlikely to be typeset again at a smaller size, so its source can go at once."""
KEPT_RECORDS = 60_000
"""The source of a larger score goes too, for its memory, and is read again if need be."""
KEPT_BYTES = 1_500_000
"""Of a work's files. Later movements are read again when their turn comes, which keeps memory level."""


class WorkDocument(RecordDocument):
    """It can be written as linear i-files."""

    forkable = True
    source_type: ClassVar[type[Source]]

    def __init__(self, format: Format, file: TextFile, options: JobOptions, warn: Warn) -> None:
        super().__init__(format, file, options, warn)
        self._sources = [self.source_type(file, warn)]
        self._keeps = bool(options.set)
        """A set's variants share what has been read. Otherwise each movement is forgotten once it is typeset."""

    def add_file(self, file: TextFile, *, same_folder: bool) -> bool:
        self.files.append(file)
        self._sources[-1].files.append(file)
        return True

    def add_movement(self, following: Self) -> bool:
        try:
            last, new = self._sources[-1], following._sources[0]
            work, (own,) = self._contents(), following._contents()
            names = [[words_of(member.name) for member in it.members] for it in (work[-1], own)]
            same_folder = _home(last) == _home(new)
            headings = [it.heading for it in work]
            joins = movements.continues(
                headings, own.heading, same_players=names[0] == names[1], same_folder=same_folder
            )
            joins = joins and not any(_is_copy(source, new) for source in self._sources)
        except (InputError, OptionError):  # it is raised again when that document is printed
            return False
        if joins:
            self.files += following.files
            self._sources += following._sources
        return joins

    def title(self) -> str:
        title, subtitle, _ = movements.work_title(self._headings())
        return plain_name(title or subtitle) or super().title()

    def parts(self) -> list[Part]:
        return [self._part(player) for player in self._players()]

    def part_named(self, wanted: str) -> Part:
        return self._part(self._player(wanted))

    def pages(self) -> Iterator[Page]:
        player, keys = self._chosen()
        try:
            book = self._book(player, keys)
            is_part = self.options.part or (player and self._part(player).staves == 1)
            yield from book.pages_with_turns() if is_part and self.options.page_turns else book.pages()
        except LimitError:
            raise
        except InputError as error:
            raise self._with_later_faults(error, keys) from None
        self.warn_of_encoding()

    def score(self) -> LinearScore:
        """Of the first movement."""
        return next(self.scores())

    def scores(self) -> Iterator[LinearScore]:
        """Of each movement that the chosen part is in."""
        player, keys = self._chosen()
        headings, book = self._headings(), self._book(player, keys)
        for index, key in keys.items():
            source, notesize = self._sources[index], book.fitting_notesize(index)
            yield source.with_heading(self._typeset(source, key, notesize, self.warn), headings[index])

    def _with_later_faults(self, error: InputError, keys: dict[int, str]) -> InputError:
        """So that `check` lists those of all movements in one run."""
        faults = [error]
        failed = next((at for at, it in enumerate(self._sources) if error.source in [f.name for f in it.files]), None)
        for index, key in keys.items():
            if failed is not None and index > failed:
                try:
                    self._sources[index].check(self.options, key)
                except InputError as later:
                    faults.append(later)
                self._sources[index].forget()
        return refusal(faults)

    def _contents(self) -> list[Contents]:
        found, total = [], 0
        for source in self._sources:
            source.warn = self.warn
            if (size := source.size) > limits.SOURCE_BYTES:
                message = f"the parts together pass the limit of {limits.SOURCE_BYTES >> 20} MB"
                raise LimitError(message, source.files[0].name)
            found.append(source.contents(self.options))
            if total > KEPT_BYTES:
                source.forget()
            total += size
        return found

    def _headings(self) -> list[Heading]:
        return [it.heading for it in self._contents()]

    def _players(self) -> list[Player]:
        return players_of([it.members for it in self._contents()])

    def _player(self, wanted: str) -> Player:
        def spares() -> list[Player]:
            return players_of([source.spare_members(self.options) for source in self._sources])

        return choose(self._players(), wanted, spares)

    def _part(self, player: Player) -> Part:
        index, key = next(iter(player.keys.items()))
        return Part(player.number, player.label, self._sources[index].staves(self.options, key))

    def _chosen(self) -> tuple[Player | None, dict[int, str]]:
        """The player, if there is only one, and what to take from each movement. An empty key takes the score."""
        if self.options.part:
            player = self._player(self.options.part)
            return player, player.keys
        players = self._players()
        return players[0] if len(players) == 1 else None, dict.fromkeys(range(len(self._sources)), "")

    def _book(self, player: Player | None, keys: dict[int, str]) -> Book:
        options, headings = self.options, self._headings()
        sizes = {at: options.notesize or self._notesize(self._sources[at], key) for at, key in keys.items()}
        found = []
        for index, (source, names) in enumerate(zip(self._sources, movements.movement_names(headings), strict=True)):
            score_at = partial(self._typeset, source, keys[index]) if index in keys else None
            top_at = partial(source.top_part, options, keys[index]) if keys.get(index) else None
            found.append(Movement(score_at, sizes.get(index) or min(sizes.values()), *names, top_at))
        title = Title(*movements.work_title(headings), player.name if player else "", movements.work_number(headings))
        return Book(title, found, options.page, self.name, self.warn, fit=not options.notesize)

    def _notesize(self, source: Source, key: str) -> int:
        return source.notesize(self.options, key) if key else source.contents(self.options).notesize

    def _typeset(self, source: Source, key: str, notesize: int, warn: Warn) -> LinearScore:
        source.warn = self.warn
        score = source.score(self.options, key, notesize, warn)
        if not self._keeps:
            goes = len(score.parts) <= SELDOM_REFITTED or sum(len(it.records) for it in score.parts) > KEPT_RECORDS
            for done in self._sources[: self._sources.index(source) + goes]:
                done.forget()
        return score


def _home(source: Source) -> PurePath:
    """The folder that holds a movement's file, or its folder of parts."""
    folder = PurePath(source.files[0].name).parent
    return folder.parent if len(source.files) > 1 else folder


def _is_copy(one: Source, other: Source) -> bool:
    """A movement that is there already starts a second copy of the work."""
    paths = one.files[0].path, other.files[0].path
    return paths[0].stat().st_size == paths[1].stat().st_size and paths[0].read_bytes() == paths[1].read_bytes()
