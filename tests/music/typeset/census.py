"""A count of the symbols in page or linear records that does not depend on where lines and pages break."""

import re
from collections import Counter, defaultdict

from pclprint.music.ifile import records as r

AT_POSITION = {
    "note heads": {*range(39, 44), 169, 170, 171},
    "mensural heads": set(range(1003, 1009)),
    "accidentals": {*range(63, 67), *range(191, 195)},
}
ANYWHERE = {
    "rests": {*range(46, 51), *range(174, 179)},
    "dots": {44, 172},
    "articulations": {*range(93, 103), 116, 117},
    "dynamics": {*range(108, 114), 246, 247, 248, 251, 252, 253},
    "figures": set(range(199, 221)),
    "ornaments": {236, *range(238, 244), 254},
}
KIND_OF_GLYPH = {code: kind for kind, codes in (AT_POSITION | ANYWHERE).items() for code in codes}
SPANS = {r.Tie: "ties", r.Slur: "slurs", r.Wedge: "wedges", r.Tuplet: "tuplets"}
LINE_START = 250
KERNING = re.compile(r"\\[!@#$%^&*(=-]")


def symbols(record, restated=()):
    """Each kind of symbol that an object prints, with what tells it from others of the kind. Colour does not count."""
    glyphs = [(record.glyph, 0)]
    for sub in record.subs:
        if type(sub) is r.Glyph and not sub.silent and sub.colour is None:
            glyphs.append((sub.code, sub.dy))
        elif type(sub) is r.Syllable and sub.text not in ("~", "&"):
            yield "syllables", KERNING.sub("", sub.text)
    for code, dy in glyphs if record.kind not in "BCKT" else ():
        if (kind := KIND_OF_GLYPH.get(code)) and not (kind == "accidentals" and record.y + dy in restated):
            yield kind, (code, record.y + dy) if kind in AT_POSITION else code


def carried_ties(records):
    """For each object that a tie reaches from the start of a line, by its index: the heights of those ties."""
    hung, found = defaultdict(list), defaultdict(set)
    for index, record in enumerate(records):
        if type(record) is r.Object:
            for number in record.spans:
                hung[number].append(index)
        elif isinstance(record, r.Span):
            ends = hung.pop(record.number, [])
            if type(record) is r.Tie and any(records[at].kind == "M" and records[at].x < LINE_START for at in ends):
                for at in ends:
                    found[at].add(record.y)
    return found


def census(records, paged=True):
    """An accidental that is restated at the start of a line is left out: it depends on where lines break."""
    records = list(records)
    found, carried, tied = defaultdict(Counter), set(), carried_ties(records)
    for index, record in enumerate(records):
        if type(record) is r.Object:
            for kind, symbol in symbols(record, tied.get(index, ())):
                found[kind][symbol] += 1
            if paged and record.kind == "M" and record.x < LINE_START:
                carried.update(record.spans)
        elif isinstance(record, r.Span) and record.colour is None:
            if isinstance(record, r.Beam | r.LinearBeam):
                found["beams"][record.stem > 0 if type(record) is r.Beam else not record.below, record.codes] += 1
            elif type(record) in SPANS and record.number not in carried:
                found[SPANS[type(record)]]["any"] += 1
            carried.discard(record.number)
    return found


def agreement(one, other):
    """For each kind, twice what two counts share over their sum, in per cent."""
    return {
        kind: 200 * (one[kind] & other[kind]).total() / (one[kind].total() + other[kind].total())
        for kind in sorted({*one, *other})
    }
