"""Paper sizes, upright, with their names in IPP, PPDs and PCL."""

import re
from typing import NamedTuple

from pclprint import limits
from pclprint.errors import OptionError

DOTS_PER_INCH = 300
"""The unit of records and of layout, whatever the resolution of the print."""

UNPRINTABLE_EDGE = 50
"""A LaserJet cannot put toner this close to any edge of the paper."""

CUSTOM_PCL = 101

_HUNDREDTHS = {"in": 2540, "cm": 1000, "mm": 100}
_NUMBER = r"(\d{1,4}(?:\.\d{1,4})?)"
_MEASURES = re.compile(rf"(?:custom\.|[a-z]+_[a-z0-9.-]+_)?{_NUMBER} ?[x\u00d7] ?{_NUMBER} ?(in|cm|mm)", re.ASCII)


class Media(NamedTuple):
    name: str
    width: int
    """In dots."""
    height: int
    label: str = ""
    ipp: str = ""
    ppd: str = ""
    pcl: int = CUSTOM_PCL
    """Its number in `ESC&l#A`."""

    @property
    def hundredths(self) -> tuple[int, int]:
        """Width and height in hundredths of a millimetre, as IPP measures. A PWG name ends in them."""
        return _measures(self.ipp)

    def turned(self) -> "Media":
        return self._replace(width=self.height, height=self.width)


def _measures(text: str) -> tuple[int, int]:
    if not (found := _MEASURES.fullmatch(text.strip().lower())):
        raise OptionError(f"media must be one of {', '.join(MEDIA)}, or measures such as 240x320mm, not {text!r}")
    width, height = sorted(round(float(length) * _HUNDREDTHS[found[3]]) for length in found.groups()[:2])
    return width, height


def _paper(name: str, label: str, ipp: str, ppd: str, pcl: int = CUSTOM_PCL) -> Media:
    width, height = (length * DOTS_PER_INCH // _HUNDREDTHS["in"] for length in _measures(ipp))
    return Media(name, width, height, label, ipp, ppd, pcl)


MEDIA = {
    media.name: media
    for media in (
        _paper("letter", "US Letter", "na_letter_8.5x11in", "Letter", 2),
        _paper("a4", "A4", "iso_a4_210x297mm", "A4", 26),
        _paper("legal", "US Legal", "na_legal_8.5x14in", "Legal", 3),
        _paper("a3", "A3", "iso_a3_297x420mm", "A3", 27),
        _paper("ledger", "Ledger (11 x 17 in)", "na_ledger_11x17in", "Tabloid", 6),
        _paper("a5", "A5", "iso_a5_148x210mm", "A5", 25),
        _paper("b4", "B4 (JIS)", "jis_b4_257x364mm", "B4", 46),
        _paper("b5", "B5 (JIS)", "jis_b5_182x257mm", "B5", 45),
        _paper("iso-b4", "B4 (ISO)", "iso_b4_250x353mm", "ISOB4"),
        _paper("9x12in", "9 x 12 in", "na_arch-a_9x12in", "ARCHA"),
    )
}


def media_named(text: str) -> Media:
    """A paper by its name in `MEDIA`, or by its measures: `240x320mm`, or a PWG or CUPS name that ends in them."""
    if text in MEDIA:
        return MEDIA[text]
    size = _measures(text)
    for media in MEDIA.values():
        if all(
            abs(ours - theirs) <= _HUNDREDTHS["mm"] // 2 for ours, theirs in zip(media.hundredths, size, strict=True)
        ):
            return media
    name = f"{size[0] / 100:g}x{size[1] / 100:g}mm"
    media = _paper(name, name, f"custom_{name}_{name}", f"Custom.{name}")
    if media.width not in limits.PAPER_SIDE or media.height not in limits.PAPER_SIDE:
        least, most = (limits.PAPER_SIDE[end] // DOTS_PER_INCH for end in (0, -1))
        raise OptionError(f"media must be from {least} to {most} inches on each side, not {text!r}")
    return media
