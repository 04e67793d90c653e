"""A work: the parts found in some files, and the choice among them."""

import re
import unicodedata
from collections.abc import Sequence
from copy import copy
from functools import cached_property
from itertools import count

from pclprint.errors import Code, InputError, OptionError, Problem, Warn
from pclprint.formats.textfile import TextFile
from pclprint.music.ifile.markup import plain_name
from pclprint.music.musedata.body import read_music
from pclprint.music.musedata.drafts import Draft
from pclprint.music.musedata.headers import split_file
from pclprint.music.musedata.model import Attributes, Music
from pclprint.music.musedata.remarks import (
    PageOptions,
    Remark,
    filled,
    read_page_options,
    read_references,
    unused_texts,
)
from pclprint.options.values import SCORE, Interval

UNISON = Interval(0, 0)


class Part:
    """One part. Its music is read when first asked for, so a fault in a part that is not printed stops nothing."""

    def __init__(self, draft: Draft, everyone: list[Draft], position: int, warn: Warn) -> None:
        text = draft.text
        self.name = text.name
        self.work_number = text.work_number
        self.movement_number = text.movement_number
        self.work_title = text.work_title
        self.movement_title = text.movement_title
        self.source = text.source
        self.line = text.line
        self.places = text.places or {SCORE: (0, 0)}
        self.in_groups = bool(text.places)
        """Whether its header names any."""
        self.place_lines = text.place_lines
        self.label = plain_name(text.name) or f"part {position}"
        """What messages call it."""
        self._draft = draft
        self._everyone = everyone
        self._warn = warn
        self._original: Part | None = None
        self._interval = UNISON

    @cached_property
    def music(self) -> Music:
        if self._original:
            from pclprint.music.musedata.transposition import transposed

            return transposed(self._original.music, self._interval)
        groups = self.places.keys()
        others = [it for it in self._everyone if it is not self._draft and groups & (it.text.places or {SCORE})]
        return read_music(self._draft, others, self.label, self._warn)

    def transposed(self, interval: Interval) -> "Part":
        """Always from the file's own pitches, so that no spelling is lost on the way."""
        original = self._original or self
        whole = Interval(self._interval.steps + interval.steps, self._interval.semitones + interval.semitones)
        if whole == UNISON:
            return original
        part = copy(original)
        part.__dict__.pop("music", None)
        part._original, part._interval = original, whole
        return part

    @property
    def tempo(self) -> str:
        """The words at the head of its first bar, in markup."""
        events = self.music.bars[0].events
        return next((it.directive for it in events if isinstance(it, Attributes) and it.directive), "")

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
    def __init__(self, parts: list[Part], remarks: list[Remark], warn: Warn) -> None:
        self.parts = parts
        self.references = read_references(remarks)
        self._remarks = remarks
        self._warn = warn
        self._groups: dict[str, list[Part]] = {}
        self._incomplete: set[str] = set()

    @property
    def notesize(self) -> int | None:
        """The notesize that the file asks for."""
        return read_page_options(self._remarks, None).notesize

    @property
    def groups(self) -> list[str]:
        return list(dict.fromkeys(group for part in self.parts for group in part.places))

    def page_options(self, notesize: int) -> PageOptions:
        return read_page_options(self._remarks, notesize)

    def filled(self, heading: str, warn: Warn) -> str:
        """A heading with its `@{KEY}` templates filled from the reference records."""
        unknown: list[str] = []
        text = filled(heading, self.references, unknown)
        for key in dict.fromkeys(unknown):
            places = [it for it in self._remarks if key in it.text] or [Remark("", self.parts[0].source, 0)]
            _, source, line = next((it for it in places if heading in it.text), places[0])
            warn(Problem(Code.SLIP, f"no @@@ record gives {key} in the heading; it is left out", source, line))
        return text

    def transposed(self, interval: Interval) -> "Work":
        """The same work at another pitch. The files are not read again."""
        if interval == UNISON:
            return self
        moved = {part: part.transposed(interval) for part in self.parts}
        work = Work(list(moved.values()), self._remarks, self._warn)
        work._groups = {group: [moved[part] for part in members] for group, members in self._groups.items()}
        work._incomplete = self._incomplete
        return work

    def choose(self, group: str = SCORE, part: str = "") -> list[Part]:
        """A group's parts from the top of the score down, or the one of them with this number or name."""
        members = self.members(group)
        group = self._known(group)
        if part:
            return [self._one(members, group, part.strip())]
        size = max(it.places[group][1] for it in members)
        if len(members) < size and group not in self._incomplete:
            self._incomplete.add(group)
            message = f"only {len(members)} of the {size} parts of the group {group!r} are here"
            self._warn(Problem(Code.NOT_DRAWN, message, members[-1].source, members[-1].line))
        return members

    def members(self, group: str = SCORE) -> list[Part]:
        """Those that are here, from the top down. After this, no two have the same number in `places`."""
        asked, group = group.strip().lower(), self._known(group)
        if asked not in self._groups:
            if asked != group:
                message = f"no part is in the group {asked!r}, so the group {group!r} is printed"
                self._warn(Problem(Code.SLIP, message, self.parts[0].source))
            self._groups[asked] = self._numbered([part for part in self.parts if group in part.places], group)
        return self._groups[asked]

    def _known(self, group: str) -> str:
        group, groups = group.strip().lower(), self.groups
        if group in groups:
            return group
        if group != SCORE:
            raise OptionError(f"{self.parts[0].source} has no group {group!r}; choose from {', '.join(groups)}")
        return "parts" if "parts" in groups else groups[0]

    def _numbered(self, members: list[Part], group: str) -> list[Part]:
        """A part without a number takes the first that is free. The file's order settles what the numbers do not."""
        stated = [part.places[group][0] for part in members]
        free = (number for number in count(1) if number not in stated)
        ranked = sorted([(number or next(free), index) for index, number in enumerate(stated)])
        distinct = len({number for number, _ in ranked}) == len(ranked)
        for position, (number, index) in enumerate(ranked, 1):
            part, number = members[index], number if distinct else position
            if (
                len(members) > 1
                and any(it.in_groups for it in members)
                and (not stated[index] or stated.index(stated[index]) < index)
            ):
                message = f"{part.label} has no number of its own in the group {group!r}; read as part {number}"
                self._warn(Problem(Code.SLIP, message, part.source, part.place_lines.get(group, part.line)))
            part.places[group] = number, part.places[group][1]
        return [members[index] for _, index in ranked]

    def _one(self, members: list[Part], group: str, wanted: str) -> Part:
        key = _search_key(wanted)
        for found in (
            [part for part in members if str(part.places[group][0]) == wanted],
            [part for part in members if key and _search_key(part.label) == key],
            [part for part in self.parts if key and _search_key(part.label) == key][:1],
        ):
            if len(found) == 1:
                return found[0]
            if found:
                break
        choices = ", ".join(f"{part.places[group][0]} ({part.label})" for part in members)
        raise OptionError(f"{'more than one' if found else 'no'} part is called {wanted!r}; choose from {choices}")


def read_work(files: Sequence[TextFile], warn: Warn) -> Work:
    """Find the parts of one work, in one file or several."""
    if not files:
        raise InputError("no MuseData file was given")
    remarks: list[Remark] = []
    drafts: list[Draft] = []
    for file in files:
        found = list(split_file(file, remarks, warn))
        if not found:
            message = "no MuseData part is here: a part needs a header, a $ record and notes; is the file cut off?"
            raise InputError(message, file.name)
        drafts += map(Draft, found)
    for text, source, line in unused_texts(remarks):
        warn(Problem(Code.NOT_DRAWN, f"the muse2ps option {text!r} is unknown, and is left out", source, line))
    return Work([Part(draft, drafts, position, warn) for position, draft in enumerate(drafts, 1)], remarks, warn)


def _search_key(name: str) -> str:
    """Case, accents, blanks and punctuation do not tell parts apart."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", name).casefold())
