"""A part's bars in seconds: where it rests, and what is repeated."""

from pclprint.music import codes, turns
from pclprint.music.ifile import records as r
from pclprint.music.layout.common import is_for_top_staff, words_of
from pclprint.music.layout.model import TIMED, Bar, Item, Measure, bar_type
from pclprint.music.layout.signs import closes_repeat, opens_repeat

FINAL_BARS = (codes.BAR_HEAVY, codes.BAR_LIGHT_HEAVY, codes.BAR_HEAVY_HEAVY)
_INSIDE_SECTION = (codes.BAR_LIGHT, codes.BAR_DOTTED, codes.BAR_NONE)
_SIGN_METRES = {101: (4, 4), 0: (2, 2)}
"""Common time and alla breve. Any other code is 100 times the upper number, plus the lower."""
_WHOLE = 4 * codes.QUARTER_DISTANCE


def opening_tempo(bar: Bar) -> str:
    """The tempo mark of a first bar, without markup."""
    marks = (words_of(item) for item in bar.measures[0].items() if is_for_top_staff(item))
    return next(filter(None, marks), "")


def ends_section(bar: Bar) -> bool:
    return bar_type(bar.measures[0].barline) not in _INSIDE_SECTION


def turns_of(bars: list[Bar]) -> list[turns.Turn]:
    """The turn after each bar of a part that stands alone."""
    timed = []
    tempo, metre = turns.USUAL_TEMPO, (4, 4)
    opens = in_ending = runs_on = False
    for place, bar in enumerate(bars):
        measure = bar.measures[0]
        items = measure.items()
        goes_back = inner_repeat = False
        closes = in_ending or closes_repeat(measure.barline)
        for item in items[:-1]:
            if item.kind == "T":
                metre = _metre(item.record.code)
            elif item.kind == "B" and item in measure.opening:
                opens |= opens_repeat(item)
            elif item.kind == "B" and (opens_repeat(item) or closes_repeat(item)):
                inner_repeat, opens, closes = True, opens_repeat(item), closes_repeat(item)
            elif item.kind in "DIS" and (words := words_of(item)):
                if is_for_top_staff(item) or words[0].isupper():
                    tempo = turns.tempo_of(words) or tempo
                goes_back |= turns.goes_back(words)
                runs_on |= turns.runs_on(words) and place + 2 >= len(bars)
        # The second time through, the player leaps over a first ending, so the repeat takes in the line after it.
        in_ending = closes and not in_ending and _starts_ending(measure.barline)
        pace = turns.quarter_seconds(tempo, *metre) / codes.QUARTER_DISTANCE
        length = bar.times[-1] - bar.times[0] if measure.length else _WHOLE * metre[0] / metre[1]
        rests = _rests(bar, measure)
        start, end = rests or (0, 0)
        signs = opens, closes and not in_ending, goes_back, ends_section(bar), inner_repeat
        timed.append(turns.TimedBar(length * measure.count * pace, not rests, start * pace, end * pace, *signs))
        opens = opens_repeat(measure.barline)
    return turns.turns_after(timed, runs_on=runs_on or bar_type(bars[-1].measures[0].barline) not in FINAL_BARS)


def _metre(code: int) -> tuple[int, int]:
    beats, unit = _SIGN_METRES.get(code) or divmod(code, 100)
    return (beats, unit) if beats > 0 and unit else (3, 4) if beats == 3 else (4, 4)


def _starts_ending(barline: Item) -> bool:
    return any(type(it.span) is r.Ending and it.items[0] is barline for it in barline.spanners)


def _rests(bar: Bar, measure: Measure) -> tuple[float, float] | None:
    """The time before the first note and after the last; None if there is no note."""
    notes: list[tuple[float, Item]] = []
    end, sounding = 0.0, False
    for node, time in zip(bar.nodes, bar.times, strict=False):
        cell = measure.cells.get(node, ())
        count = len(notes)
        for item in cell:
            if item.kind in "NG":
                notes.append((time, item))
                sounding = True
        if sounding and len(notes) == count and any(item.kind in TIMED for item in cell):
            end, sounding = time, False
    if not notes:
        return None
    for time, item in () if sounding else notes:  # in another voice, a note may outlast the rest's start
        for sub in item.subs:
            if type(sub) is r.Duration and sub.denominator > 0:
                end = max(end, time + _WHOLE * sub.numerator / sub.denominator)
    return notes[0][0] - bar.times[0], 0 if sounding else max(bar.times[-1] - end, 0)
