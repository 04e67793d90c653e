"""Where the movements of a page file start, for the published files that do not say.

A movement starts with the first system, or with one that follows a closing bar line, states a time signature, and
is indented or has a heading. It is called by its heading, its tempo mark, or both.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import takewhile

from pclprint.music import codes
from pclprint.music.ifile import records as r
from pclprint.music.ifile.markup import escape, plain_name

_CLOSING = (codes.BAR_LIGHT_LIGHT, codes.BAR_LIGHT_HEAVY, codes.BAR_HEAVY_HEAVY)
_NUMBERED = re.compile(r"(?:No\. *)?(?:[IVX]+|[0-9]+)(?:\.|$)")
_FRAMES = frozenset((r.System, r.SystemBar, r.PageText, r.Comment))


def with_movement_names(pages: Iterable[r.Page]) -> Iterator[r.Page]:
    """Adds the comments that name movements, unless the file has its own."""
    before: r.System | None = None
    is_closed = is_named = False
    for page in pages:
        frames = [(index, it) for index, it in enumerate(page.records) if type(it) in _FRAMES]
        is_named |= any(type(it) is r.Comment and it.text.startswith(codes.MOVEMENT_NAME) for _, it in frames)
        texts = [it for _, it in frames if type(it) is r.PageText and it.font and plain_name(it.text)]
        names, top = [], None
        for index, record in frames:
            if type(record) is r.SystemBar:
                is_closed = record.kind in _CLOSING
            elif type(record) is r.System:
                if not is_named and (is_closed or before is None):
                    above = [it for it in texts if it.y < record.y and (top is None or it.y > top)]
                    heading = plain_name(max(above, key=lambda it: it.y).text) if above else ""
                    names.append(_name(page.records[index:], heading, before is None or record.x > before.x))
                before, top, is_closed = record, record.y + record.height, False
        added = [r.Comment(codes.MOVEMENT_NAME + escape(name)) for name in names if name]
        lines = page.lines and page.lines + [0] * len(added)
        yield page._replace(records=[*page.records, *added], lines=lines) if added else page


def _name(records: list[r.PageRecord], heading: str, is_indented: bool) -> str:
    """Of the movement that a system starts, if it does."""
    objects = (it for it in takewhile(lambda it: type(it) is not r.EndOfStaff, records) if type(it) is r.Object)
    opening = list(takewhile(lambda it: it.kind != "B", objects))
    numeral = heading if _NUMBERED.match(heading) else ""
    if not (any(it.kind == "T" for it in opening) and (is_indented or numeral)):
        return ""
    marks = (
        plain_name(sub.text)
        for it in opening
        for sub in it.subs
        if it.kind == "D" and it.code != codes.IN_PARTS and it.x >= 0
        if type(sub) is r.Words and sub.font and it.y + sub.dy < 0
    )
    tempo = next((mark for mark in marks if any(map(str.isalpha, mark))), "")
    return f"{numeral} {'' if tempo in numeral else tempo}".strip() or heading
