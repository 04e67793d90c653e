"""The audit: what a source holds, counted against what Verovio drew.

Each format lists its `contents` without Verovio. A `Tally` reads each system's SVG as it passes. Notes, rests and
wedges are found by their ids, signs by their glyphs, and texts by their letters in the same bar.
"""

import re
import unicodedata
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import groupby
from xml.etree.ElementTree import Element

from pclprint.errors import Code, Problem
from pclprint.music.verovio.contents import Item, Kind
from pclprint.music.verovio.movement.model import drawn_bar
from pclprint.music.verovio.source import Source, place
from pclprint.music.verovio.trees import whole

_GROUP, _USE = "{http://www.w3.org/2000/svg}g", "{http://www.w3.org/2000/svg}use"
_HREF = "{http://www.w3.org/1999/xlink}href"

_TEXTS = dict.fromkeys(("dir", "dynam", "tempo", "reh", "repeatMark", "fing", "ornam"), Kind.DIRECTION)
_TEXTS |= {"syl": Kind.SYLLABLE, "harm": Kind.CHORD_SYMBOL, "f": Kind.FIGURE, "octave": Kind.OCTAVE_LINE}
_DRAWN_AS = {Kind.DYNAMIC: Kind.DIRECTION, Kind.MARK: Kind.DIRECTION}
_SIGNS = {"clef": Kind.CLEF, "keySig": Kind.KEY, "meterSig": Kind.METRE, "mensur": Kind.METRE}
_REPEATS = frozenset({"multiRest", "mRpt", "mRpt2", "multiRpt", "beatRpt", "halfmRpt"})
_READ = frozenset({"measure", "staff", "note", "nc", "rest", "mRest", "hairpin", *_REPEATS, *_TEXTS, *_SIGNS})
_BY_ID = (Kind.NOTE, Kind.REST, Kind.WEDGE)

# SMuFL's codes.
_CLEFS = {
    "G": (range(0xE050, 0xE05C), 0xE07A),
    "C": (range(0xE05C, 0xE062), 0xE07B),
    "F": (range(0xE062, 0xE069), 0xE07C),
}
_SHARP, _FLAT, _ZERO = 0xE262, 0xE260, 0xE080
_DYNAMICS = (
    "p m f r s z n pppppp ppppp pppp ppp pp mp mf pf ff fff ffff fffff ffffff fp fz sf sfp sfpp sfz sfzp sffz rf rfz"
)
_DYNAMIC_LETTERS = dict(enumerate(_DYNAMICS.split(), 0xE520))

_WORD = re.compile(r"[^\W\d_]+|\d+")
_MOST_QUOTED = 4
_LONGEST_QUOTED = 40


@lru_cache(maxsize=4096)
def _words(text: str) -> tuple[str, ...]:
    """Case, accents, punctuation and signs are left out, since importers respell them."""
    plain = unicodedata.normalize("NFKD", text.translate(_DYNAMIC_LETTERS)).casefold()
    return tuple(_WORD.findall("".join([it for it in plain if not unicodedata.combining(it)])))


def _codes(group: Element) -> list[int]:
    return [int(use.get(_HREF, "#0")[1:5], 16) for use in group.iter(_USE)]


def _plain_id(name: str) -> str:
    """Of the Humdrum importer's `note-L9F2`, only the line and field are the source's."""
    return name[name.find("-L") + 1 :]


class Tally:
    """What has been drawn of one source."""

    def __init__(self) -> None:
        self._ids: dict[Kind, set[str]] = {kind: set() for kind in _BY_ID}
        self._staves: dict[int, set[int]] = {}
        """By position, as are those below."""
        self._abridged: set[tuple[int, int]] = set()
        """Staves with a multi-bar rest or a repeat sign, which stands for their rests."""
        self._signs: defaultdict[tuple[int, int, Kind], list[str]] = defaultdict(list)
        self._texts: defaultdict[tuple[int, Kind], list[tuple[int, str]]] = defaultdict(list)
        self._position = 0

    def read(self, system: Element) -> None:
        notes, staff = self._ids[Kind.NOTE], 0
        for group in system.iter(_GROUP):
            name = group.get("class", "")
            if (name not in _READ and (name := name.partition(" ")[0]) not in _READ) or group.get(
                "visibility"
            ) == "hidden":
                continue
            if name in ("note", "nc"):
                if any(child.tag != _GROUP or (child.get("class") == "notehead" and len(child)) for child in group):
                    notes.add(_plain_id(group.get("id", "")))
            elif name == "measure":
                self._position = (drawn_bar(group.get("id", "")) or (self._position,))[0]
                self._staves.setdefault(self._position, set())
            elif name == "staff":
                staff = whole(group.get("data-n"))
                self._staves.setdefault(self._position, set()).add(staff)
            elif len(group):
                self._mark(group, name, staff)

    def _mark(self, group: Element, name: str, staff: int) -> None:
        if name in _SIGNS:
            if codes := _codes(group):
                self._signs[self._position, staff, _SIGNS[name]].append(_sign_value(_SIGNS[name], codes))
        elif name in _REPEATS:
            self._abridged.add((self._position, staff))
        elif name in ("rest", "mRest"):
            self._ids[Kind.REST].add(_plain_id(group.get("id", "")))
        elif name == "hairpin":
            self._ids[Kind.WEDGE].add(_plain_id(group.get("id", "")))
        elif name == "harm" and (figures := group.findall(".//*[@class='f']")):
            for figure in figures:
                self._mark(figure, "f", staff)
        else:
            text = "".join(group.itertext()) + "".join(map(chr, _codes(group)))
            if name in ("dir", "dynam"):  # A Humdrum wedge without an end is drawn as a word.
                self._ids[Kind.WEDGE].add(_plain_id(group.get("id", "")))
            if text.strip() or name == "octave":
                home = staff if name == "syl" else whole(group.get("data-staff"))
                self._texts[self._position, _TEXTS[name]].append((home, "".join(_words(text))))

    def missing(self, items: Iterable[Item]) -> list[Item]:
        """This uses the tally up."""
        positions = sorted(self._staves) or [0]

        def bars_round(item: Item) -> list[int]:
            """Its own bar first. What stands at a bar line may be drawn on either side."""
            at = max(bisect_right(positions, item.position) - 1, 0)
            return [positions[at], *positions[at + 1 : at + 2], *positions[max(at - 1, 0) : at]]

        lost, texts = [], []
        for item in items:
            if item.kind in self._ids:
                if item.value not in self._ids[item.kind] and not self._is_implied(item, bars_round(item)[0]):
                    lost.append(item)
            elif item.kind in (Kind.CLEF, Kind.KEY, Kind.METRE):
                if not self._has_sign(item, bars_round(item)):
                    lost.append(item)
            elif not item.value or _words(item.value):
                texts.append((item, bars_round(item)))
        return sorted(lost + self._missing_texts(texts), key=lambda item: item.position)

    def _is_implied(self, item: Item, position: int) -> bool:
        """An empty staff may be left out of a system."""
        if item.kind is not Kind.REST or position not in self._staves:
            return False
        return (position, item.staff) in self._abridged or item.staff not in self._staves[position]

    def _has_sign(self, item: Item, positions: list[int]) -> bool:
        if any(item.staff not in self._staves.get(position, (item.staff,)) for position in positions[:2]):
            return True
        drawn = [self._signs.get((position, item.staff, item.kind), []) for position in positions]
        if item.value == "0" and item.kind is Kind.KEY:  # Naturals, or no signature at all.
            return any("0" in values for values in drawn) or not (drawn[0] or self._keeps_key(item, positions[0]))
        return any(item.value in ("", value) or not value for values in drawn for value in values)

    def _keeps_key(self, item: Item, position: int) -> bool:
        """Whether the line that holds this bar opened with a key signature."""
        earlier = [at for at, staff, kind in self._signs if staff == item.staff and kind is Kind.KEY and at < position]
        return (
            bool(earlier)
            and self._signs[max(earlier), item.staff, Kind.KEY][-1] != "0"
            and (position, item.staff, Kind.CLEF) not in self._signs
        )

    def _missing_texts(self, texts: list[tuple[Item, list[int]]]) -> list[Item]:
        """The surest matches are made first, so that a loose one cannot take another item's text."""
        marks = [it for it in texts if it[0].kind is Kind.MARK]
        lost = [item for item, bars in marks if not self._has_words(item, bars, use_up=False)]
        rest = [it for it in texts if it[0].kind is not Kind.MARK]
        steps: list[Callable[[Item, list[int]], bool]] = [
            lambda item, bars: self._take(item, bars[0], item.staff),
            lambda item, bars: self._take(item, bars[0], None),
            lambda item, bars: self._has_words(item, bars[:1], use_up=True),
            lambda item, bars: any(self._take(item, bar, None) for bar in bars[1:]),
            lambda item, bars: self._has_words(item, bars, use_up=True),
        ]
        for step in steps:
            rest = [(item, bars) for item, bars in rest if not step(item, bars)]
        return lost + [item for item, _ in rest]

    def _drawn_texts(self, item: Item, position: int) -> list[tuple[int, str]]:
        return self._texts.get((position, _DRAWN_AS.get(item.kind, item.kind)), [])

    def _take(self, item: Item, position: int, staff: int | None) -> bool:
        drawn, wanted = self._drawn_texts(item, position), "".join(_words(item.value))
        for at, (home, text) in enumerate(drawn):
            if staff in (None, home) and wanted in ("", text):
                del drawn[at]
                return True
        return False

    def _has_words(self, item: Item, positions: list[int], *, use_up: bool) -> bool:
        """Importers join texts and divide them, so each word may be anywhere among these bars' texts."""
        pools = [self._drawn_texts(item, position) for position in positions]
        if item.kind is Kind.MARK and len(letters := "".join(_words(item.value))) == 1:  # It would be in any word.
            return any(text == letters for pool in pools for _, text in pool)
        copies = [list(pool) for pool in pools]
        # The number of a verse is drawn as a label.
        words = [word for word in _words(item.value) if item.kind is not Kind.SYLLABLE or not word.isdecimal()]
        for word in words:
            found = next(((pool, at) for pool in copies for at, it in enumerate(pool) if word in it[1]), None)
            if not found:
                return False
            pool, at = found
            pool[at] = pool[at][0], pool[at][1].replace(word, " ", 1)
        for pool, copy in zip(pools, copies, strict=True) if use_up else ():
            pool[:] = copy
        return bool(item.value)


def _sign_value(kind: Kind, codes: list[int]) -> str:
    """As an Item gives it, or empty for an unusual sign."""
    if kind is Kind.KEY:
        return f"{codes.count(_SHARP) - codes.count(_FLAT)}"
    if kind is Kind.METRE:
        return "".join(f"{code - _ZERO}" for code in codes if 0 <= code - _ZERO <= 9)
    return next((letter for letter, (usual, small) in _CLEFS.items() if codes[0] in usual or codes[0] == small), "")


def problems(missing: list[Item], source: Source) -> Iterator[Problem]:
    """One for each kind that is missing from a bar of a part."""
    names = dict(enumerate(source.staff_names(), 1))
    for bar, run in groupby(missing, key=lambda item: item.bar):
        groups: defaultdict[tuple[str, Kind], list[Item]] = defaultdict(list)
        for item in run:
            groups[names.get(item.staff, ""), item.kind].append(item)
        for (part, kind), items in groups.items():
            message = f"{place(part, bar)}{_described(kind, items)} not printed"
            yield Problem(Code.NOT_DRAWN, message, source.name, source.line_at(items[0].position))


def _described(kind: Kind, items: list[Item]) -> str:
    is_text = kind in (Kind.SYLLABLE, Kind.DIRECTION, Kind.DYNAMIC, Kind.MARK)
    quoted = ", ".join(f'"{item.value[:_LONGEST_QUOTED]}"' for item in items[:_MOST_QUOTED] if is_text and item.value)
    if len(items) == 1:
        return (
            f"the {kind.value} {quoted} is"
            if quoted
            else f"{'an' if kind is Kind.OCTAVE_LINE else 'a'} {kind.value} is"
        )
    return f"{len(items)} {kind.value}s{quoted and f' ({quoted})'} are"
