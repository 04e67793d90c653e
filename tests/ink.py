"""How far two pages differ, where a few dots do not matter."""

import numpy as np

STAFF_ROW = 1200  # A row with this much ink is a staff line, and does not count towards the total.


def ink(picture):
    return ~np.asarray(picture.convert("1"))


def grown(dots, tolerance):
    dots = dots.copy()
    for _ in range(tolerance):
        dots[1:] |= dots[:-1]
        dots[:-1] |= dots[1:]
        dots[:, 1:] |= dots[:, :-1]
        dots[:, :-1] |= dots[:, 1:]
    return dots


def difference(wanted, picture, tolerance):
    """Missing and extra ink, in per cent of the wanted ink without its staff lines."""
    printed = ink(picture)[: len(wanted)]
    rows = wanted.sum(axis=1)
    total = rows[rows < STAFF_ROW].sum()
    missing, extra = wanted & ~grown(printed, tolerance), printed & ~grown(wanted, tolerance)
    return 100 * missing.sum() / total, 100 * extra.sum() / total
