"""Marks for every player, such as a tempo or a rehearsal letter. A score often has them in its top part only."""

from pclprint.music import codes, turns
from pclprint.music.ifile import records as r
from pclprint.music.ifile.markup import plain_name
from pclprint.music.layout.model import SIGNS, Item, Measure

SAME_PLACE = 12


def words_of(item: Item) -> str:
    """Without markup."""
    texts = [sub.text for sub in item.subs if type(sub) is r.Words]
    return plain_name(" ".join(texts)) if texts else ""


def letters_of(text: str) -> str:
    return "".join(filter(str.isalnum, plain_name(text).casefold()))


def is_for_top_staff(item: Item) -> bool:
    return item.kind in "DI" and bool(item.record.code & codes.ON_TOP_STAFF)


def add_common_marks(measures: list[Measure], top: list[Measure], notesize: int) -> None:
    """Give a part those that it lacks. Both have a measure for each bar."""
    if len(measures) != len(top):
        return
    for place, source in enumerate(top):
        if not (marks := [item for item in source.items() if _is_common(item)]):
            continue
        measure = measures[place]
        own = [item for item in measure.items() if item.kind in "DI"]
        near = [it for other in measures[max(place - 1, 0) : place + 2] for it in other.items() if it.kind in "DI"]
        for mark in marks:
            if not _is_said(mark, near, own):
                _add(mark, source, measure, notesize)


def unsaid_marks(hidden: list[Item], printed: list[Item], notesize: int) -> list[Item]:
    """Of a system's directions that are meant for its top or bottom staff, those that no printed one stands for."""
    unsaid: list[Item] = []
    for mark in hidden:
        if mark.record.code & (codes.ON_TOP_STAFF | codes.ON_BOTTOM_STAFF):
            said = printed + unsaid
            if not _is_said(mark, said, [it for it in said if abs(it.x - mark.x) < SAME_PLACE * notesize]):
                unsaid.append(mark)
    return unsaid


def _is_said(mark: Item, near: list[Item], here: list[Item]) -> bool:
    """One part may spell a tempo otherwise than the next."""
    return any(_says_the_same(mark, it) for it in near) or (_is_tempo(mark) and any(map(_is_tempo, here)))


def _is_common(item: Item) -> bool:
    if item.kind not in "DI" or not item.outline.boxes:
        return False
    return is_for_top_staff(item) or turns.concerns_everyone(words_of(item))


def _is_tempo(item: Item) -> bool:
    return turns.tempo_of(words_of(item)) is not None


def _says_the_same(mark: Item, other: Item) -> bool:
    if letters := letters_of(words_of(mark)):
        theirs = letters_of(words_of(other))
        return letters == theirs or (len(letters) > 2 and letters in theirs)
    return _glyphs(mark) <= _glyphs(other)


def _glyphs(item: Item) -> set[int]:
    return {item.record.glyph, *[sub.code for sub in item.subs if type(sub) is r.Glyph]} - {0}


def _add(mark: Item, source: Measure, measure: Measure, notesize: int) -> None:
    code = mark.record.code if is_for_top_staff(mark) else 0
    item = Item(mark.record._replace(code=code, y=mark.y, spans=()), notesize)
    item.dx = mark.dx
    if mark in source.closing:
        measure.closing.insert(0, item)
    elif mark.host and (hosts := [it for it in measure.opening if it.kind == mark.host.kind and it.kind in SIGNS]):
        item.host = hosts[0]
        measure.opening.insert(0, item)
    else:
        node = next((node for node, cell in source.cells.items() if mark in cell), 1)
        measure.cells = dict(sorted((measure.cells | {node: [item, *measure.cells.get(node, [])]}).items()))
