"""Where notes stand on the staff, which accidentals they need, and which are tied together.

Accidentals follow from the pitches, the key and what came earlier in the bar; column 19 of a record is not trusted.
"""

from typing import NamedTuple

from pclprint.music import codes
from pclprint.music.musedata.model import Direction, key_alterations, pitch_name, semitones
from pclprint.music.typeset import font, signs
from pclprint.music.typeset.directions import octave_shift
from pclprint.music.typeset.items import Context, Head, Measure, Note

_RESTATE = 9
"""In place of an alteration: the next note here needs its accidental, whatever that is."""


class OpenTie(NamedTuple):
    head: Head
    measure: Measure
    ends: int
    """Ticks from the start of the part."""


class Pitches:
    """Follows one part through time."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self.tops = [signs.top_degree(signs.TREBLE), signs.top_degree(signs.BASS)]
        """For each staff, the degree on its top line."""
        self._octaves = [0, 0]
        """How many steps higher than it sounds each staff is written."""
        self._open_ties: list[OpenTie] = []
        self._terminated: list[OpenTie] = []
        self._key = key_alterations(0)
        self._altered: dict[tuple[int, int, int], int] = {}
        self._last_shown: dict[tuple[int, int], tuple[int, int, int]] = {}

    def set_key(self, key: int) -> None:
        self._key = key_alterations(key)
        self.start_bar()

    def start_bar(self) -> None:
        self._altered.clear()
        self._last_shown.clear()

    def follow(self, direction: Direction) -> None:
        """Octave signs, and the terminator that keeps a tie from the next note."""
        if (shift := octave_shift(direction)) is not None:
            self._octaves[direction.staff] = shift
        if "X" in direction.kinds:
            name = direction.text.strip()
            ended = [tie for tie in self._open_ties if pitch_name(tie.head.degree, tie.head.record.alter) == name][:1]
            self._terminated += ended
            self._open_ties = [tie for tie in self._open_ties if tie not in ended]

    def loose_ties(self, now: int) -> list[tuple[OpenTie, bool]]:
        """Those that no note can answer any more, each with whether a terminator said so."""
        if not (self._open_ties or self._terminated):
            return []
        loose = [(tie, True) for tie in self._terminated] + [(tie, False) for tie in self._open_ties if tie.ends < now]
        self._terminated, self._open_ties = [], [tie for tie in self._open_ties if tie.ends >= now]
        return loose

    def place(self, note: Note, measure: Measure) -> None:
        top = self.tops[note.staff] - self._octaves[note.staff]
        now = measure.start + note.onset
        tied: list[Head] = []
        for head in note.heads:
            degree, record = head.degree, head.record
            head.position = top - degree
            tie = self._end_tie(head, now) if self._open_ties else None
            standing = self._key[degree % 7]
            if self._altered:
                standing = self._altered.get((note.staff, head.player, degree), standing)
            forced = False
            for mark in record.marks:
                if mark.sign in "-+":
                    self._context.drawn(head.tone, mark)
                    forced |= mark.sign == "+"
                    tied += [head] if mark.sign == "-" and head not in tied else []
            if forced or standing != record.alter:
                self._spell(head, standing, tie, forced=forced)
        for head in tied:
            self._open_ties.append(OpenTie(head, measure, now + note.duration))

    def _end_tie(self, head: Head, now: int) -> OpenTie | None:
        note = head.note
        ties = [
            tie
            for tie in self._open_ties
            if tie.ends == now
            and semitones(tie.head.degree, tie.head.record.alter) == semitones(head.degree, head.record.alter)
            and (note.kind != "G" or tie.head.note.kind == "G")
        ]
        if not ties:
            return None
        track = head.record.track
        tie = min(ties, key=lambda tie: (tie.head.record.track != track, tie.head.note.voice != note.voice))
        self._open_ties.remove(tie)
        head.tied_from = tie.head
        return tie

    def _spell(self, head: Head, standing: int, tie: OpenTie | None, *, forced: bool) -> None:
        note, alter = head.note, head.record.alter
        place = note.staff, head.player, head.degree
        held = tie is not None and tie.head.degree == head.degree
        self._altered[place] = _RESTATE if held and standing != alter else alter
        head.accidental = font.ACCIDENTALS[alter]
        if standing == 2 * alter != 0:
            head.accidental = (codes.NATURAL, *head.accidental)
        head.silent = held and not forced
        if head.silent:
            return
        moment = note.onset, note.rank, alter
        if self._last_shown.get((note.staff, head.degree)) == moment:
            head.accidental = ()  # another voice shows it
        self._last_shown[note.staff, head.degree] = moment
