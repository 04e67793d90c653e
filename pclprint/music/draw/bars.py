"""Bar lines of every type."""

from functools import lru_cache

from pclprint.fonts import music_glyph
from pclprint.music.draw import symbols
from pclprint.music.draw.canvas import Canvas, Frame, dots
from pclprint.music.draw.symbols import weights
from pclprint.sheet import block

LIGHT, HEAVY, DOTTED = 1, 2, 3
REPEAT_BAR = 25

STROKES: dict[int, tuple[int, ...]] = {
    1: (LIGHT,),
    2: (HEAVY,),
    3: (DOTTED,),
    5: (LIGHT, LIGHT),
    6: (LIGHT, HEAVY),
    9: (HEAVY, LIGHT),
    10: (HEAVY, HEAVY),
    REPEAT_BAR: (HEAVY, LIGHT),
    99: (),
}
"""The lines of each bar type, from the left."""

BAR_OF_GLYPH = {symbols.LIGHT_BAR: LIGHT, symbols.HEAVY_BAR: HEAVY, symbols.DOTTED_BAR: DOTTED}

STROKE_GAP = 0.35
LIGHT_STROKE_GAP = 0.38
REPEAT_DOTS_OFFSET = 1.38
REPEAT_DOT_LEVELS = (1.5, 2.5)
DASH_LENGTH = 0.5


@lru_cache(maxsize=128)
def _strokes(kind: int, notesize: int) -> tuple[tuple[int, int], ...]:
    """The left edge and the width of each line. A closing bar lies left of its x, an opening one right."""
    weight = weights(notesize)
    light, heavy, gap = weight.light_bar, weight.heavy_bar, dots(STROKE_GAP, notesize)
    closing = light - 1 - heavy
    layouts: dict[tuple[int, ...], tuple[tuple[int, int], ...]] = {
        (): (),
        (HEAVY,): ((closing, heavy),),
        (LIGHT, LIGHT): ((-light - max(gap + 1, dots(LIGHT_STROKE_GAP, notesize)), light), (0, light)),
        (LIGHT, HEAVY): ((closing - gap - light, light), (closing, heavy)),
        (HEAVY, LIGHT): ((0, heavy), (heavy + gap, light)),
        (HEAVY, HEAVY): ((-heavy - gap, heavy), (0, heavy)),
    }
    return layouts.get(STROKES.get(kind, (LIGHT,)), ((0, light),))


def draw_bar(
    canvas: Canvas, kind: int, x: int, top: int, bottom: int, notesize: int, gaps: list[tuple[int, int]]
) -> None:
    """One run of a bar line, less the gaps that are left in it for text."""
    for start, end in _unbroken(top, bottom, gaps) if gaps else ((top, bottom),):
        for dx, width in _strokes(kind, notesize):
            if kind == DOTTED:
                canvas.check_extent("dotted bar line", end - start)
                length = dots(DASH_LENGTH, notesize)
                dash = block(0, 0, width, length)
                for y in range(start + (notesize - length + 1) // 2, end - length + 1, notesize):
                    canvas.stamp(x + dx, y, dash)
            else:
                canvas.rule(x + dx, start, width, end - start)


def _unbroken(top: int, bottom: int, gaps: list[tuple[int, int]]) -> list[tuple[int, int]]:
    runs = []
    for start, end in sorted(gaps):
        if start < end and start < bottom and end > top:
            runs.append((top, start))
            top = end
    return [*runs, (top, bottom)]


def draw_repeat_dots(frame: Frame, x: int, bar_size: int) -> None:
    """The dots after a heavy-light bar at x, on both staves of a grand staff."""
    dot = music_glyph(symbols.DOT, frame.notesize)
    for top in {frame.y, frame.y + frame.lower}:
        for level in REPEAT_DOT_LEVELS:
            frame.canvas.stamp(x + dots(REPEAT_DOTS_OFFSET, bar_size), top + int(level * frame.notesize), dot)
