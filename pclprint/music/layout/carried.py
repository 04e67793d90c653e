"""The first notes of a line, where ties and slurs come in from the line before."""

from pclprint.music.ifile import records as r
from pclprint.music.layout.model import Bar, Item, Part

CURVE_ROOM = 2.4
"""From the last sign to the note, or to its accidental."""


def _first_notes(bar: Bar, parts: list[Part]) -> list[tuple[Item, int]]:
    """Those that a curve ends on, each with its notesize."""
    return [
        (item, part.notesize)
        for part, measure in zip(parts, bar.measures, strict=True)
        for item in measure.cells.get(bar.nodes[0], ())
        if item.spanners and any(_ends_on(item, spanner.span, spanner.items) for spanner in item.spanners)
    ]


def _ends_on(item: Item, span: r.Span, items: list[Item]) -> bool:
    return type(span) in (r.Tie, r.Slur) and items[-1] is item and items[0].kind != "G"


def _restated(item: Item) -> r.Object:
    """A tied note holds its accidental as a silent glyph."""
    subs = tuple([sub._replace(silent=False) if type(sub) is r.Glyph else sub for sub in item.subs])
    return item.record._replace(subs=subs)


def lead_in(bar: Bar, parts: list[Part]) -> int:
    """How much more room the bar needs before its first column if it starts a line."""
    needs = [
        CURVE_ROOM * size - it.dx - Item(_restated(it), size).outline.left for it, size in _first_notes(bar, parts)
    ]
    return max(round(max(needs, default=0) - bar.least[0]), 0)


def restate_accidentals(bar: Bar, parts: list[Part]) -> None:
    """A reader should not have to look back at the line before."""
    for item, notesize in _first_notes(bar, parts):
        if (record := _restated(item)) != item.record:
            item.set_record(record, notesize)
            for spanner in item.spanners:
                if isinstance(spanner.span, r.Tie) and spanner.items[-1] is item:
                    spanner.stops_short = -item.outline.left
