"""Paper sizes, in dots at 300 dpi, upright."""

from typing import NamedTuple

DOTS_PER_INCH = 300

UNPRINTABLE_EDGE = 50
"""A LaserJet cannot put toner this close to any edge of the paper."""


class Media(NamedTuple):
    name: str
    width: int
    height: int


MEDIA = {
    media.name: media
    for media in (
        Media("letter", 2550, 3300),
        Media("a4", 2480, 3507),
        Media("legal", 2550, 4200),
        Media("a3", 3507, 4960),
        Media("ledger", 3300, 5100),
    )
}
