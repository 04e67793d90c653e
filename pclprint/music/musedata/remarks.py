"""The `@` lines about the whole work: `@muse2psv1=` options for the page, and `@@@` reference records."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from pclprint import limits

_OPTIONS_LINE = re.compile(r"@muse2psv1=(?:z([0-9]{1,2}))?=(.*)")
_OPTION = re.compile(r"([A-Za-z])(?:\^([^^]*)\^?|([0-9,]*))")
_REFERENCE = re.compile(r"@@@ ?([^\s:]+) *:\s*(.*)")
_TEMPLATE = re.compile(r"@\{([^{}]*)\}")
_NUMBER = re.compile(r"[0-9]{1,4}")


MOST_NESTING = 8
"""Of reference records that quote one another."""
LONGEST_HEADING = limits.LINE_CHARACTERS


class Remark(NamedTuple):
    text: str
    source: str
    line: int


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


def read_page_options(remarks: Sequence[Remark], notesize: int | None) -> PageOptions:
    """The options that hold at this notesize; with None, those that hold at any."""
    options: dict[str, str] = {}
    for remark in remarks:
        found = _OPTIONS_LINE.match(remark.text)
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


def unused_texts(remarks: Sequence[Remark]) -> Iterator[Remark]:
    """The options that give a text for which no heading has a place. The others only ask for another layout."""
    for remark in remarks:
        for letter, text, _ in _OPTION.findall(found[2]) if (found := _OPTIONS_LINE.match(remark.text)) else ():
            if text and letter not in "TuCs":
                yield remark._replace(text=f"{letter}^{text}^")


def read_references(remarks: Sequence[Remark]) -> dict[str, str]:
    """The first value of each bibliographic record, such as COM for the composer."""
    found = (_REFERENCE.match(remark.text) for remark in reversed(remarks))
    values = {record[1]: record[2].strip() for record in found if record}
    # A key may name a language, as OTL@@DE does. That serves where the plain key is missing.
    by_language = sorted(values, key=lambda key: "@@" in key)
    return {key.partition("@")[0]: values[key] for key in by_language} | values


def filled(text: str, references: Mapping[str, str], unknown: list[str]) -> str:
    """With each `@{KEY}` replaced by that reference record. Keys that have none are added to `unknown`."""
    if "@{" not in text:
        return text

    known: dict[str, str] = {}

    def value(found: re.Match[str], within: tuple[str, ...]) -> str:
        key = found[1].strip()
        if key not in references or references[key] == text or key in within or len(within) > MOST_NESTING:
            unknown.append(found[0])
            return ""
        if key not in known:
            known[key] = _TEMPLATE.sub(lambda it: value(it, (*within, key)), references[key])[:LONGEST_HEADING]
        return known[key]

    whole = _TEMPLATE.sub(lambda it: value(it, ()), text)[:LONGEST_HEADING]
    return " ".join(whole.split()).replace(" ,", ",").strip(" ,")


def _number(text: str) -> int | None:
    return int(text) if _NUMBER.fullmatch(text) else None
