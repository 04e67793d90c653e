"""A work's chosen parts as one linear score, with its headings."""

import re
from functools import partial

from pclprint.errors import Warn, ignore
from pclprint.music.ifile.packed import packed
from pclprint.music.ifile.records import LinearPart
from pclprint.music.ifile.score import LinearScore
from pclprint.music.musedata import Part, Work
from pclprint.music.typeset.agreement import check_parts
from pclprint.music.typeset.part import Printing, typeset_part

WORTH_SHARING, LONG_MOVEMENT = 2000, 20_000
"""In notes and other events of all parts. A quartet's first movement has 5,000."""

_APPLICATIONS = {"parts": "p", "skore": "k", "short": "t"}
_PLACEHOLDER = re.compile(r"\[?(?:movement|mvt\.?) *[0-9]+\]?|\W*", re.IGNORECASE)


def typeset(work: Work, notesize: int, *, group: str = "score", part: str = "", warn: Warn = ignore) -> LinearScore:
    """The parts of a group, or the one with this number or name."""
    parts = work.choose(group, part)
    check_parts(parts, warn)
    asked = work.page_options(notesize)
    application = "p" if part else _APPLICATIONS.get(group.strip().lower(), "s")
    ending = max(it.music.bars[-1].length for it in parts)
    events = sum([len(bar.events) for it in parts for bar in it.music.bars])
    printing = Printing(notesize, application, asked.grand_staff, len(parts) == 1, ending, events > LONG_MOVEMENT)
    if events > WORTH_SHARING and len(parts) > 1:
        linear = _on_all_cores(parts, printing, warn)
    else:
        linear = [typeset_part(it, printing, warn) for it in parts]
    # The file's grouping and distances are those of its score.
    control, spacings = (asked.control, asked.spacings) if application == "s" else ("", ())
    return LinearScore(linear, *titles(work, notesize, parts[0], warn), control, spacings, asked.justify_last)


class _Result:
    """A part that is packed on its way from another process, which is many times quicker."""

    def __init__(self, part: LinearPart, was_packed: bool = False) -> None:
        self.part = part._replace(records=list(part.records), lines=list(part.lines or ())) if was_packed else part

    def __reduce__(self) -> tuple[type, tuple[LinearPart, bool]]:
        is_plain = isinstance(self.part.records, list)
        return _Result, (packed(self.part) if is_plain else self.part, is_plain)


def _on_all_cores(parts: list[Part], printing: Printing, warn: Warn) -> list[LinearPart]:
    from pclprint.cores import SharedTasks

    def task(part: Part, warn: Warn) -> list[_Result]:
        return [_Result(typeset_part(part, printing, warn))]

    with SharedTasks([partial(task, part) for part in parts]) as shared:
        return [result.part for index in range(len(parts)) for result in shared.results(index, warn)]


def titles(work: Work, notesize: int, part: Part, warn: Warn = ignore) -> tuple[str, str, str]:
    """The title, the subtitle and the composer, in markup."""
    asked = work.page_options(notesize)
    title, subtitle = (asked.title, asked.subtitle) if asked.title else _titles(work, part)
    composer = work.filled(asked.composer or work.references.get("COM", ""), warn)
    composer = composer if asked.composer else _forename_first(composer)
    return work.filled(title, warn), work.filled(asked.subtitle or subtitle, warn), composer


def _titles(work: Work, part: Part) -> tuple[str, str]:
    references = work.references
    whole = references.get("OPR") or part.work_title
    movements = (references.get("OTL", ""), part.movement_title)
    movement = next((it for it in movements if not _PLACEHOLDER.fullmatch(it) and it != whole), "")
    return (whole, movement) if whole else (movement, "")


def _forename_first(name: str) -> str:
    surname, comma, forename = name.partition(", ")
    return f"{forename} {surname}" if comma and "," not in forename else name
