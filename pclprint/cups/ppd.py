"""The PPD, which tells CUPS what a pclprint queue takes and offers."""

import re
from collections.abc import Iterator, Mapping

from pclprint import __version__, limits
from pclprint.cups import mime
from pclprint.cups.choices import all_choices
from pclprint.cups.ticket import UNSET, ppd_name
from pclprint.formats.table import PCL
from pclprint.options import OPTIONS, Option
from pclprint.options.declaration import AUTOMATIC
from pclprint.options.paper import DOTS_PER_INCH, MEDIA, UNPRINTABLE_EDGE

FILTER = "pclprint"
_MODEL = "PCL printer for music"
_POINTS_PER_INCH = 72
_MARGIN = UNPRINTABLE_EDGE * _POINTS_PER_INCH // DOTS_PER_INCH
_IN_EVERY_DIALOG = ("copies", "pages", "page_set", "orientation", "number_up")
"""CUPS offers these for any queue. In the PPD they would be shown twice."""


def ppd_text() -> str:
    lines = [
        '*PPD-Adobe: "4.3"',
        '*FormatVersion: "4.3"',
        f'*FileVersion: "{__version__}"',
        "*LanguageVersion: English",
        "*LanguageEncoding: ISOLatin1",
        '*PCFileName: "pclprint.ppd"',
        '*Manufacturer: "Generic"',
        f'*Product: "({_MODEL})"',
        f'*ModelName: "Generic {_MODEL}"',
        f'*ShortNickName: "Generic {_MODEL}"',
        f'*NickName: "Generic {_MODEL}, pclprint {__version__}"',
        '*PSVersion: "(3010.000) 0"',
        "*ColorDevice: False",
        "*DefaultColorSpace: Gray",
        "*cupsManualCopies: True",
        f"*cupsMaxCopies: {limits.COPIES}",
        # CUPS sees only a file's first 4 KB. What it cannot place comes to the filter too, which looks properly.
        *[f'*cupsFilter2: "{kind} {PCL.mime} 0 {FILTER}"' for kind in mime.accepted_types()],
        *[line for option in OPTIONS.values() if option.name not in _IN_EVERY_DIALOG for line in _option(option)],
        *_option(OPTIONS["media"]._replace(ppd="PageRegion")),
        *_paper_sizes(),
    ]
    return "\n".join(lines) + "\n"


def _option(option: Option) -> Iterator[str]:
    keyword = ppd_name(option)
    if option.type is bool:
        yield from _menu(keyword, option.label, "Boolean", str(option.default), {"False": "No", "True": "Yes"})
        return
    offered = all_choices(option)
    keywords = {value: choice.ppd or str(value) for value, choice in offered.items()}
    labels = {keywords[value]: choice.label for value, choice in offered.items()}
    if option.default not in offered:
        name = {None: AUTOMATIC.title(), "": UNSET}.get(option.default, str(option.default))
        keywords[option.default] = name
        labels = {name: {None: "Automatic", "": "Not set"}.get(option.default, name)} | labels
    yield from _menu(keyword, option.label, "PickOne", keywords[option.default], labels)
    if option.bounds or not offered:
        kind = (
            f"int {option.bounds[0]} {option.bounds[-1]}" if option.bounds else f"string 0 {limits.OPTION_CHARACTERS}"
        )
        yield f'*Custom{keyword} True: ""'
        yield f"*ParamCustom{keyword} Value/{_label(option.label)}: 1 {kind}"


def _menu(keyword: str, label: str, kind: str, default: str, choices: Mapping[str, str]) -> Iterator[str]:
    """The filter acts on the choice, so none carries printer code."""
    yield f"*OpenUI *{keyword}/{_label(label)}: {kind}"
    yield f"*OrderDependency: 10 AnySetup *{keyword}"
    yield f"*Default{keyword}: {default}"
    yield from (f'*{keyword} {choice}/{_label(text)}: ""' for choice, text in choices.items())
    yield f"*CloseUI: *{keyword}"


def _label(text: str) -> str:
    """A PPD spells a colon, and all that is not ASCII, in hexadecimal."""
    return re.sub(r"[^ -9;=?-~]", lambda found: f"<{found[0].encode('latin-1', 'replace').hex()}>", text)


def _paper_sizes() -> Iterator[str]:
    default = MEDIA[OPTIONS["media"].default].ppd
    yield f"*DefaultImageableArea: {default}"
    yield f"*DefaultPaperDimension: {default}"
    for paper in MEDIA.values():
        width, height = (round(length * _POINTS_PER_INCH / 2540) for length in paper.hundredths)
        name = f"{paper.ppd}/{_label(paper.label)}"
        yield f'*ImageableArea {name}: "{_MARGIN} {_MARGIN} {width - _MARGIN} {height - _MARGIN}"'
        yield f'*PaperDimension {name}: "{width} {height}"'
    least, most = (limits.PAPER_SIDE[end] * _POINTS_PER_INCH // DOTS_PER_INCH for end in (0, -1))
    yield from (f'*MaxMedia{side}: "{most}"' for side in ("Width", "Height"))
    yield f"*HWMargins: {_MARGIN} {_MARGIN} {_MARGIN} {_MARGIN}"
    yield '*CustomPageSize True: ""'
    yield f"*ParamCustomPageSize Width: 1 points {least} {most}"
    yield f"*ParamCustomPageSize Height: 2 points {least} {most}"
    yield "*ParamCustomPageSize WidthOffset: 3 points 0 0"
    yield "*ParamCustomPageSize HeightOffset: 4 points 0 0"
    yield "*ParamCustomPageSize Orientation: 5 int 0 0"
