"""Job options as they come from outside: as text, under IPP's names, the PPD's or our own."""

import re
from dataclasses import replace
from typing import Any

from pclprint.cups import names
from pclprint.errors import OptionError
from pclprint.options import JobOptions
from pclprint.profiles import load_profile

FIELDS = {
    "copies": "copies",
    "pages": "pages",
    "page-ranges": "pages",
    "media": "media",
    "sides": "sides",
    "tray": "tray",
    "media-source": "tray",
    "profile": "profile",
    "notesize": "notesize",
    "offset-x": "offset_x",
    "offset-y": "offset_y",
    "offset_x": "offset_x",
    "offset_y": "offset_y",
    "group": "group",
    "part": "part",
    "pagesize": "media",
    "duplex": "sides",
    "inputslot": "tray",
}
"""The field of `JobOptions` that each name, in lower case, sets."""

_NUMBERS = ("copies", "notesize", "offset_x", "offset_y")
_LONGEST_VALUE = 1000
_SPELLINGS = {
    "media": {
        spelling.lower(): name
        for name, paper in names.PAPERS.items()
        for spelling in (name, paper.ipp, paper.ppd, "-".join(paper.ipp.split("_")[:2]))
    },
    "tray": {spelling.lower(): name for name, tray in names.TRAYS.items() for spelling in (name, tray.ipp, tray.ppd)},
    "sides": {spelling.lower(): name for name, sides in names.SIDES.items() for spelling in (name, sides.ppd)},
}


def with_option(options: JobOptions, name: str, text: str) -> JobOptions:
    """Set the option that `name`, one of `FIELDS`, stands for."""
    field = FIELDS[name.lower()]
    if len(text) > _LONGEST_VALUE:
        raise OptionError(f"{name} may be at most {_LONGEST_VALUE} characters long")
    if field == "media" and "," in text:  # CUPS's way to name a tray as well: media=a4,manual
        for word in text.split(","):
            options = with_option(options, "tray" if word.lower() in _SPELLINGS["tray"] else "media", word)
        return options
    value: Any = _SPELLINGS.get(field, {}).get(text.lower(), text)
    if field == "notesize" and text.lower() == "auto":
        value = None
    elif field in _NUMBERS and re.fullmatch(r"[+-]?[0-9]{1,10}", text):
        value = int(text)
    elif field == "pages":
        value = re.sub(r"-2147483647\b", "-", text)  # how IPP says "to the end"
    elif field == "profile":
        load_profile(text)
    return replace(options, **{field: value})
