"""The PPD, which tells CUPS what a pclprint queue takes and offers."""

from collections.abc import Iterator, Mapping

from pclprint import __version__, limits
from pclprint.cups import names
from pclprint.options import JobOptions
from pclprint.options.paper import DOTS_PER_INCH, UNPRINTABLE_EDGE
from pclprint.profiles import profile_names

FILTER = "pclprint"
_MODEL = "PCL printer for music"
_MARGIN = UNPRINTABLE_EDGE * 72 // DOTS_PER_INCH
_USUAL_NOTESIZES = (6, 14, 16, 18, 21)

# CUPS sees only a file's first 4 KB. What it cannot place comes to the filter too, which looks properly.
_INPUT_TYPES = (*names.MUSIC_TYPES, "text/plain", names.ANY_TYPE)


def ppd_text() -> str:
    defaults = JobOptions()
    paper = names.PAPERS[defaults.media].ppd
    papers = {paper.ppd: paper.label for paper in names.PAPERS.values()}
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
        f"*DefaultResolution: {DOTS_PER_INCH}dpi",
        "*cupsManualCopies: True",
        f"*cupsMaxCopies: {limits.COPIES}",
        *[f'*cupsFilter2: "{kind} {names.PCL_TYPE} 0 {FILTER}"' for kind in _INPUT_TYPES],
        *_choice("PageSize", "Paper", paper, papers),
        *_choice("PageRegion", "Paper", paper, papers),
        *_paper_sizes(paper),
        *_choice("InputSlot", "Tray", "Auto", {tray.ppd: tray.label for tray in names.TRAYS.values()}),
        *_choice("Duplex", "Sides", "None", dict(names.SIDES.values())),
        *_choice("Profile", "Printer profile", defaults.profile, {name: name for name in profile_names()}),
        *_choice("Notesize", "Notesize", "Auto", {"Auto": "Automatic"} | {f"{n}": f"{n}" for n in _USUAL_NOTESIZES}),
    ]
    return "\n".join(lines) + "\n"


def _choice(keyword: str, label: str, default: str, choices: Mapping[str, str]) -> Iterator[str]:
    """The filter acts on the choice, so none carries printer code."""
    yield f"*OpenUI *{keyword}/{label}: PickOne"
    yield f"*OrderDependency: 10 AnySetup *{keyword}"
    yield f"*Default{keyword}: {default}"
    yield from (f'*{keyword} {choice}/{text}: ""' for choice, text in choices.items())
    yield f"*CloseUI: *{keyword}"


def _paper_sizes(default: str) -> Iterator[str]:
    yield f"*DefaultImageableArea: {default}"
    yield f"*DefaultPaperDimension: {default}"
    for paper in names.PAPERS.values():
        width, height = (round(length * 72 / 2540) for length in (paper.width, paper.height))
        yield f'*ImageableArea {paper.ppd}/{paper.label}: "{_MARGIN} {_MARGIN} {width - _MARGIN} {height - _MARGIN}"'
        yield f'*PaperDimension {paper.ppd}/{paper.label}: "{width} {height}"'
