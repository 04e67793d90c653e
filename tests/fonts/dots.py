"""Shapes as sets of dots, to ask geometric questions of."""

from itertools import groupby


def dots(shape, x=0, y=0):
    left, top = x + shape.left, y + shape.top
    return {
        (left + column, top + index)
        for index, row in enumerate(shape.rows)
        for column, bit in enumerate(f"{row:0{shape.width}b}")
        if bit == "1"
    }


def pieces(ink):
    """How many separate blots there are. Dots that touch at a corner are joined."""
    ink, count = set(ink), 0
    while ink:
        count += 1
        edge = [ink.pop()]
        while edge:
            x, y = edge.pop()
            near = {(x + dx, y + dy) for dx in (-1, 0, 1) for dy in (-1, 0, 1)} & ink
            ink -= near
            edge += near
    return count


def runs(shape, index):
    """The lengths of the stretches of ink in one row."""
    return [len(list(run)) for bit, run in groupby(f"{shape.rows[index]:b}") if bit == "1"]
