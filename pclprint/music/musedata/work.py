"""A work: the parts found in some files, and the choice among them."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cached_property

from pclprint.errors import Code, InputError, OptionError, Problem, Warn
from pclprint.formats.textfile import TextFile
from pclprint.music.ifile.markup import plain_name
from pclprint.music.musedata.body import read_music
from pclprint.music.musedata.headers import PartText, split_file
from pclprint.music.musedata.model import Music
from pclprint.music.musedata.remarks import PageOptions, read_page_options, read_references

SCORE = "score"


class Part:
    """One part. Its music is read when first asked for, so a fault in a part that is not printed stops nothing."""

    def __init__(self, written: PartText, position: int, warn: Warn) -> None:
        self.name = written.name
        self.work_number = written.work_number
        self.movement_number = written.movement_number
        self.work_title = written.work_title
        self.movement_title = written.movement_title
        self.source = written.source
        self.line = written.line
        self.places = written.places or {SCORE: (0, 0)}
        self.label = plain_name(written.name) or f"part {position}"
        """What messages call it."""
        self._written = written
        self._warn = warn

    @cached_property
    def music(self) -> Music:
        return read_music(self._written.lines, self.label, self.source, self._warn, ended=self._written.ended)

    @property
    def staves(self) -> int:
        return self.music.staves

    @property
    def verses(self) -> int:
        return self.music.verses

    @property
    def figures(self) -> int:
        return self.music.figures


class Work:
    def __init__(self, parts: list[Part], remarks: list[str], warn: Warn) -> None:
        self.parts = parts
        self.references = read_references(remarks)
        self._remarks = remarks
        self._warn = warn
        self._groups: dict[str, list[Part]] = {}

    @property
    def notesize(self) -> int | None:
        """The notesize that the file asks for."""
        return read_page_options(self._remarks, None).notesize

    @property
    def groups(self) -> list[str]:
        return list(dict.fromkeys(group for part in self.parts for group in part.places))

    def page_options(self, notesize: int) -> PageOptions:
        return read_page_options(self._remarks, notesize)

    def choose(self, group: str = SCORE, part: str = "") -> list[Part]:
        """A group's parts from the top of the score down, or the one of them with this number or name."""
        group = group.strip().lower()
        if group not in self._groups:
            self._groups[group] = self._members(group, quiet=bool(part))
        members = self._groups[group]
        return [self._one(members, group, part.strip())] if part else members

    def _members(self, group: str, *, quiet: bool) -> list[Part]:
        first = self.parts[0]
        if group not in self.groups:
            if group != SCORE:
                raise OptionError(f"{first.source} has no group {group!r}; choose from {', '.join(self.groups)}")
            group = "parts" if "parts" in self.groups else self.groups[0]
            self._warn(
                Problem(Code.SLIP, f"no part is in the group 'score', so the group {group!r} is printed", first.source)
            )
        members = sorted((part for part in self.parts if group in part.places), key=lambda part: part.places[group][0])
        size = max(part.places[group][1] for part in members)
        if len(members) < size and not quiet:
            message = f"only {len(members)} of the {size} parts of the group {group!r} are here"
            self._warn(Problem(Code.SLIP, message, members[-1].source, members[-1].line))
        return members

    def _one(self, members: list[Part], group: str, wanted: str) -> Part:
        numbers = [part.places.get(group, (0, 0))[0] or index for index, part in enumerate(members, 1)]
        key = _search_key(wanted)
        for found in (
            [part for number, part in zip(numbers, members, strict=True) if str(number) == wanted],
            [part for part in members if key and _search_key(part.label) == key],
            [part for part in self.parts if key and _search_key(part.label) == key][:1],
            [part for part in members if key and not key.isdecimal() and key in _search_key(part.label)],
        ):
            if len(found) == 1:
                return found[0]
            if found:
                break
        choices = ", ".join(f"{number} ({part.label})" for number, part in zip(numbers, members, strict=True))
        raise OptionError(f"{'more than one' if found else 'no'} part is called {wanted!r}; choose from {choices}")


def read_work(files: Sequence[TextFile], warn: Warn) -> Work:
    """Find the parts of one work, in one file or several."""
    if not files:
        raise InputError("no MuseData file was given")
    remarks: list[str] = []
    texts: list[PartText] = []
    for file in files:
        found = list(split_file(file, remarks))
        if not found:
            message = "no MuseData part is here: a part needs a header, a $ record and notes; is the file cut off?"
            raise InputError(message, file.name)
        texts += found
    return Work([Part(written, position, warn) for position, written in enumerate(texts, 1)], remarks, warn)


def _search_key(name: str) -> str:
    """Case, accents, blanks and punctuation do not tell parts apart."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", name).casefold())
