"""What a page turn costs a player. It knows neither engraver: each describes its bars as `TimedBar`s.

A part is a book whose first page is on the right, so a turn follows each odd page.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from math import exp
from typing import NamedTuple

from pclprint.errors import Code, Problem

HURRIED_MARK = "V.S."
REST_FOLLOWS_MARK = "time to turn"
BLANK_PAGE_TEXT = "This page is left blank for the page turn."

USUAL_TEMPO = 112
"""Beats a minute, for music that gives none."""

# In seconds.
SHORTEST_REST = 1.25
"""A turn in less is reported. Each further rest of this length divides a turn's cost by e."""
EASY_REST = 4.0
RUN_ON_PAUSE = 1.5
"""Before a movement that follows at once."""
SHORT_REPEAT = 90.0
"""Once through."""

UNSEEN_REST = 0.75
"""A rest at the top of the next page counts for this share of its length."""
NO_EMPTY_BAR = 0.6
"""The least cost where both bars have notes: the hand may be free, but the eye is not."""
SECTION_END = 0.85
"""A factor, since the pulse may give a little at a double bar or a fermata."""
IN_SHORT_REPEAT, IN_LONG_REPEAT = 1000.0, 0.1
"""Added, since the page must be turned back and then forward again. The first outweighs all else."""

# The first that matches wins. A pattern starts a word.
_TEMPOS = (
    ("prestissimo", 192),
    ("presto|sehr schnell", 168),
    ("allegro (?:molto|assai|di molto|vivace)|molto allegro|molto vivace|vivacissimo|scherz[oi]\\b", 152),
    ("allegro (?:moderato|ma non|non t|maestoso)", 116),
    ("allegretto", 104),
    ("allegro|vivace|schnell|lebhaft|rasch|vite?\\b|vif\\b|fast|quick|lively|gig[au]", 132),
    ("andantino|andante con moto", 88),
    ("andante|gehend|sarabande?|sicilian", 76),
    ("larghetto|adagietto", 66),
    ("adagio|langsam|lent|slow", 56),
    ("largo|grave", 50),
    ("m[ei]nuet|gavot|courante|corrente|bourree|marc[hi]|valse|waltz|mazur", 120),
    ("moderat|modere|massig|maestoso|allemand", 96),
)
_ONE_IN_A_BAR = 144
"""From this tempo on, a bar of three is one beat."""
_BEAT_GROWTH = 0.6
"""A beat twice as long moves the quarter notes faster by 2 to this power."""
_GOES_BACK = re.compile(r"\b(?:da capo|dal segno|d\. ?[cs]\b)", re.IGNORECASE)
_RUNS_ON = re.compile(r"\b(?:attacca|segue|siegue)", re.IGNORECASE)
_TEMPO_OR_FORM = re.compile(
    r"\b(?:attacca|fine|coda|segno|trio|tempo|rit|rit[ae]\w+|rall\w*|accel\w*|stringendo|allarg\w*|mosso|g\. ?p)\b",
    re.IGNORECASE,
)


@lru_cache(maxsize=512)
def tempo_of(words: str) -> int | None:
    """The beats a minute that a tempo mark suggests, or None if it is none."""
    plain = unicodedata.normalize("NFKD", words.casefold()).encode("ascii", "ignore").decode()
    return next((tempo for pattern, tempo in _TEMPOS if re.search(rf"\b(?:{pattern})", plain)), None)


def quarter_seconds(tempo: float, beats: int = 4, unit: int = 4) -> float:
    """How long a quarter note lasts, at a tempo from `tempo_of` and in a metre such as 6/8."""
    grouped = (beats > 3 and beats % 3 == 0) or (beats == 3 and tempo >= _ONE_IN_A_BAR)
    return float(60 / tempo / (4 / max(unit, 1) * (3 if grouped else 1)) ** _BEAT_GROWTH)


def goes_back(words: str) -> bool:
    """Whether a direction sends the player back, as "D.C." does."""
    return bool(_GOES_BACK.search(words))


def runs_on(words: str) -> bool:
    """Whether a direction says that the next movement follows at once."""
    return bool(_RUNS_ON.search(words))


@lru_cache(maxsize=512)
def concerns_everyone(words: str) -> bool:
    """Whether a direction is about the tempo or the form, so that each part needs it."""
    return bool(_TEMPO_OR_FORM.search(words) or tempo_of(words) or goes_back(words))


class TimedBar(NamedTuple):
    """A bar of one part, or a multi-bar rest."""

    seconds: float
    silent: bool = False
    """It has no note to play."""
    rest_at_start: float = 0
    rest_at_end: float = 0
    """In seconds, in a bar that has notes."""
    opens_repeat: bool = False
    """At its start."""
    closes_repeat: bool = False
    """At its end."""
    goes_back: bool = False
    ends_section: bool = False
    repeat_inside: bool = False
    """Its repeat signs stand in mid-bar, so the one that closes comes first."""


class Turn(NamedTuple):
    """A turn at one bar line."""

    rest_before: float = 0
    rest_after: float = 0
    """In seconds."""
    empty_bar: bool = False
    """The bar on one side has no note."""
    repeat: float = 0
    """The length in seconds of the shortest repeat that it lies inside; 0 if in none."""
    ends_section: bool = False
    ends_movement: bool = False
    """And a pause follows."""
    goes_back: bool = False
    """The player's next move is backwards, so nothing should urge a turn."""

    @property
    def seconds(self) -> float:
        return self.rest_before + UNSEEN_REST * self.rest_after

    @property
    def in_short_repeat(self) -> bool:
        return 0 < self.repeat <= SHORT_REPEAT

    @property
    def cost(self) -> float:
        """0 with all the time in the world, 1 while playing, and more inside a short repeat."""
        if self.ends_movement:
            return 0
        haste = exp(-self.seconds / SHORTEST_REST)
        if not self.empty_bar:
            haste = NO_EMPTY_BAR + (1 - NO_EMPTY_BAR) * haste
        back = IN_SHORT_REPEAT if self.in_short_repeat else IN_LONG_REPEAT * bool(self.repeat)
        return haste * (SECTION_END if self.ends_section else 1) + back

    @property
    def hurried(self) -> bool:
        return not (self.ends_movement or self.goes_back) and self.seconds < EASY_REST

    @property
    def mark(self) -> str:
        """What to print at the foot of the page, if anything."""
        if self.hurried:
            return HURRIED_MARK
        return REST_FOLLOWS_MARK if self.rest_after and self.rest_before < SHORTEST_REST and not self.goes_back else ""

    def problem(self, part: str, page: int, place: str, source: str) -> Problem | None:
        """The warning for a turn that is hard to make. `place` is the last bar of the page, such as "bar 57"."""
        if self.ends_movement or self.goes_back:
            return None
        if self.in_short_repeat:
            fault = "is inside a short repeat"
        elif self.seconds < SHORTEST_REST / 4:
            fault = "falls while playing"
        elif self.seconds < SHORTEST_REST or not self.empty_bar:
            fault = f"has only about {self.rest_before + self.rest_after:.1f} s of rest"
        else:
            return None
        message = f"the turn after page {page}, at {place}, {fault}"
        return Problem(Code.PAGE_TURN, f"{part}: {message}" if part else message, source)


def turns_after(bars: Sequence[TimedBar], *, runs_on: bool = False) -> list[Turn]:
    """The turn after each bar of one movement. It `runs_on` if the next follows without a pause."""
    before, after = [0.0], [0.0]
    for bar in bars:
        before.append(before[-1] + bar.seconds if bar.silent else bar.rest_at_end)
    for bar in reversed(bars):
        after.append(after[-1] + bar.seconds if bar.silent else bar.rest_at_start)
    after.reverse()
    repeats = _repeats(bars)
    turns = [
        Turn(before[at], after[at], bar.silent or bars[at].silent, repeats[at - 1], bar.ends_section)
        for at, bar in enumerate(bars[:-1], 1)
    ]
    for last in bars[-1:]:
        turns.append(Turn(before[-1] + RUN_ON_PAUSE, 0, last.silent, 0, True, not runs_on, last.goes_back))
    return turns


def _repeats(bars: Sequence[TimedBar]) -> list[float]:
    """For the line after each bar, the length of the shortest repeat round it."""
    found = [0.0] * len(bars)
    start = 0
    for end, bar in enumerate(bars):
        start = end if bar.opens_repeat and not (bar.repeat_inside and bar.closes_repeat) else start
        if bar.closes_repeat:
            found[start:end] = [sum([it.seconds for it in bars[start : end + 1]])] * (end - start)
            start = end + (not bar.repeat_inside)
    if last := max([end for end, bar in enumerate(bars) if bar.goes_back], default=0):
        whole = sum([it.seconds for it in bars[: last + 1]])
        found[:last] = [length or whole for length in found[:last]]
    return found
