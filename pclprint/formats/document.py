"""What the rest of the program needs of an input format."""

from collections.abc import Iterator
from copy import copy
from pathlib import Path
from typing import ClassVar, NamedTuple, Self

from pclprint.errors import Code, InputError, Problem, Warn
from pclprint.formats.table import Format
from pclprint.formats.textfile import TextFile
from pclprint.options import JobOptions
from pclprint.sheet import Sheet

_CODE_PAGES = {"cp1252": "Windows-1252", "cp437": "DOS code page 437"}


class Part(NamedTuple):
    number: int
    """From 1, in score order. As text, it is what `--part` takes."""
    name: str
    staves: int = 1


class Document:
    """One piece of music: a file, a folder of its pages, or the files of its parts and movements.

    A format's subclass gives `sheets`, and overrides whatever else it can do.
    """

    obeys: ClassVar[frozenset[str]] = frozenset()
    """The options declared `of_content` that this format acts on. The user is told if another is given."""
    forkable: ClassVar[bool] = False
    """Its sheets may be made in a forked process, since it holds no other process and no library's state."""

    def __init__(self, format: Format, file: TextFile, options: JobOptions, warn: Warn) -> None:
        self.format = format
        self.files = [file]
        self.name = file.name
        self.options = options
        self.warn = warn

    def sheets(self) -> Iterator[Sheet]:
        """The pages, laid out for `options.page` and drawn at `options.scale`. It may be called again."""
        raise NotImplementedError

    def title(self) -> str:
        """For a PDF, and for the printer's panel."""
        return Path(self.name).name

    def parts(self) -> list[Part]:
        """What `--part` can choose. Empty if the music cannot be taken apart."""
        return []

    def part_named(self, wanted: str) -> Part:
        """The part that `--part` would choose. Raises an OptionError that lists the parts if there is none."""
        raise InputError(f"no part can be taken from {self.format.title}", self.name)

    def add_file(self, file: TextFile, *, same_folder: bool) -> bool:
        """Take in the next file, of the same format, if it holds more pages or parts of this movement."""
        return False

    def add_movement(self, following: Self) -> bool:
        """Take in the next document, of the same format, if it is another movement of this work."""
        return False

    def variant(self, options: JobOptions, warn: Warn) -> Self:
        """The same music under other options, such as one part of it. A shallow copy, so caches are shared."""
        other = copy(self)
        other.options, other.warn = options, warn
        return other

    def warn_of_encoding(self) -> None:
        """For a text format to call once its files are read."""
        for file in self.files:
            if file.unsure_code_page:
                used = _CODE_PAGES[file.unsure_code_page]
                message = f"read as {used}, which is a guess; if accents are wrong, save as UTF-8"
                self.warn(Problem(Code.ENCODING_GUESSED, message, file.name))


class FinishedJob(Document):
    """Someone else's PCL. It is sent as it is, or given to the virtual printer."""

    def sheets(self) -> Iterator[Sheet]:
        raise InputError("this is a finished PCL job, not music; `convert` turns it into PNG or PDF", self.name)
