"""Which staves of a Humdrum piece each player reads."""

import re
from itertools import groupby, takewhile

from pclprint.music.verovio.humdrum.model import Piece
from pclprint.music.verovio.humdrum.words import plain
from pclprint.music.verovio.source import Player

_KEYBOARDS = {"piano": "Piano", "cemba": "Harpsichord", "organ": "Organ", "forte": "Fortepiano", "arpa": "Harp"}
_INSTRUMENTS = _KEYBOARDS | {
    code: name.replace("_", " ")
    for code, name in re.findall(
        r"(\w+)=(\w+)",
        "soprn=Soprano mezzo=Mezzo_soprano calto=Contralto alto=Alto tenor=Tenor barit=Baritone bass=Bass vox=Voice "
        "violn=Violin viola=Viola cello=Violoncello cbass=Contrabass picco=Piccolo flt=Flute oboe=Oboe "
        "cangl=English_horn clar=Clarinet fagot=Bassoon cor=Horn tromp=Trumpet tromt=Trombone tuba=Tuba timpa=Timpani "
        "guitr=Guitar",
    )
}


def players_in(piece: Piece) -> list[Player]:
    staves = {track: staff for track, staff in piece.staves().items() if track.is_staff}
    tokens: dict[int, list[str]] = {staff: [] for staff in sorted(staves.values())}
    for record in takewhile(lambda record: not record.is_data, piece.records):
        for spine, token in zip(record.spines, record.tokens, strict=False):
            if spine.track in staves:
                tokens[staves[spine.track]].append(token)

    def given(staff: int, pattern: str) -> str:
        return next((found[1] for token in tokens[staff] if (found := re.fullmatch(pattern, token))), "")

    codes = {staff: given(staff, r"\*I([a-z]\w*)") for staff in tokens}
    names = {staff: plain(given(staff, r'\*I"(?!")(.*)')).strip() for staff in tokens}
    # As Verovio does, take two staves that say nothing of themselves for a keyboard's.
    is_keyboard = len(tokens) == 2 and not any(codes.values()) and not all(names.values())

    def owner(staff: int) -> object:
        return given(staff, r"\*(part\d+)") or is_keyboard or _KEYBOARDS.get(codes[staff]) or f"{staff}"

    players = []
    for _, run in groupby(tokens, key=owner):
        own = tuple(run)
        name = next(filter(None, map(names.get, own)), "") or _INSTRUMENTS.get(codes[own[0]], "")
        players.append(Player(name, own))
    alike = [player.name for player in players]
    return [
        it._replace(name=f"{it.name} {alike[: at + 1].count(it.name)}") if it.name and alike.count(it.name) > 1 else it
        for at, it in enumerate(players)
    ]
