"""A heading, and how one is put together from what a file states and what its page printed."""

import re
import unicodedata
from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple

_MOST_LINES = 6
"""A credit with more is a poem or a preface."""
_WORD = re.compile(r"[^\W\d_]+|\d+")
_VERSE = re.compile(r"\(?\d{1,2}[.)]\s*\S.*\n.+\n")
_NOTICE = re.compile(
    r"©|℗|\(c\) *\d|\b(?:copyright|rights reserved|public domain|creative commons|cc0|cc[ -]by)\b", re.I
)
_PAGE_NUMBER = re.compile(
    r"[-\u2013\s]*(?:(?:page|seite|p\.)\s*)?(?:\d{1,3}|#)(?:\s*(?:/|of)\s*\d+)?[-\u2013\s]*", re.I
)
# What score editors and converters write where nobody has filled a field in.
_PLACEHOLDER = re.compile(
    r"(?:untitled(?: score| project \d+)?|\[?(?:sub)?title\]?|\[?composer(?: / arranger)?\]?|\[?lyricist\]?"
    r"|music21(?: fragment)?|\S+\.(?:xml|musicxml|mxl|mid|krn|mei|mscz|sib|musx?))",
    re.I,
)
_NUMBERED = re.compile(r"^(?:\d{1,3}|[IVX]{1,5})\. +")
_NO_TITLE = re.compile(r"[IVX\d]+\.?|(?:www\.|http)\S+|\(.*\)|(?:Op\.|BWV|KV?\.?) *\d+", re.I)
_ROLES = {"arranger": "arr.", "editor": "ed.", "translator": "transl."}
_LONGEST_NAME = 4


class Heading(NamedTuple):
    title: str = ""
    movement: str = ""
    """The name of this movement or song, if `title` is that of a larger work."""
    composer: str = ""
    subtitles: tuple[str, ...] = ()
    left: tuple[str, ...] = ()
    right: tuple[str, ...] = ()
    """Credits. Those at the right stand under the composer."""
    notices: tuple[str, ...] = ()
    """For the foot of the first page."""
    after: tuple[str, ...] = ()
    """Stanzas and paragraphs to follow the music. Each may have several lines."""
    left_out: tuple[str, ...] = ()
    """Descriptions of what cannot be printed, such as a picture."""


class Place(Enum):
    TITLE = auto()
    CENTER = auto()
    LEFT = auto()
    RIGHT = auto()
    FOOT = auto()
    AFTER = auto()
    LATER_PAGE = auto()


SIDES = {"left": Place.LEFT, "center": Place.CENTER, "right": Place.RIGHT}
ROLE_PLACES = dict.fromkeys(("composer", "creator", "arranger", "editor", "transcriber"), Place.RIGHT)
ROLE_PLACES |= dict.fromkeys(("lyricist", "poet", "librettist", "translator", "author"), Place.LEFT)


class Credit(NamedTuple):
    """A text that the file's own page printed."""

    text: str
    place: Place
    size: float = 0


def lines_of(text: str) -> list[str]:
    return [" ".join(words) for line in text.splitlines() if (words := line.split())]


def stanzas_of(text: str) -> list[str]:
    return ["\n".join(lines) for stanza in re.split(r"\n\s*\n", text) if (lines := lines_of(stanza))]


def stated(texts: Iterable[str]) -> tuple[str, ...]:
    """The lines of some fields, without repeats and placeholders."""
    return tuple(dict.fromkeys(line for text in texts for line in lines_of(text) if not _PLACEHOLDER.fullmatch(line)))


def with_role(name: str, role: str) -> str:
    """A bare name under the composer's would be taken for a second composer."""
    words, label = name.split(), _ROLES.get(role, "")
    is_bare = 0 < len(words) <= _LONGEST_NAME and words[0][0].isupper() and words[-1][0].isupper()
    says_it = re.search(r"\b(?:arr|ed\b|edit|trans|bearb|by\b)", name, re.I)
    return f"{label} {name}" if label and is_bare and not says_it else name


def numbered(number: str, name: str) -> str:
    """Such as "3. Adieu"."""
    number = number.strip().rstrip(".")
    if not number or not name or re.match(r"(?:no\.? *|nr\.? *)?(?:\d+|[ivx]+)\b", name, re.I) or says(name, number):
        return name
    return f"{number}. {name}"


def _words(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", text.casefold())
    return _WORD.findall("".join([it for it in plain if not unicodedata.combining(it)]))


def says(text: str, other: str) -> bool:
    """Whether a text has every word of another, whatever their case, accents and order."""
    words = set(_words(other))
    return words <= set(_words(text)) if words else other in text


def merged(credits: Iterable[Credit], work: Heading) -> Heading:
    """The credits in their places, and what is stated of the work where they leave it unsaid."""
    places = _by_place(credits, work)
    center = [line for credit in places[Place.CENTER] for line in lines_of(credit.text)]
    left, right, notices = (
        tuple(line for credit in places[place] for line in lines_of(credit.text))
        for place in (Place.LEFT, Place.RIGHT, Place.FOOT)
    )
    after = tuple(stanza for credit in places[Place.AFTER] for stanza in stanzas_of(credit.text))
    shown = " ".join((*center, *left, *right, *notices))

    def unsaid(*texts: str) -> tuple[str, ...]:
        return tuple(text for text in texts if text and not says(shown, text))

    title, movement, subtitles = _titles(center, work, shown)
    if not right:
        right = unsaid(work.composer, *work.right)
    elif not _shares_a_name(shown, work.composer):
        right = unsaid(work.composer) + right
    return Heading(
        title,
        movement,
        "".join(right[:1]),
        subtitles + (() if center else unsaid(*work.subtitles)),
        left or unsaid(*work.left),
        right[1:],
        notices + unsaid(*work.notices),
        after + work.after,
        work.left_out,
    )


def _shares_a_name(text: str, name: str) -> bool:
    return not {word for word in _words(name) if len(word) > 2}.isdisjoint(_words(text))


def _by_place(credits: Iterable[Credit], work: Heading) -> dict[Place, list[Credit]]:
    """Each text once. The title comes first in the centre."""
    places: dict[Place, list[Credit]] = {place: [] for place in Place}
    seen: set[str] = set()
    for credit in sorted(credits, key=lambda credit: credit.place is Place.LATER_PAGE):
        lines, place = lines_of(credit.text), credit.place
        text = "\n".join(lines)
        is_number = _PAGE_NUMBER.fullmatch(text) and place not in (Place.TITLE, Place.CENTER, Place.AFTER)
        if not text or is_number or (text in seen and place is not Place.AFTER):
            continue
        seen.add(text)
        if place is Place.LATER_PAGE:
            heading = [it.text for at in Place if at is not Place.AFTER for it in places[at]]
            known = " ".join([work.title, work.movement, work.composer, *heading, "page p"])
            if len(lines) == 1 and says(known, re.sub(r"\d+", "", text).strip()):  # A running head; ours replaces it.
                continue
            place = Place.AFTER
        if place is not Place.TITLE and _NOTICE.search(text):
            place = Place.FOOT
        elif place is not Place.FOOT and (len(lines) > _MOST_LINES or _VERSE.match(text)):
            place = Place.AFTER
        places[place].append(credit)
    center = places[Place.CENTER]
    best = [] if places[Place.TITLE] or not center else [max(center, key=lambda credit: _like_a_title(credit, work))]
    places[Place.CENTER] = places[Place.TITLE] + best + [credit for credit in center if credit not in best]
    return places


def _like_a_title(credit: Credit, work: Heading) -> tuple[bool, float, bool]:
    line = lines_of(credit.text)[0]
    return _may_be_title(line, work), credit.size, _resembles(line, work.title)


def _may_be_title(line: str, work: Heading) -> bool:
    """A page may start with its composer's name, a catalogue number or a publisher's address."""
    return _resembles(line, work.title) or not (_NO_TITLE.fullmatch(line) or _shares_a_name(line, work.composer))


def _resembles(text: str, title: str) -> bool:
    """Whether a text has most of a title's words. A header and a page seldom spell them all alike."""
    words = set(_words(title))
    return says(text, title) or (len(words) > 2 and len(words - set(_words(text))) <= len(words) / 3)


def _titles(center: list[str], work: Heading, shown: str) -> tuple[str, str, tuple[str, ...]]:
    """The title, the movement and the subtitles."""
    if not center:
        return work.title, work.movement, ()
    lines, movement = list(center), ""
    if work.title and not _may_be_title(lines[0], work) and not (work.movement and says(lines[0], work.movement)):
        title = next((line for line in lines if _resembles(line, work.title)), work.title)
        lines = [title, *(line for line in lines if line != title)]
    name = _NUMBERED.sub("", work.movement)
    own = next((line for line in lines if name and says(line, name) and not says(line, work.title)), "")
    own = own or next((line for line in lines[1:] if _NUMBERED.match(line) and not _resembles(line, work.title)), "")
    if name or own:
        movement = own or ("" if says(shown, name) else work.movement)
        if own == lines[0]:
            whole = next((line for line in lines if says(line, work.title)), work.title)
            lines = [whole, *(line for line in lines if line != whole)]
        lines = [line for line in lines if line != own]
    if work.title and not _resembles(" ".join([*lines, shown]), work.title) and not says(work.title, lines[0]):
        lines.append(work.title)
    return lines[0], movement, tuple(lines[1:])


def of_work(titles: Iterable[str], movement: str = "", number: str = "") -> Heading:
    """A heading with these titles alone. A movement that names no larger work is the work."""
    title, *subtitles = stated(titles) or ("",)
    movement = " ".join(stated([movement]))
    if not title or says(movement, title):
        return Heading(movement or title, subtitles=tuple(subtitles))
    return Heading(title, "" if says(title, movement) else numbered(number, movement), subtitles=tuple(subtitles))


def with_people(heading: Heading, people: Iterable[tuple[str, str]]) -> Heading:
    """Each has a role and a name. The composer comes first."""
    people = sorted(people, key=lambda person: person[0] not in ("composer", "creator"))
    left, right = (
        stated(with_role(name, role) for role, name in people if ROLE_PLACES.get(role) is place)
        for place in (Place.LEFT, Place.RIGHT)
    )
    return heading._replace(composer="".join(right[:1]), left=left, right=right[1:])
