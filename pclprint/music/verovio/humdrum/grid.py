"""Rewriting a piece so that each track runs from its first record to its last, in one place.

Verovio silently loses music around a spine that is added late, ends early or joins another staff's. Here such a staff
is there throughout, and holds unseen rests while it is idle.
"""

from fractions import Fraction

from pclprint.music.verovio.humdrum.kern import recip, timed
from pclprint.music.verovio.humdrum.model import Piece, Record, Spine

_PATHS = ("*^", "*v", "*x", "*+", "*-")
_SHARED = ("*M", "*k[", "*met(", "*>")


def regular(piece: Piece) -> Piece:
    """The piece itself, if it has only splits, and joins within a track."""
    if all(_is_regular(record, piece) for record in piece.records if record.is_interpretation):
        return piece
    return _Grid(piece).rewritten()


def _is_regular(record: Record, piece: Piece) -> bool:
    tokens, tracks = record.tokens, [spine.track for spine in record.spines]
    joins_tracks = any(
        tokens[at - 1] == tokens[at] == "*v" and tracks[at - 1] is not tracks[at] for at in range(1, len(tokens))
    )
    ends_early = "*-" in tokens and len(set(tokens)) > 1
    return not (joins_tracks or ends_early or "*x" in tokens or set(tracks) != set(piece.tracks))


class _Grid:
    def __init__(self, piece: Piece) -> None:
        self._piece = piece
        self._columns = [Spine(track) for track in piece.tracks]
        self._records: list[Record] = []

    def rewritten(self) -> Piece:
        source = self._piece.records
        spined = [record for record in source if record.spines]
        for record, moment in zip(source, timed(source), strict=True):
            if not record.spines:
                self._records.append(record)
                continue
            self._follow(record)
            if record is spined[0]:
                self._add(record.line, [spine.track.kind for spine in self._columns])
            elif record is spined[-1]:
                self._add(record.line, ["*-"] * len(self._columns))
            else:
                self._copy(record, moment.length)
        return Piece(self._records, self._piece.tracks)

    def _add(self, line: int, tokens: list[str]) -> None:
        self._records.append(Record(line, tokens, tuple(self._columns)))

    def _follow(self, record: Record) -> None:
        """Split and join columns until each of the record's spines has one."""
        columns = self._columns
        for spine in [spine for spine in record.spines if spine not in columns]:
            if spine.parent in columns:
                self._add(record.line, ["*^" if column is spine.parent else "*" for column in columns])
                columns.insert(columns.index(spine.parent) + 1, spine)
            else:
                columns[[column.track for column in columns].index(spine.track)] = spine
        for spine in [spine for spine in columns if spine not in record.spines]:
            at = columns.index(spine)
            if neighbours := [
                it for it in columns[max(at - 1, 0) : at + 2] if it.track is spine.track and it is not spine
            ]:
                self._add(record.line, ["*v" if column in (spine, neighbours[0]) else "*" for column in columns])
                columns.remove(spine)

    def _copy(self, record: Record, length: Fraction) -> None:
        given = {
            spine: "*" if token in _PATHS or token.startswith("**") else token
            for spine, token in zip(record.spines, record.tokens, strict=True)
        }
        tokens = [given.get(spine) or _filler(record, spine, length) for spine in self._columns]
        if set(tokens) != {"*"}:
            self._add(record.line, tokens)


def _filler(record: Record, spine: Spine, length: Fraction) -> str:
    if record.is_data:
        return f"{recip(length)}ryy" if length and spine.is_kern else "."
    if record.is_barline:
        return record.tokens[0]
    return next((token for token in record.tokens if token.startswith(_SHARED)), record.tokens[0][0])
