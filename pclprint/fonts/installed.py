"""The fonts of the machine, for letters that Liberation Serif lacks. HarfBuzz reads them and shapes their text.

A font's name here is its file's path, then the face that it stands in for.
"""

import os
import re
from collections.abc import Container, Iterable
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import uharfbuzz as harfbuzz

from pclprint.errors import PclprintError
from pclprint.fonts import data, faces
from pclprint.fonts.outline import Outline, flattened_pen

MOST_FILES = 20_000

_FOLDERS = (
    "~/.local/share/fonts",
    "~/.fonts",
    "/usr/local/share/fonts",
    "/usr/share/fonts",
    "~/Library/Fonts",
    "/Library/Fonts",
    "/System/Library/Fonts",
    "$WINDIR/Fonts",
    "$LOCALAPPDATA/Microsoft/Windows/Fonts",
)
_ONLY = "only"
"""In `PCLPRINT_FONTS`, this leaves the system's folders out."""
_PACKAGE = "fontpkg_noto_serif"
_ENDINGS = (".ttf", ".otf", ".ttc", ".otc")

# By file name, the best match for Liberation Serif first. The last resort has a box for every character.
_FAMILIES = (r"liberationserif|tinos|^times", r"notoserif(?!display)|naskh", r"(?<!sans)serif|min(g|cho)|song", "sans")
_UNUSUAL = re.compile(r"mono|condensed|narrow|light|thin|black|medium|semi|extra|display|ui\b")
_USELESS = re.compile(r"lastresort|adobeblank|notdef|coloremoji")
_BOLD_WEIGHT = 700


class FontRun(NamedTuple):
    """Text as one font sets it, in ems."""

    font: str
    size: float
    advance: float
    places: list[tuple[int, float, float]]
    """Each glyph's code, x and y."""


def _files_in(folders: Iterable[str]) -> list[Path]:
    files: list[Path] = []
    for folder in filter(None, folders):
        for parent, _, names in os.walk(os.path.expanduser(os.path.expandvars(folder))):  # noqa: PTH111
            files += [Path(parent, name) for name in names if name.lower().endswith(_ENDINGS)]
            if len(files) > MOST_FILES:
                break
    return [file for file in files[:MOST_FILES] if not _USELESS.search(file.name.lower()) and file.is_file()]


@cache
def _files() -> tuple[list[Path], list[Path]]:
    """Those that the user has named, and the others."""
    named = os.environ.get("PCLPRINT_FONTS", "").split(os.pathsep)
    others = [] if _ONLY in named else list(_FOLDERS)
    with suppress(PclprintError):
        others.insert(0, str(data.package_folder(_PACKAGE)))
    return _files_in(folder for folder in named if folder != _ONLY), _files_in(others)


@cache
def _ranked(face: str) -> list[str]:
    def rank(file: Path) -> tuple[object, ...]:
        name = file.stem.lower()
        family = next((at for at, pattern in enumerate(_FAMILIES) if re.search(pattern, name)), len(_FAMILIES))
        wrong_slope = ("italic" in face) != ("italic" in name or "oblique" in name)
        wrong_weight = "wght" not in name and ("bold" in face) != ("bold" in name)
        return family, bool(_UNUSUAL.search(name)), wrong_slope, wrong_weight, name, file

    return [str(file) for files in _files() for file in sorted(files, key=rank)]


@cache
def _characters(path: str) -> Container[int]:
    """Of a font with outlines. Anything else, a damaged file too, has none."""
    with suppress(harfbuzz.HarfBuzzError, OSError, UnicodeError):
        face = harfbuzz.Face(harfbuzz.Blob.from_file_path(path))
        if {"glyf", "CFF ", "CFF2"} & set(face.table_tags):
            codes: Container[int] = face.unicodes
            return codes
    return ()


@lru_cache(maxsize=16)
def _font(name: str) -> Any:
    path, _, face = name.rpartition(" ")
    font = harfbuzz.Font(harfbuzz.Face(harfbuzz.Blob.from_file_path(path)))
    if "bold" in face:
        font.set_variations({"wght": _BOLD_WEIGHT})
    return font


def _font_with(characters: set[str], face: str) -> str | None:
    """No font before the first that has any one of them can have all."""
    paths, start = _ranked(face), max([_first_with(character, face) for character in characters], default=0)
    return next((path for path in paths[start:] if all(ord(it) in _characters(path) for it in characters)), None)


@lru_cache(maxsize=8192)
def _first_with(character: str, face: str) -> int:
    paths = _ranked(face)
    return next((index for index, path in enumerate(paths) if ord(character) in _characters(path)), len(paths))


def shaped(text: str, face: str, *, right_to_left: bool = False) -> FontRun | None:
    """Text of one direction, in the best font that has all of it."""
    path = _font_with({character for character in text if character not in "\u200c\u200d"}, face)
    if path is None:
        return None
    name = f"{path} {face}"
    font, buffer = _font(name), harfbuzz.Buffer()
    buffer.add_str(text)
    buffer.guess_segment_properties()
    buffer.direction = "rtl" if right_to_left else "ltr"
    harfbuzz.shape(font, buffer)
    size = _matching_size(font, text, face)
    unit, pen, places = size / font.face.upem, 0, []
    for glyph, place in zip(buffer.glyph_infos, buffer.glyph_positions, strict=True):
        places.append((glyph.codepoint, (pen + place.x_offset) * unit, -place.y_offset * unit))
        pen += place.x_advance
    return FontRun(name, size, pen * unit, places)


def _matching_size(font: Any, text: str, face: str) -> float:
    """A letter of an alphabet that Liberation has stands among Liberation's, and must be as high as they are."""
    model = "x" if text.islower() else "H" if text.isupper() else ""
    glyph = font.get_nominal_glyph(ord(model)) if model else None
    extents = font.get_glyph_extents(glyph) if glyph else None
    if not extents or extents.y_bearing <= 0:
        return 1
    return float(min(max(-faces.ink(face, model)[1] * font.face.upem / extents.y_bearing, 0.7), 1.3))


def outline(name: str, code: int) -> Outline:
    font = _font(name)
    return flattened_pen(lambda pen: font.draw_glyph_with_pen(code, pen), font.face.upem)
