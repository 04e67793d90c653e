"""The page that Verovio is asked to fill: its margins, the size of its staves, the weights of its lines."""

from typing import NamedTuple

from pclprint.options.paper import Media

# In dots. Braces hang into the left margin, and page numbers stand in the bottom one.
SIDE_MARGIN = 165
TOP_MARGIN = 150
BOTTOM_MARGIN = 195

OVERRUN = 40
"""How far the music may reach into the bottom margin. Verovio fills a page by an estimate, and may go a little over."""

UNITS_PER_SPACE = 180
"""Of the numbers in Verovio's SVG. Its page sizes are in tens of these."""

# In staff spaces: the weight wanted, and the least and most that Verovio takes.
_WEIGHTS = {
    "staffLineWidth": (0.1, 0.05, 0.15),
    "stemWidth": (0.115, 0.05, 0.25),
    "repeatEndingLineThickness": (0.1, 0.05, 1),
    "barLineWidth": (0.16, 0.05, 0.4),
    "ledgerLineThickness": (0.15, 0.05, 0.25),
}
_TALLEST_PAGE = 60_000
_ROOM_FOR_A_STAFF = 11
_ROOM_FOR_A_TITLE = 14

_CHAMBER_NOTESIZE, _ENSEMBLE_NOTESIZE, _SMALLEST_NOTESIZE = 20, 18, 6
_CHAMBER_STAVES = 3
_LEAST_TO_SAVE_A_PAGE = 0.88


class Frame(NamedTuple):
    """The part of the paper inside the margins, in dots, and the dots between staff lines."""

    left: int
    top: int
    width: int
    height: int
    notesize: int


def frames_for(media: Media, notesize: int | None, staves: int) -> list[Frame]:
    """The frame to use, and then those to try if it leaves a last page that is mostly empty.

    Without a notesize, staves are 6.8 mm high for a soloist, 6.1 mm for an ensemble, or less so that a system fits.
    """
    width, height = media.width - 2 * SIDE_MARGIN, media.height - TOP_MARGIN - BOTTOM_MARGIN
    sizes = [notesize] if notesize else []
    if not sizes:
        fitting = height // (staves * _ROOM_FOR_A_STAFF + _ROOM_FOR_A_TITLE)
        usual = _CHAMBER_NOTESIZE if staves <= _CHAMBER_STAVES else _ENSEMBLE_NOTESIZE
        best = max(min(usual, fitting), _SMALLEST_NOTESIZE)
        sizes = [size for size in range(best, 0, -1) if size >= best * _LEAST_TO_SAVE_A_PAGE]
    return [Frame(SIDE_MARGIN, TOP_MARGIN, width, height, size) for size in sizes]


def verovio_options(frame: Frame) -> dict[str, object]:
    """Verovio's page is one system. Its lines are whole dots wide, so that it leaves room for what will be printed."""
    tens_per_dot = UNITS_PER_SPACE / 10 / frame.notesize
    weights = {
        name: 2 * min(max(max(round(wanted * frame.notesize), 1) / frame.notesize, least), most)
        for name, (wanted, least, most) in _WEIGHTS.items()
    }
    return {
        **weights,
        **{f"pageMargin{side}": 0 for side in ("Left", "Right", "Top", "Bottom")},
        "pageWidth": int(frame.width * tens_per_dot),
        "pageHeight": _TALLEST_PAGE,
        "adjustPageHeight": True,
        "systemMaxPerPage": 1,
        "inputFrom": "mei",
        "header": "none",
        "unit": UNITS_PER_SPACE / 20,
        "font": "Bravura",
        "smuflTextFont": "none",
        "footer": "none",
        "multiRestStyle": "block",
        "lyricVerseCollapse": True,
        "lyricNoStartHyphen": True,
        "lyricWordSpace": 1.8,
        "svgAdditionalAttribute": ["staff@n", *(f"{it}@staff" for it in ("dir", "dynam", "harm", "tempo"))],
        "minLastJustification": 0.5,
        "svgFormatRaw": True,
        "xmlIdSeed": 1,
    }
