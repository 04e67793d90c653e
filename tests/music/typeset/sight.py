"""The pitches that a player reads from page records: by the clef, the key and the accidentals so far on the line."""

from collections import defaultdict
from itertools import groupby, pairwise
from typing import NamedTuple

from pclprint.music import codes
from pclprint.music.ifile import records as r

HEADS = {*range(39, 44), *range(169, 172), *range(codes.CROSS_HEAD, codes.BLACK_DIAMOND + 2)}
SIGNS = {codes.SHARP: 1, codes.NATURAL: 0, codes.FLAT: -1, codes.DOUBLE_SHARP: 2}
SIGNS |= {code + codes.CUE: alter for code, alter in SIGNS.items()}
CLEF_NOTES = ("G4", "C4", "F3", "G3", "C3", "F2", "G5", "C5", "F4")
BASE_40 = (3, 9, 15, 20, 26, 32, 38)


class Reading(NamedTuple):
    page: int
    index: int
    seen: set[int]
    meant: set[int]
    """Both are base-40 pitches."""


def base_40(name):
    return 40 * int(name[-1]) + BASE_40["CDEFGAB".index(name[0])] + name.count("#") - name.count("f")


def readings(pages):
    """One for each note or chord that has a duration."""
    for number, page in enumerate(pages, 1):
        starts = [index for index, record in enumerate(page.records) if type(record) is r.Staff]
        for start, stop in pairwise([*starts, len(page.records)]):
            yield from _Line(page, start, stop).read(number)


class _Line:
    def __init__(self, page, start, stop):
        self.size = page.records[start].notesize
        records = page.records[start:stop]
        self.objects = [(it, index) for index, it in enumerate(records, start) if type(it) is r.Object]
        self.spans = {it.number: it for it in records if isinstance(it, r.Span)}
        self.tops, self.keys, self.altered, self.held = {}, defaultdict(dict), {}, {}
        self.octaves = defaultdict(int)

    def read(self, page):
        for _, moment in groupby(self.objects, lambda entry: (entry[0].node, entry[0].kind in "NQ")):
            moment = list(moment)
            together = moment[0][0].kind in "NQ"
            for item, _ in moment if together else ():  # two voices on one note share its accidental
                self._take_signs(item)
            for item, index in moment:
                if item.kind in "NQG":
                    seen = self._pitches(item, self._take_signs(item))
                    if meant := {sub.pitch for sub in item.subs if type(sub) is r.Pitch and sub.pitch}:
                        yield Reading(page, index, seen, meant)
                else:
                    self._follow(item)

    def _staff(self, item):
        return int(item.y > r.LOWER_STAFF_FROM)

    def _degree(self, item, y):
        staff = self._staff(item)
        return self.tops[staff] - round(2 * (y - staff * r.LOWER_STAFF) / self.size + 0.1)

    def _glyphs(self, item, wanted):
        printed = (sub for sub in item.subs if type(sub) is r.Glyph and not sub.silent and sub.code in wanted)
        return [(self._degree(item, item.y + sub.dy), sub) for sub in printed]

    def _follow(self, item):
        staff = self._staff(item)
        if item.kind == "C":
            sign, line = divmod(item.code or 4, 10)
            letter, octave = CLEF_NOTES[sign]
            self.tops[staff] = 7 * int(octave) + "CDEFGAB".index(letter) + 2 * (line - 1)
        elif item.kind == "K":
            self.keys[staff] = {degree % 7: SIGNS[sub.code] for degree, sub in self._glyphs(item, SIGNS)}
        if item.kind == "K" or (item.kind == "B" and item.node > codes.NODES):
            self.altered.clear()
        for span in map(self.spans.get, item.spans):
            if type(span) is r.Octave:
                steps = (14 if span.situation & codes.TWO_OCTAVES else 7) * (-1 if span.situation & 1 else 1)
                self.octaves[span.number] = 0 if self.octaves[span.number] else steps

    def _take_signs(self, item):
        signs, heads = defaultdict(int), [degree for degree, _ in self._glyphs(item, HEADS)]
        for degree, sub in self._glyphs(item, SIGNS):
            if sub.dx >= 0 and degree not in heads:  # an editor's, over the note
                degree = heads[0]
            signs[degree] += SIGNS[sub.code]
        self.altered |= {(self._staff(item), degree): alter for degree, alter in signs.items()}
        return signs

    def _pitches(self, item, signs):
        staff, seen = self._staff(item), set()
        ties = [span for span in map(self.spans.get, item.spans) if type(span) is r.Tie]
        for degree, _ in self._glyphs(item, HEADS):
            own = [tie.number for tie in ties if self._degree(item, tie.y) == degree]
            alter = self.altered.get((staff, degree), self.keys[staff].get(degree % 7, 0))
            if degree not in signs:
                alter = next((self.held[number] for number in own if number in self.held), alter)
            self.held |= dict.fromkeys(own, alter)
            octave, letter = divmod(degree + sum(self.octaves.values()), 7)
            seen.add(40 * octave + BASE_40[letter] + alter)
        return seen
