"""A work's parts, each followed through the movements by its name."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from pclprint.errors import OptionError
from pclprint.music.ifile.markup import plain_name
from pclprint.music.layout.names import instrument_words, words_of
from pclprint.music.scores import Member

_SHARED = re.compile(r"[,&+/]|\b(?:e|ed|et|and|und|u\.|unis\w*)(?!\w)", re.IGNORECASE)
"""In the name of a staff that several play from, such as "Oboe I, II"."""


@dataclass(eq=False)
class Player:
    name: str
    """In markup, as the first movement that has it spells it."""
    number: int = 0
    keys: dict[int, str] = field(default_factory=dict)
    """For each movement that it is in, its key there."""

    @property
    def label(self) -> str:
        return plain_name(self.name) or f"part {self.number}"


def players_of(movements: Sequence[Sequence[Member]]) -> list[Player]:
    """In score order. They keep the files' numbers, unless those change."""
    players: list[Player] = []
    for index, members in enumerate(movements):
        known, place = _matched(players, members), 0
        for position, member in enumerate(members):
            if position not in known:
                players.insert(place, Player(member.name))
            player = known.get(position) or players[place]
            player.keys[index], place = member.key, players.index(player) + 1
    own = [set(player.keys.values()) for player in players]
    steady = all(len(keys) == 1 for keys in own) and len(set().union(*own)) == len(own)
    for number, (player, (key, *_)) in enumerate(zip(players, own, strict=True), 1):
        player.number = int(key) if steady and key.isdecimal() else number
        for index, members in enumerate(movements):
            if index not in player.keys and (shared := [it for it in members if _is_among(player.name, it.name)]):
                player.keys[index] = shared[0].key
    return players


def _matched(players: list[Player], members: Sequence[Member]) -> dict[int, Player]:
    """Each member's player: the one of the same name, else of the same instrument, else the only one that could be."""
    known: dict[int, Player] = {}
    rules: list[Callable[[str, str], bool]] = [
        lambda one, other: words_of(one) == words_of(other),
        lambda one, other: instrument_words(one) == instrument_words(other),
        _abridges,
    ]
    for rule in rules:
        left = {position: member for position, member in enumerate(members) if position not in known}
        for position, member in left.items():
            fitting = [it for it in players if it not in known.values() and rule(it.name, member.name)]
            if fitting and rule is _abridges:
                rivals = [it for it in left.values() if rule(fitting[0].name, it.name)]
                fitting = fitting if len(fitting) == len(rivals) == 1 else []
            if fitting:
                known[position] = fitting[0]
    return known


def _abridges(one: str, other: str) -> bool:
    ones, others = instrument_words(one), instrument_words(other)
    return bool(ones and others) and (ones <= others or others <= ones)


def _is_among(name: str, shared: str) -> bool:
    """Whether a player reads from a staff of this name. "Violini unisoni" is for the first and the second."""
    if not (_SHARED.search(plain_name(shared)) and (own := instrument_words(name))):
        return False
    others = instrument_words(shared)
    numbered = any(map(str.isdecimal, others))
    return {word for word in own if numbered or not word.isdecimal()} <= others


def choose(players: list[Player], wanted: str, spares: Callable[[], list[Player]]) -> Player:
    """By its number, its name or a piece of that. `spares` gives those that only their whole name chooses."""
    wanted = wanted.strip()
    words = words_of(wanted)
    letters = "".join(words)

    def named(among: list[Player]) -> list[Player]:
        return [it for it in among if letters and "".join(words_of(it.label)) == letters]

    found = [it for it in players if str(it.number) == wanted] or named(players) or named(spares())[:1]
    if not found and letters and not letters.isdecimal():
        found = (
            [it for it in players if letters in "".join(words_of(it.label))]
            or [it for it in players if wanted.casefold() in it.label.casefold()]
            or [it for it in players if instrument_words(wanted) <= instrument_words(it.name)]
        )
    if len(found) == 1:
        return found[0]
    choices = ", ".join(f"{player.number} ({player.label})" for player in players)
    raise OptionError(f"{'more than one' if found else 'no'} part is called {wanted!r}; choose from {choices}")
