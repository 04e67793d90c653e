"""Tuplet numbers and brackets."""

from collections.abc import Sequence

from pclprint.draw import symbols
from pclprint.draw.canvas import Anchor, Frame
from pclprint.draw.raster import stroke
from pclprint.glyphs import music_glyph
from pclprint.ifile.records import Beam, Tuplet

NUMBER, BRACKET, TIPS_UP, ON_BEAM, BEAM_SIDE, UNBROKEN, INSIDE, CURVED = (1 << bit for bit in range(8))


def draw_tuplet(
    frame: Frame, tuplet: Tuplet, first: Anchor, last: Anchor, beam: tuple[Beam, Sequence[Anchor]] | None
) -> None:
    x1, x2, y1, y2 = first.x + tuplet.dx1, last.x + tuplet.dx2, first.y + tuplet.dy1, last.y + tuplet.dy2
    if beam and tuplet.situation & ON_BEAM:
        stem = beam[0].stem
        if tuplet.situation & BEAM_SIDE:
            y1 = y2 = beam[1][0].y - stem + frame.dots(-1 if stem > 0 else 1.8) + tuplet.dy1
        else:
            y1, y2 = (y + frame.dots(3 if stem > 0 else -3) for y in (y1, y2))
    frame.canvas.check_extent("tuplet", x2 - x1, y2 - y1)
    if tuplet.situation & NUMBER:
        for index, digit in enumerate(str(abs(tuplet.count) % 1000)):
            shape = music_glyph(symbols.TUPLET_ZERO + int(digit), frame.notesize)
            frame.canvas.stamp((x1 + x2) // 2 + index * frame.notesize, (y1 + y2) // 2, shape)
    if tuplet.situation & BRACKET and x2 > x1:
        frame.canvas.stamp(x1, y1 - frame.dots(1.5), stroke(x2 - x1 + frame.notesize, y2 - y1, 2))
