"""What a Humdrum piece holds, for the audit."""

import re

from pclprint.music.verovio.contents import Contents, Item, Kind
from pclprint.music.verovio.humdrum.correcting import Token
from pclprint.music.verovio.humdrum.model import Piece, Record, Spine, Track
from pclprint.music.verovio.humdrum.words import plain

_CLEF = re.compile(r"\*clef([GFC]?)")
_METRE = re.compile(r"\*M(\d+)/(\d+)")
_BAR_NUMBER = re.compile(r"=+(\d+)")
_DIRECTION = re.compile(r"!+LO:(TX|REH):(?:.*:)?t=([^:]*)")
_ENDING = re.compile(r"[1-9][.|\s]*(?:[oaºª]|[md][oa])?[.\s]*")
_SIGN_NAME = re.compile(r"\[[\w-]+\]|%s")
_DYNAMIC = re.compile(r"[pmfrszn]+")
_PITCH = re.compile(r"[a-gA-G]")
_ABRIDGED = ("*tremolo", "*rep")
"""Under these, a sign stands for most of the notes."""
_SIGNS = {"clef": Kind.CLEF, "keySig": Kind.KEY, "meterSig": Kind.METRE}
_WORDS = {"**text": Kind.SYLLABLE, "**silbe": Kind.SYLLABLE}
_SYMBOLS = {"**fb": Kind.FIGURE, "**fba": Kind.FIGURE, "**Bnum": Kind.FIGURE}
_SYMBOLS |= dict.fromkeys(("**mxhm", "**harm", "**rhrm", "**harte"), Kind.CHORD_SYMBOL)


def listed(piece: Piece, marks: dict[int, str]) -> tuple[list[Item], list[Token]]:
    """`marks` are its tempo marks, by position. The tokens are for `correcting`."""
    lister = _Lister(piece)
    for position, record in enumerate(piece.records, 1):
        lister.contents.position = position
        lister.read(record)
        if position in marks:
            lister.contents.words(Kind.MARK, 1, marks[position])
            lister.tokens.append(Token(position, 0, marks[position], "tempo"))
    changes = {(item.position, item.staff) for item in lister.contents.items if item.kind in _SIGNS.values()}
    return lister.contents.items, [
        it for it in lister.tokens if it.tag not in _SIGNS or (it.position, it.staff) in changes
    ]


class _Lister:
    def __init__(self, piece: Piece) -> None:
        self.contents = Contents()
        self.tokens: list[Token] = []
        self._staves = piece.staves()
        self._octaves: set[tuple[Track, str]] = set()
        self._abridged: set[tuple[Track, str]] = set()
        first = next((it for it in piece.records if it.is_barline and _BAR_NUMBER.match(it.tokens[0])), None)
        self._is_numbered = first is not None
        found = first and _BAR_NUMBER.match(first.tokens[0])
        self.contents.bar = f"{max(int(found[1][:9]) - 1, 1)}" if found else "1"
        self._has_data = False
        self._said: set[tuple[int, str]] = set()
        """Words that a staff is given twice for one note count once."""

    def read(self, record: Record) -> None:
        contents = self.contents
        if not record.spines:
            self._direction(record.tokens[0], 0)
        elif record.is_barline:
            if found := _BAR_NUMBER.match(record.tokens[0]):
                contents.bar = found[1][:9]
            elif not self._is_numbered and self._has_data:
                contents.bar = f"{int(contents.bar) + 1}"
        else:
            if record.is_data:
                self._has_data = True
                self._said.clear()
            for column, (spine, token) in enumerate(zip(record.spines, record.tokens, strict=True), 1):
                if len(token) > 1 or token not in ".*!":
                    self._token(spine, token, column)

    def _token(self, spine: Spine, token: str, column: int) -> None:
        contents, staff, kind = self.contents, self._staves[spine.track], spine.track.kind
        if token[0] == "!":
            if spine.is_kern or kind == "**dynam":
                self._direction(token, staff)
        elif token[0] == "*":
            if spine.track.is_staff:
                self._interpretation(spine.track, token, staff)
        elif spine.track.is_staff:
            if not (self._abridged and any((spine.track, it) in self._abridged for it in _ABRIDGED)):
                self._notes(token, staff, f"L{contents.position}F{column}")
        elif kind == "**dynam":
            if "y" not in token and (found := _DYNAMIC.search(token)) and token.strip("<>[]() X") == found[0]:
                contents.add(Kind.DYNAMIC, staff, found[0])
            if token in ("<", ">"):
                contents.add(Kind.WEDGE, staff, f"L{contents.position}F{column}")
        elif kind in _WORDS:
            contents.words(_WORDS[kind], staff, plain(token).strip("-_|"))
        elif kind in _SYMBOLS and re.search(r"[0-9A-GIViv#n]", token):
            contents.add(_SYMBOLS[kind], staff)

    def _notes(self, token: str, staff: int, name: str) -> None:
        notes = token.split(" ")
        if "$" in token:  # An inverted turn, which Verovio draws upright unless its intervals are given.
            self.tokens.append(Token(self.contents.position, staff, name, "turn"))
        for at, note in enumerate(notes, 1):
            if "yy" in note:
                continue
            if "r" not in note and _PITCH.search(note):
                self.contents.add(Kind.NOTE, staff, f"{name}S{at}" if len(notes) > 1 else name)
            elif "r" in note and len(notes) == 1:
                self.contents.add(Kind.REST, staff, name)

    def _interpretation(self, track: Track, token: str, staff: int) -> None:
        sign, shown = self.contents.sign, not token.endswith("yy")
        if found := _CLEF.match(token):
            sign(Kind.CLEF, staff, found[1], token, shown=shown)
            self.tokens += [Token(self.contents.position, staff, token, "clef")] * self._has_data
        elif token.startswith("*k["):
            sign(Kind.KEY, staff, f"{token.count('#') - token.count('-')}", token, shown=shown)
            self.tokens += [Token(self.contents.position, staff, token, "keySig")] * self._has_data
        elif found := _METRE.match(token):
            self.tokens += [Token(self.contents.position, staff, token, "meterSig")] * self._has_data
            sign(Kind.METRE, staff, "" if "%" in token else found[1] + found[2], token, shown=shown)
        elif token in _ABRIDGED:
            self._abridged.add((track, token))
        elif token.startswith("*X"):
            self._abridged.discard((track, token.replace("X", "", 1)))
            self._octaves.discard((track, token.replace("X", "", 1)))
        elif token in ("*8va", "*8ba", "*15ma", "*15ba") and (track, token) not in self._octaves:
            self._octaves.add((track, token))
            self.contents.add(Kind.OCTAVE_LINE, staff)

    def _direction(self, token: str, staff: int) -> None:
        """Staff 0 is for a global comment. The number of an ending is printed with its bracket."""
        if (found := _DIRECTION.match(token)) and (staff or not _ENDING.fullmatch(found[2])):
            is_mark = not staff or found[1] == "REH" or "tempo" in token.split(":")
            text = _SIGN_NAME.sub(" ", plain(found[2]))
            if (said := (staff, "".join(filter(str.isalnum, text)))) in self._said:
                return
            self._said.add(said)
            self.contents.words(Kind.MARK if is_mark else Kind.DIRECTION, staff or 1, text)
            if any(map(str.isalnum, text)):
                self.tokens.append(
                    Token(
                        self.contents.position,
                        staff,
                        " ".join(text.split()),
                        "dir" if found[1] == "TX" else "reh",
                        token.split(":"),
                    )
                )
