"""Rows under a staff: figured bass, and the verses with the hyphens and extenders that go on to the next system."""

from typing import NamedTuple

from pclprint.fonts.letters import text_font
from pclprint.music import codes
from pclprint.music.draw.underlay import EXTENDER_OVERHANG
from pclprint.music.ifile import records as r
from pclprint.music.layout.marks import inner_elevation
from pclprint.music.layout.model import Item
from pclprint.music.layout.outline import ABOVE, BELOW
from pclprint.music.layout.segments import Segment
from pclprint.music.layout.skyline import Skyline
from pclprint.music.lettering import text_width

TEXT_CLEARANCE = 0.6
LEAST_TEXT_GAP = 1.3
"""From the bottom line to the top of the capitals."""
VERSE_PITCH = 1.62
DESCENT = 0.34
"""In capital heights."""
EXTENDER_END = 1.3
"""From the left of its last note."""
FIGURE_CLEARANCE = 0.5


def verse_of(syllable: r.Syllable) -> int:
    """A number beyond the verses is a height, from files that had one verse."""
    return syllable.verse if 1 <= syllable.verse <= codes.VERSES else 1


def syllable_width(syllable: r.Syllable, notesize: int) -> int:
    if syllable.text in (codes.END_OF_EXTENDER, codes.SILENT):
        return 0
    closing = "" if syllable.link in (codes.NO_LINK, codes.HYPHENS, codes.EXTENDER) else syllable.link
    return text_width(syllable.text.replace("_", " ") + closing, codes.UNDERLAY_FONT, notesize)


def set_figures(figures: list[Item], lines: list[Segment], skylines: list[Skyline], notesize: int) -> None:
    """All the figures of a system move together, so that each row stays level."""
    push = 0
    for item in figures:
        if item.outline.boxes:
            box = item.placed(item.outline.boxes[0])
            side = ABOVE if item.y < 0 else BELOW
            elevation = skylines[item.staff].outside(side, box[0] - notesize // 4, box[2] + notesize // 4)
            push = max(push, elevation + round(FIGURE_CLEARANCE * notesize) - inner_elevation(box, side))
    side = ABOVE if figures[0].y < 0 else BELOW
    for segment in lines:
        if side == BELOW and isinstance(segment.span, r.FigureLine) and segment.span.level == 1:
            elevation = skylines[figures[0].staff].outside(
                BELOW, segment.items[0].x, segment.items[-1].x + segment.span.dx2
            )
            push = max(
                push, elevation + notesize - round(codes.FIGURE_DEPTH * notesize) - segment.span.dy + notesize // 3
            )
    for item in figures:
        item.y += side * push
        for box in item.outline.boxes:
            skylines[item.staff].add(*item.placed(box))
    for segment in lines:
        if isinstance(segment.span, r.FigureLine):
            segment.span = segment.span._replace(dy=segment.span.dy + side * push)
            y = round((codes.FIGURE_DEPTH + 1.5 * (segment.span.level - 1)) * notesize) + segment.span.dy
            skylines[figures[0].staff].add(segment.items[0].x, y - notesize, segment.items[-1].x + segment.span.dx2, y)


class Links(NamedTuple):
    """The hyphens and extenders that come into a system and those that leave it, by verse."""

    incoming: dict[int, str]
    outgoing: dict[int, str]


class Verses:
    """Follows one part's underlay from system to system."""

    def __init__(self) -> None:
        self._links: dict[int, str] = {}
        """What each verse's latest syllable has left unfinished."""

    def follow(self, items: list[Item], following: Item | None) -> Links:
        """`following` is the next system's first note."""
        links = self._links
        first = next((item for item in items if item.kind in "NR"), None)
        incoming = {verse: link for verse, link in links.items() if not _has_syllable(first, verse)}
        for item in items:
            for syllable in item.outline.syllables:
                links.pop(verse_of(syllable), None)
                if syllable.link != codes.NO_LINK and syllable.text != codes.END_OF_EXTENDER:
                    links[verse_of(syllable)] = syllable.link
            if links and item.kind == "R" and not item.outline.syllables:
                links = {verse: link for verse, link in links.items() if link == codes.HYPHENS}
        goes_on = following is not None and following.kind == "N"
        self._links = {
            verse: link
            for verse, link in links.items()
            if (link == codes.HYPHENS and following) or (goes_on and not _has_syllable(following, verse))
        }
        return Links(incoming, dict(self._links))


def set_verses(items: list[Item], links: Links, skyline: Skyline, start: int, end: int, size: int) -> list[int]:
    """The baseline of each verse, below the top line of the staff that has the words."""
    capitals = text_font(codes.UNDERLAY_FONT, size).cap_height
    extents = {verse: [start, start] for verse in links.incoming}
    raised = lowered = 0
    for item in items:
        for syllable in item.outline.syllables:
            left = item.x + syllable.dx
            extent = extents.setdefault(verse_of(syllable), [left, left])
            extent[1] = left + max(syllable_width(syllable, size), 3 * size)
            raised, lowered = max(raised, -syllable.dy), max(lowered, syllable.dy)
            if syllable.verse > codes.VERSES or syllable.text == codes.END_OF_EXTENDER:
                item.subs = tuple([_on_its_row(sub, size) if type(sub) is r.Syllable else sub for sub in item.subs])
    if not extents:
        return []
    for verse in links.outgoing.keys() & extents.keys():
        extents[verse][1] = end
    left, right = min([it[0] for it in extents.values()]), max([it[1] for it in extents.values()])
    elevation = skyline.elevation(BELOW, left, right) + round(TEXT_CLEARANCE * size)
    baseline = max(elevation, round((codes.STAFF_HEIGHT + LEAST_TEXT_GAP) * size)) + capitals
    baselines = []
    for verse in range(1, max(extents) + 1):
        baselines.append(baseline)
        if verse in extents:
            bottom = baseline + round(DESCENT * capitals) + lowered + size // 3
            skyline.add(left, baseline - capitals - raised, right, bottom)
            baseline += round(VERSE_PITCH * capitals)
    return baselines


def _on_its_row(syllable: r.Syllable, notesize: int) -> r.Syllable:
    dx = round((EXTENDER_END - EXTENDER_OVERHANG) * notesize) if syllable.text == codes.END_OF_EXTENDER else syllable.dx
    return syllable._replace(dx=dx, verse=verse_of(syllable))


def _has_syllable(item: Item | None, verse: int) -> bool:
    return item is not None and any(
        verse_of(syllable) == verse and syllable.text != codes.END_OF_EXTENDER for syllable in item.outline.syllables
    )
