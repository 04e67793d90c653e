"""What in a folder is printed, and in which order. All else is passed over with a warning."""

import re
from itertools import groupby
from pathlib import PurePath
from typing import NamedTuple

from pclprint.errors import Code, InputError, LimitError, Problem, Warn
from pclprint.formats.detect import detect
from pclprint.formats.inputs import StrPath, Tree, numeric_order, opened
from pclprint.formats.table import PCL, ZIP, Format
from pclprint.formats.textfile import TextFile

_SOURCE_FOLDER = "stage2"  # CCARH publishes a work's source in this, beside other forms of the same music
_NOTE = re.compile(r"read.?me|licen[cs]e|copy(ing|right)|notes?\b|info\b|index\b|change", re.IGNORECASE)


class Found(NamedTuple):
    file: TextFile
    format: Format


def found_in(path: StrPath, name: str, stated: str, warn: Warn) -> list[list[Found]]:
    """The files of each folder at or below `path`, in numeric order. `stated` is the `format` option."""
    content = opened(path, name)
    if isinstance(content, TextFile):
        if (format := detect(content.path, content.name, stated)) is not ZIP:
            return [[Found(content, format)]]
        from pclprint.formats.archives import unpacked

        content, stated = unpacked(content), ""
    found = _printable(_source_only(content, name, warn), stated, warn)
    places = sorted(found, key=lambda place: [(numeric_order(step), step) for step in place])
    return [[found[place] for place in folder] for _, folder in groupby(places, lambda place: place[:-1])]


def _source_only(tree: Tree, name: str, warn: Warn) -> Tree:
    """Where a folder has its music as source, the pages, sound files and older stages beside that are left."""
    homes = {place[:at] for place in tree for at, step in enumerate(place[:-1]) if step.lower() == _SOURCE_FOLDER}
    kept: Tree = {}
    left = set()
    for place, file in tree.items():
        beside = [at for at in range(len(place)) if place[:at] in homes and place[at].lower() != _SOURCE_FOLDER]
        if beside and not any(step.lower() == _SOURCE_FOLDER for step in place):
            left.add("/".join((name.rstrip("/"), *place[: beside[0] + 1])))
        else:
            kept[place] = file
    for shown in sorted(left):
        warn(Problem(Code.FILE_SKIPPED, f"passed over: the music is printed from {_SOURCE_FOLDER} beside it", shown))
    return kept


def _printable(tree: Tree, stated: str, warn: Warn) -> dict[tuple[str, ...], Found]:
    found: dict[tuple[str, ...], Found] = {}
    others: dict[tuple[str, ...], InputError] = {}
    for place, file in sorted(tree.items(), key=lambda item: item[0]):
        try:
            if (format := detect(file.path, file.name, stated)) is ZIP:
                raise InputError("an archive inside a folder or another archive is not unpacked", file.name)
            found[place] = Found(file, format)
        except LimitError:
            raise
        except InputError as error:
            others[place] = error
    if not found:
        raise next(iter(others.values()))
    has_music = any(not format.is_picture and format is not PCL for _, format in found.values())
    extras = [place for place, (_, format) in found.items() if has_music and (format.is_picture or format is PCL)]
    for file, format in map(found.pop, extras):
        warn(Problem(Code.FILE_SKIPPED, f"passed over: it is {format.title} among music; print it alone", file.name))
    siblings = {(place[:-1], likeness) for place in found for likeness in _likenesses(place[-1])}
    for place, fault in others.items():
        # Named like its neighbours, it is a damaged page or part, without which the rest is of no use.
        if not _NOTE.match(place[-1]) and any((place[:-1], it) in siblings for it in _likenesses(place[-1])):
            raise fault
        warn(Problem(Code.FILE_SKIPPED, f"passed over: {fault.message.partition(';')[0]}", fault.source))
    return found


def _likenesses(name: str) -> set[str]:
    """What the names of a set of files have in common: all but their numbers, or their ending."""
    return {re.sub(r"\d+", "0", name.lower()), PurePath(name.lower()).suffix} - {"", ".txt"}
