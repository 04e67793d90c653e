"""Multi-bar rests: made for a part that stands alone, and taken apart for a score."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from pclprint.errors import LimitError
from pclprint.fonts import glyph_box
from pclprint.music import codes
from pclprint.music.ifile import records as r
from pclprint.music.layout.model import SOLID, Item, Measure, Part, bar_line, bar_type

MOST_BARS = 20_000
"""In all the multi-bar rests of a part."""

DIGIT_ADVANCE = 1.5
NUMBER_RAISE = 0.8


def expand_rests(measures: Iterable[Measure], part: Part) -> Iterator[Measure]:
    """Give each bar of a multi-bar rest a measure of its own."""
    total = 0
    for measure in measures:
        if not any(item.kind == "S" and item.record.code == codes.MULTIREST for item in measure.centred):
            yield measure
            continue
        total += max(measure.count, 1)
        if total > MOST_BARS:
            message = f"{part.label} rests for more than the limit of {MOST_BARS} bars"
            raise LimitError(message, part.source, measure.centred[0].line)
        last, latest = replace(measure), measure
        measure.count, measure.length, measure.centred = 1, 0, _whole_rests(part, measure.centred[0].line)
        for later in range(1, last.count):
            latest.barline, latest.closing = bar_line(codes.BAR_LIGHT, part.notesize, last.barline.line), []
            latest.ends_line = latest.ends_page = False
            yield latest
            latest = Measure(last.barline, last.settings, last.number and last.number + later, closing=last.closing)
            latest.ends_line, latest.ends_page = last.ends_line, last.ends_page
            latest.centred = _whole_rests(part, last.barline.line)
        yield latest


def _whole_rests(part: Part, line: int) -> list[Item]:
    levels = [2 * part.notesize + staff * r.LOWER_STAFF for staff in range(part.staves)]
    return [
        Item(r.Object("R", codes.WHOLE_NOTE, 0, y, codes.WHOLE_REST, 1, codes.CENTRED), part.notesize, line)
        for y in levels
    ]


def merge_rests(measures: Iterable[Measure]) -> Iterator[Measure]:
    run = None
    for measure in measures:
        if run and _may_join(measure) and _may_go_on(run):
            run.count += 1
            run.barline, run.closing = measure.barline, measure.closing
            run.ends_line, run.ends_page = measure.ends_line, measure.ends_page
            continue
        if run:
            yield run
        run = measure
    if run:
        yield run


def is_silent(measure: Measure) -> bool:
    return not any(item.kind in "NQG" for item in measure.items())


def _is_bare_rest(measure: Measure) -> bool:
    return bool(measure.centred and measure.settings.multirests) and not any(
        item.spanners or item.outline.marks or item.outline.syllables for item in measure.centred
    )


def _may_go_on(run: Measure) -> bool:
    """A tempo mark may stand over the first bar of a run."""
    barline = run.barline
    inked = any(type(sub) in (r.Glyph, r.Words) for sub in barline.subs)
    return (
        _is_bare_rest(run)
        and all(node == 1 and item.kind not in SOLID for node, cell in run.cells.items() for item in cell)
        and bar_type(barline) == codes.BAR_LIGHT
        and not (inked or barline.spanners or run.closing or run.ends_line or run.ends_page)
    )


def _may_join(measure: Measure) -> bool:
    return _is_bare_rest(measure) and not (measure.opening or measure.cells or measure.stands_alone)


def make_multirest(item: Item, count: int, width: int, notesize: int) -> None:
    """Turn a whole-bar rest into a thick line of this width under its number."""
    line, middle = glyph_box(codes.THICK_LINE, notesize), 2 * notesize
    width = max(width, line.width)
    y = middle - line.top - (line.height + 1) // 2
    subs = [r.Glyph(x, y, codes.THICK_LINE) for x in (*range(0, width - line.width, line.width), width - line.width)]
    for x in (0, width - glyph_box(codes.SHORT_LIGHT_BAR, notesize).width):
        subs += [r.Glyph(x, middle - notesize, codes.SHORT_LIGHT_BAR), r.Glyph(x, middle, codes.SHORT_LIGHT_BAR)]
    advance = round(DIGIT_ADVANCE * notesize)
    left = (width - advance * len(str(count))) // 2
    for place, digit in enumerate(str(count)):
        subs.append(r.Glyph(left + place * advance, -round(NUMBER_RAISE * notesize), codes.LARGE_ZERO + int(digit)))
    item.set_record(
        r.Object("S", codes.MULTIREST, 0, item.staff * r.LOWER_STAFF, 0, count, codes.CENTRED, (), tuple(subs)),
        notesize,
    )
