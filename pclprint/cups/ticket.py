"""Job options as they come from outside: as text, under IPP's names, a PPD's, CUPS's or our own."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

from pclprint.errors import OptionError
from pclprint.options import OPTIONS, JobOptions, Option
from pclprint.options.paper import MEDIA, media_named
from pclprint.profiles import load_profile

Setting: TypeAlias = "str | Mapping[str, Setting]"
"""Text, or the members of an IPP collection."""

FIXED: dict[str, tuple[str, ...]] = {
    "finishings": ("3", "none"),
    "job-sheets": ("none", "none,none"),
    "media-type": ("stationery", "auto", "plain"),
    "number-up-layout": ("lrtb",),
    "output-bin": ("auto",),
    "presentation-direction-number-up": ("toright-tobottom",),
    "print-color-mode": ("monochrome", "auto", "auto-monochrome"),
    "print-content-optimize": ("auto",),
    "print-rendering-intent": ("auto",),
}
"""What we do in one way only: IPP's word for that way, and then any others that mean the same here."""

UNSET = "Unset"
"""A PPD's choice for an option of text that is left empty."""

FINEST = "finest"
TRANSLATED: dict[str, dict[str, dict[str, object]]] = {
    "multiple-document-handling": {
        "single-document": {},
        "separate-documents-collated-copies": {"collate": True},
        "separate-documents-uncollated-copies": {"collate": False},
    },
    "sheet-collate": {"collated": {"collate": True}, "uncollated": {"collate": False}},
    "page-delivery": {
        "system-specified": {},
        "same-order-face-down": {"output_order": "normal"},
        "reverse-order-face-down": {"output_order": "reverse"},
    },
    "print-quality": {"4": {}, "5": {"resolution": FINEST}},
    "print-scaling": {"auto": {}, "auto-fit": {}, "fit": {"fit": True}, "none": {"fit": False}},
    "landscape": {"true": {"orientation": "landscape"}, "false": {}},
    "orientation-requested": {"7": {}},  # "none"
}
"""Attributes that speak of our options in other terms: for each value, the options that it sets."""

_OTHER_NAMES = {
    "pageregion": "media",
    "media-size-name": "media",
    "fit-to-page": "fit",
    "fitplot": "fit",
    "mediatype": "media-type",
    "outputbin": "output-bin",
}
_BOOKKEEPING = re.compile(
    r"""(date-)?time-at-.* | document-(format|name)(-.*)? | job-(uuid|originating-.*|account.*|billing|impressions.*)
    | job-media-progress | job-k-octets | com\.apple\..* | ap_.* | colormodel""",
    re.VERBOSE,
)
"""What clients and CUPS note on a job, which asks nothing of the print."""

_SUBSTITUTED = ("media", "sides", "tray", "resolution", "orientation", "number_up")
"""IPP has a printer use its default for a value that it lacks. For other options that would print the wrong music."""

_SIZE_TOLERANCE = 100  # hundredths of a millimetre
_HUNDREDTHS_PER_POINT = 2540 / 72
_SHOWN_CHARACTERS = 60
CUSTOM_IN_POINTS = re.compile(r"custom\.(\d{1,5}(?:\.\d{1,6})?)x(\d{1,5}(?:\.\d{1,6})?)", re.ASCII | re.IGNORECASE)


class BadSettingError(OptionError):
    def __init__(self, message: str, name: str) -> None:
        super().__init__(message)
        self.name = name


class Ticket(NamedTuple):
    chosen: dict[str, Any]
    """By the names of `JobOptions`."""
    ignored: dict[str, str]
    """For each setting that is not honoured, under the name by which it came, the reason."""

    def warnings(self) -> list[str]:
        return [f"{name[:_SHOWN_CHARACTERS]} is ignored: {reason}" for name, reason in self.ignored.items()]


def ipp_name(option: Option) -> str:
    return option.ipp or option.flag


def ppd_name(option: Option) -> str:
    return option.ppd or option.name.title().replace("_", "")


def option_named(name: str) -> Option | None:
    name = _OTHER_NAMES.get(name.lower(), name.lower())
    return next((it for it in OPTIONS.values() if name in (it.name, it.flag, it.ipp, ppd_name(it).lower())), None)


def is_known(name: str) -> bool:
    """Whether any value of such a setting is honoured."""
    return bool(option_named(name)) or _OTHER_NAMES.get(name.lower(), name.lower()) in (
        *FIXED,
        *TRANSLATED,
        "media-col",
    )


def read_ticket(defaults: JobOptions, settings: Iterable[tuple[str, Setting]]) -> Ticket:
    """A later setting prevails. Raises OptionError where going on without one would print the wrong music."""
    reader = _Reader()
    for name, setting in settings:
        reader.read(name, setting, came_as=name)
    chosen = reader.implied | reader.chosen
    profile = load_profile(chosen.get("profile", defaults.profile))
    if chosen.get("resolution") == FINEST:
        chosen["resolution"] = max(profile.resolutions)
    replace(defaults, **chosen)  # some options rule each other out
    for name, value in list(chosen.items()):
        if not profile.has(name, value):
            reader.ignore(reader.sources[name], f"the printer, by its profile {profile.name}, has no {name} {value}")
            del chosen[name]
    return Ticket(chosen, reader.ignored)


class _Reader:
    def __init__(self) -> None:
        self.chosen: dict[str, Any] = {}
        self.implied: dict[str, Any] = {}
        """From `TRANSLATED`. Clients send those unasked, so an option that is named outright prevails."""
        self.sources: dict[str, str] = {}
        self.ignored: dict[str, str] = {}

    def ignore(self, came_as: str, reason: str) -> None:
        self.ignored[came_as] = "; ".join(filter(None, (self.ignored.get(came_as), reason)))

    def read(self, name: str, setting: Setting, came_as: str) -> None:
        key = _OTHER_NAMES.get(name.lower(), name.lower())
        word = setting.strip().lower() if isinstance(setting, str) else "{}"
        if key == "media-col" and not isinstance(setting, str):
            self._read_media_col(setting, came_as)
        elif word in FIXED.get(key, ()) or _BOOKKEEPING.fullmatch(key):
            pass
        elif word in TRANSLATED.get(key, ()):
            self.implied |= TRANSLATED[key][word]
        elif (option := option_named(key)) and isinstance(setting, str):
            for part in setting.split(",") if option.name == "media" else [setting]:
                self._read_option(option, part, came_as)
        elif known := FIXED.get(key) or TRANSLATED.get(key):
            self.ignore(came_as, f"{name} can be {' or '.join(known)}, not {word[:_SHOWN_CHARACTERS]!r}")
        else:
            self.ignore(came_as, f"there is no job option {name[:_SHOWN_CHARACTERS]!r}")

    def _read_option(self, option: Option, text: str, came_as: str) -> None:
        if option.name == "media":  # CUPS's way to name a tray and a kind of paper as well: media=A4,Plain,Manual
            if text.strip().lower() in FIXED["media-type"]:
                return
            with suppress(OptionError):
                OPTIONS["tray"].parse(text)
                option = OPTIONS["tray"]
        try:
            self.chosen[option.name] = _value(option, text)
            self.sources[option.name] = came_as
        except OptionError as error:
            if option.name not in _SUBSTITUTED:
                raise BadSettingError(str(error), came_as) from None
            self.ignore(came_as, str(error)[:300])

    def _read_media_col(self, members: Mapping[str, Setting], came_as: str) -> None:
        for name, setting in members.items():
            if name == "media-size" and not isinstance(setting, str):
                lengths = [str(setting.get(side)) for side in ("x-dimension", "y-dimension")]
                if all(re.fullmatch(r"[0-9]{1,6}", length) for length in lengths):
                    self.read("media", _paper_of_size(map(int, lengths)), came_as)
                else:
                    self.ignore(came_as, "its media-size needs a width and a height")
            elif re.fullmatch(r"media-(top|bottom|left|right)-margin", name):
                if setting == "0":
                    self.ignore(came_as, f"{name} cannot be 0, since the printer cannot print to the edge")
            elif name in ("media-size-name", "media-source", "media-type"):
                self.read(name, setting, came_as)
            else:
                self.ignore(came_as, f"paper cannot be chosen by {name[:_SHOWN_CHARACTERS]}")


def _value(option: Option, text: str) -> Any:
    if option.name == "media":
        if points := CUSTOM_IN_POINTS.fullmatch(text):
            text = _paper_of_size(round(float(length) * _HUNDREDTHS_PER_POINT) for length in points.groups())
        return media_named(option.parse(text)).name
    if text == UNSET and option.default == "":
        return ""
    text = text.removeprefix("Custom.")  # how CUPS gives a value that its PPD does not list
    if option.name == "pages":
        text = re.sub(r"-2147483647\b", "-", text)  # how IPP says "to the end"
    value = option.parse(text)
    if option.name == "profile":
        load_profile(value)
    return value


def _paper_of_size(hundredths: Iterable[int]) -> str:
    width, height = sorted(hundredths)
    for paper in MEDIA.values():
        if max(abs(width - paper.hundredths[0]), abs(height - paper.hundredths[1])) <= _SIZE_TOLERANCE:
            return paper.name
    return f"{width / 100:g}x{height / 100:g}mm"
