"""Bar lines of every type."""

from functools import lru_cache

from pclprint.music import codes
from pclprint.music.draw.canvas import Canvas, PlacedStaff
from pclprint.music.draw.size import Size
from pclprint.sheet import block

LIGHT, HEAVY, DOTTED = codes.LIGHT_BAR, codes.HEAVY_BAR, codes.DOTTED_BAR

STROKES: dict[int, tuple[int, ...]] = {
    codes.BAR_LIGHT: (LIGHT,),
    codes.BAR_HEAVY: (HEAVY,),
    codes.BAR_DOTTED: (DOTTED,),
    codes.BAR_LIGHT_LIGHT: (LIGHT, LIGHT),
    codes.BAR_LIGHT_HEAVY: (LIGHT, HEAVY),
    codes.BAR_HEAVY_LIGHT: (HEAVY, LIGHT),
    codes.BAR_HEAVY_HEAVY: (HEAVY, HEAVY),
    codes.BAR_FORWARD_REPEAT: (HEAVY, LIGHT),
    codes.BAR_NONE: (),
}
"""The lines of each bar type, from the left."""

BAR_OF_GLYPH = {LIGHT: codes.BAR_LIGHT, HEAVY: codes.BAR_HEAVY, DOTTED: codes.BAR_DOTTED}

REPEAT_DOTS_OFFSET = 1.38
REPEAT_DOT_LEVELS = (1.5, 2.5)
DASH_LENGTH = 0.5


@lru_cache(maxsize=128)
def _strokes(kind: int, size: Size) -> tuple[tuple[int, int], ...]:
    """The left edge and the width of each line. A closing bar lies left of its x, an opening one right."""
    light, heavy, gap = size.light_bar, size.heavy_bar, max(size.dots(codes.BAR_STROKE_GAP), 1)
    closing = light - size.scaled(1) - heavy
    layouts: dict[tuple[int, ...], tuple[tuple[int, int], ...]] = {
        (): (),
        (HEAVY,): ((closing, heavy),),
        (LIGHT, LIGHT): (
            (-light - max(gap + size.scaled(1), size.dots(codes.LIGHT_BAR_STROKE_GAP)), light),
            (0, light),
        ),
        (LIGHT, HEAVY): ((closing - gap - light, light), (closing, heavy)),
        (HEAVY, LIGHT): ((0, heavy), (heavy + gap, light)),
        (HEAVY, HEAVY): ((-heavy - gap, heavy), (0, heavy)),
    }
    return layouts.get(STROKES.get(kind, (LIGHT,)), ((0, light),))


def draw_bar(canvas: Canvas, kind: int, x: int, top: int, bottom: int, size: Size, gaps: list[tuple[int, int]]) -> None:
    """One run of a bar line, less the gaps that are left in it for text. All are in Sheet dots."""
    for start, end in _unbroken(top, bottom, gaps) if gaps else ((top, bottom),):
        for dx, width in _strokes(kind, size):
            if kind == codes.BAR_DOTTED:
                canvas.check_extent("dotted bar line", (end - start) / canvas.scale)
                length = size.dots(DASH_LENGTH)
                dash = block(0, 0, width, length)
                for y in range(start + (size.space - length + 1) // 2, end - length + 1, size.space):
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


def draw_repeat_dots(staff: PlacedStaff, x: int, bar_size: Size) -> None:
    """The dots after a heavy-light bar at the Sheet's x, on both staves of a grand staff."""
    x, dot = x + bar_size.dots(REPEAT_DOTS_OFFSET), staff.size.glyph(codes.DOT)
    for top in {staff.sheet_top, staff.sheet_top + staff.sheet_lower}:
        for level in REPEAT_DOT_LEVELS:
            staff.canvas.stamp(x, top + int(level * staff.size.space), dot)
