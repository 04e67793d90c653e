"""What a file's `@muse2psv1=` and `@@@` lines ask of the page."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pclprint import limits

_OPTIONS_LINE = re.compile(r"@muse2psv1=(?:z([0-9]{1,2}))?=(.*)")
_OPTION = re.compile(r"([A-Za-z])(?:\^([^^]*)\^?|([0-9,]*))")
_REFERENCE = re.compile(r"@@@([A-Za-z-]+):\s*(.*)")
_NUMBER = re.compile(r"[0-9]{1,4}")


class PageOptions(NamedTuple):
    notesize: int | None = None
    title: str = ""
    subtitle: str = ""
    composer: str = ""
    control: str = ""
    spacings: tuple[int, ...] = ()
    justify_last: bool = False
    grand_staff: int | None = None
    """From the upper staff's top line to the lower's, in tenths of a staff space."""


def read_page_options(remarks: Sequence[str], notesize: int | None) -> PageOptions:
    """The options that hold at this notesize; with None, those that hold at any."""
    options: dict[str, str] = {}
    for remark in remarks:
        found = _OPTIONS_LINE.match(remark)
        if found and (not found[1] or int(found[1]) == notesize):
            options.update((letter, text or number) for letter, text, number in _OPTION.findall(found[2]))
            # Spacings are in dots, so those that come with a notesize are wrong at any other.
            if not found[1] and "v" in options and _number(options.get("z", "")) not in (None, notesize):
                del options["v"]
    asked = _number(options.get("z", ""))
    return PageOptions(
        notesize=asked if asked in limits.NOTESIZES else None,
        title=options.get("T", ""),
        subtitle=options.get("u", ""),
        composer=options.get("C", "").replace("\\n", ", "),
        control=options.get("s", ""),
        spacings=tuple(_number(text) or 0 for text in options.get("v", "").split(",") if text),
        justify_last=options.get("j", "0") != "0",
        grand_staff=_number(options.get("g", "")),
    )


def read_references(remarks: Sequence[str]) -> dict[str, str]:
    """The first value of each bibliographic record, such as COM for the composer."""
    found = (_REFERENCE.match(remark) for remark in reversed(remarks))
    return {record[1]: record[2].strip() for record in found if record}


def _number(text: str) -> int | None:
    return int(text) if _NUMBER.fullmatch(text) else None
