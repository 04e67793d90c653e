"""What finished pages show, measured from their records and their marks alone."""

from collections import Counter, defaultdict
from itertools import combinations

from pclprint.fonts import glyph_box
from pclprint.music.draw import draw_pages
from pclprint.music.ifile import records as r
from pclprint.music.lettering import text_width
from pclprint.options.paper import UNPRINTABLE_EDGE
from tests.music.layout.foreign import staves_of

HEADS = {*range(39, 44), 169, 170, 171, *range(1001, 1009)}
ACCIDENTALS = {*range(63, 67), *range(191, 195)}


def glyphs(item):
    own = [r.Glyph(0, 0, item.glyph)] if item.glyph else []
    return own + [sub for sub in item.subs if type(sub) is r.Glyph and not sub.silent]


def box(item, glyph, notesize=14):
    left, top, width, height = glyph_box(glyph.code, notesize)
    x, y = item.x + glyph.dx + left, item.y + glyph.dy + top
    return x, y, x + width, y + height


def overlap(one, other):
    return min(one[2], other[2]) > max(one[0], other[0]) and min(one[3], other[3]) > max(one[1], other[1])


def moments(contents):
    """The notes and rests of a staff, under their bar and node."""
    found, bar = defaultdict(list), 0
    for item in contents:
        if type(item) is r.Object:
            bar += item.kind == "B" and item.node > 6912
            if item.kind in "NRQ" and item.distance != 10_000:
                found[bar, item.node].append(item)
    return found


def misaligned(pages):
    """The moments that are not at one x in all staves, or not right of the moment before."""
    faults = []
    for number, (_, staves) in enumerate(staves_of(pages)):
        places = defaultdict(set)
        for _, contents in staves:
            for moment, items in moments(contents).items():
                places[moment].add(min(item.x for item in items))
        before = -1
        for moment, xs in sorted(places.items()):
            if len(xs) > 1 or min(xs) <= before:
                faults.append((number, moment, xs))
            before = min(xs)
    return faults


def collisions(pages):
    """Heads and accidentals that touch those of another moment or a bar line, and syllables that touch."""
    faults = []
    for number, (_, staves) in enumerate(staves_of(pages)):
        for place, (staff, contents) in enumerate(staves):
            size, boxes, bar = staff.notesize, [], 0
            for item in contents:
                if type(item) is not r.Object:
                    continue
                if item.kind == "B":
                    bar += 1
                    boxes.append(((item.x, -999, item.x + 2, 1999), ("bar", bar)))
                elif item.kind in "NGQ":
                    moment = (bar, item.node, item.x if item.kind == "G" else 0)
                    boxes += [(box(item, it, size), moment) for it in glyphs(item) if it.code in HEADS | ACCIDENTALS]
                for sub in item.subs:
                    if type(sub) is r.Syllable and sub.text not in "~&":
                        left, y = item.x + sub.dx, 5000 + 10 * staff.text_offsets[sub.verse - 1]
                        boxes.append(((left, y, left + text_width(sub.text, 31, size) + size // 3, y + 1), (item, sub)))
            boxes.sort(key=lambda entry: entry[0])
            for index, (one, owner) in enumerate(boxes):
                for other, other_owner in boxes[index + 1 :]:
                    if other[0] >= one[2]:
                        break
                    if owner != other_owner and overlap(one, other):
                        faults.append((number, place, one, other))
    return faults


def staves_that_touch(pages):
    """Pairs of staves of a page whose heads, accidentals or dynamics overlap."""
    faults = []
    for number, page in enumerate(pages, 1):
        rows = []
        for system, staves in staves_of([page]):
            for staff, contents in staves:
                boxes = []
                for item in contents:
                    if type(item) is r.Object and item.kind in "NS":
                        y = item.y + (staff.lower - r.LOWER_STAFF) * (item.y > r.LOWER_STAFF_FROM) + system.y + staff.y
                        moved = item._replace(x=item.x + system.x, y=y)
                        boxes += [box(moved, it, staff.notesize) for it in glyphs(item)]
                rows.append(boxes)
        for (_, upper), (place, lower) in combinations(enumerate(rows), 2):
            floor = min([it[1] for it in lower], default=9999)
            if any(overlap(one, other) for one in upper if one[3] > floor for other in lower):
                faults.append((number, place))
    return faults


def outside_printable_area(pages, media, warn):
    """The numbers of the pages with ink that a printer would lose."""
    faults = []
    for number, sheet in enumerate(draw_pages(pages, warn), 1):
        boxes = [(x, y, x + width, y + height) for x, y, width, height in sheet.rules]
        boxes += [
            (x + it.left, y + it.top, x + it.left + it.width, y + it.top + it.height) for x, y, it in sheet.stamps
        ]
        lefts, tops, rights, bottoms = zip(*boxes, strict=True)
        if min(*lefts, *tops, media.width - max(rights), media.height - max(bottoms)) < UNPRINTABLE_EDGE:
            faults.append(number)
    return faults


def heads(records):
    """How many there are of each glyph at each height."""
    notes = [item for item in records if type(item) is r.Object and item.kind in "NGQ"]
    return Counter((it.code, item.y + it.dy) for item in notes for it in glyphs(item) if it.code in HEADS)
