"""Which movements are one work, judged by their headings, and what each is then called."""

import re
from collections.abc import Sequence
from itertools import pairwise

from pclprint.music.ifile.markup import plain_name
from pclprint.music.layout.names import roman, words_of
from pclprint.music.scores import Heading

ALIKE = 0.5
"""The share of their words that two spellings of one title have in common."""

_TEMPLATE_NUMBERS = ("", "0", "1")
"""Work numbers that say nothing."""
_NUMBERED = re.compile(
    r"\s*(?:(?:No|Nr)\.? *)?(?:([IVX]{1,7})(?=\.|\s*$)|([0-9]{1,3}[a-z]?)(?=[.:)]|\s*$))[.:)]?\s*(.*)"
)


def continues(work: Sequence[Heading], following: Heading, *, same_players: bool, same_folder: bool) -> bool:
    """Whether a movement is another of this work. The last two compare it with the one before."""
    first = work[0]
    numbers = words_of(first.work_number), words_of(following.work_number)
    # A number may be abridged, as 18/1 is to 18.
    abridged = all(one == other for one, other in zip(*numbers, strict=False)) and _is_next(work[-1], following)
    if numbers[0] != numbers[1] and not (abridged and same_players):
        return False
    if first.composer and following.composer and not {*words_of(first.composer)} & {*words_of(following.composer)}:
        return False
    one, other = first.work_title or first.title, following.work_title or following.title
    if not (one or other or any(numbers)):
        return same_players and same_folder
    same_title = bool(one) and words_of(one) == words_of(other)
    if first.movement_number == following.movement_number:  # as pieces have that were typed from one template
        numbered = all(_NUMBERED.match(heading.movement_title) for heading in (first, following))
        return same_title and first.title == following.title and following != first and (numbered or same_folder)
    if not all(numbers):
        return same_title
    if same_players and same_folder and _is_next(work[-1], following) and first.work_number not in _TEMPLATE_NUMBERS:
        return not _differ_in_number(one, other)
    return not (one and other) or _alike(one, other) or _alike(first.title, following.title)


def _is_next(before: Heading, following: Heading) -> bool:
    one, other = (re.match(r"[0-9]{1,3}", it.movement_number) for it in (before, following))
    return bool(one and other and int(other[0]) == int(one[0]) + 1)


def _differ_in_number(one: str, other: str) -> bool:
    ones, others = {*words_of(one)}, {*words_of(other)}
    return all(any(map(str.isdecimal, own)) for own in (ones - others, others - ones))


def _alike(one: str, other: str) -> bool:
    """A title may be abridged or misspelt from one movement to the next, but "Sonata II" is not "Sonata I"."""
    ones, others = {*words_of(one)}, {*words_of(other)}
    if _differ_in_number(one, other):
        return False
    return bool(ones and others) and (
        ones <= others or others <= ones or len(ones & others) > ALIKE * len(ones | others)
    )


def work_title(work: Sequence[Heading]) -> tuple[str, str, str]:
    """The title, the subtitle and the composer."""
    first = work[0]
    title = first.title if all(_is_same(first.title, it.title) for it in work) else first.work_title or first.title
    subtitle = first.subtitle if all(it.subtitle == first.subtitle for it in work) else ""
    return title, subtitle, next(filter(None, [it.composer for it in work]), "")


def work_number(work: Sequence[Heading]) -> str:
    """For a work of several movements whose title, such as "String Quartet", does not tell it from its fellows."""
    title, subtitle, _ = work_title(work)
    number = work[0].work_number
    if len(work) == 1 or number in _TEMPLATE_NUMBERS or any(map(str.isdecimal, words_of(f"{title} {subtitle}"))):
        return ""
    return f"Work {number}"


def _is_same(one: str, other: str) -> bool:
    return not other or one == other or _alike(one, other)


def movement_names(work: Sequence[Heading]) -> list[tuple[str, str]]:
    """The numeral and the name of each. A numeral in its title comes before its MV#, and that before its place."""
    if len(work) == 1:
        return [("", "")]
    title, subtitle, composer = work_title(work)
    given = [int(it.movement_number) for it in work if it.movement_number.isdecimal() and len(it.movement_number) < 4]
    in_order = len(given) == len(work) and all(one != other for one, other in pairwise(sorted(given)))
    names = []
    for number, heading in zip(given if in_order else range(1, len(work) + 1), work, strict=True):
        numeral, name = roman(number), "" if heading.subtitle == subtitle else heading.subtitle
        if found := _NUMBERED.match(name) or _NUMBERED.match(heading.movement_title):
            numeral, name = found[1] or found[2], found[3] if found.string == name or not name else name
        own = "" if _is_same(title, heading.title) else heading.title
        name = ": ".join(text for text in (own, name) if plain_name(text))
        if not {*words_of(heading.composer)} <= {*words_of(composer)}:
            name = f"{name} ({heading.composer})".strip()
        names.append((numeral, name))
    return names
