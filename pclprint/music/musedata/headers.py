"""A file's division into parts, each with its header, and the `@` lines that speak of the whole work."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from pclprint.formats.textfile import TextFile
from pclprint.music.musedata.body import NumberedLine

_HIGHLIGHT = re.compile(r"\x1b?&d[A-Z@]")
_SHARP = "\x01"  # in the font of CCARH's editor
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")
_MEMBERSHIPS = re.compile(r"\s*group memberships?:(.*)", re.IGNORECASE)
_PLACE = re.compile(r"\s*([^\s:]+)\s*:\s*part\s*([0-9]{1,4})?(?:\s*of\s*([0-9]{1,4}))?", re.IGNORECASE)
_FIRST_ATTRIBUTES = re.compile(r"\$.*\b[QK]:-?[0-9]")
_NUMBERS = re.compile(r"\s*WK#?:?(.*?)(?:MV#?:?(.*))?$")
_ENDS = ("/END", "/FINE", "/EOF")
_DESCRIPTION = 5
"""Records 6 to 10: source, work, movement, part, and a free one."""


@dataclass(slots=True)
class PartText:
    """The text of one part."""

    source: str
    line: int
    work_number: str = ""
    movement_number: str = ""
    work_title: str = ""
    movement_title: str = ""
    name: str = ""
    places: dict[str, tuple[int, int]] = field(default_factory=dict)
    """For each group that it belongs to, its number and the size of the group; 0 where unknown."""
    lines: list[NumberedLine] = field(default_factory=list)
    ended: bool = False


def split_file(file: TextFile, remarks: list[str]) -> Iterator[PartText]:
    """The parts in a file. The `@` lines outside their data are added to `remarks`."""
    header: list[str] = []
    written: PartText | None = None
    in_footnotes = False
    for number, text in _uncommented(file):
        if text.startswith("@"):
            if written is None or not written.lines:
                remarks.append(text)
        elif text.upper().startswith(_ENDS):
            if written:
                written.ended = True
                yield written
            header, written, in_footnotes = [], None, text.upper().startswith("/FINE")
        elif written:
            _add_record(written, number, text)
        elif groups := _MEMBERSHIPS.match(text):
            written = _described(PartText(file.name, number), header)
            written.places = dict.fromkeys(groups[1].lower().replace(",", " ").split(), (0, 0))
        elif _FIRST_ATTRIBUTES.match(text) and not in_footnotes:
            written = _described(PartText(file.name, number, lines=[(number, text)]), header)
        else:
            header.append(text)
    if written:
        yield written


def _add_record(written: PartText, number: int, text: str) -> None:
    if not written.lines and (place := _PLACE.match(text)):
        written.places[place[1].lower()] = int(place[2] or 0), int(place[3] or 0)
    elif text and text != "//":
        written.lines.append((number, text))


def _uncommented(file: TextFile) -> Iterator[NumberedLine]:
    in_comment = False
    for number, text in enumerate(file.lines(), 1):
        if "&d" in text or not text.isprintable():
            text = _CONTROL.sub(" ", _HIGHLIGHT.sub("", text).replace(_SHARP, "♯").expandtabs()).rstrip()
        if text.startswith("&"):
            in_comment = not in_comment
        elif not in_comment:
            yield number, text
        elif text.startswith(("/END", "/eof")):
            in_comment = False
            yield number, text


def _described(written: PartText, header: list[str]) -> PartText:
    """Header records are known by their order alone, and may be empty. They are counted from those with a form."""
    start = max((index for index, text in enumerate(header) if text.lstrip().startswith("WK")), default=None)
    if start is not None and (numbers := _NUMBERS.match(header[start])):
        written.work_number, written.movement_number = (text.strip() for text in numbers.groups(""))
    lines = header[-_DESCRIPTION:] if start is None else header[start + 1 :]
    if len(lines) > 2 * _DESCRIPTION and not any(lines[::2]):
        lines = lines[1::2]
    spare = len(lines) - _DESCRIPTION
    kept = []
    for text in lines:
        if text or spare <= 0:
            kept.append(text.strip())
        else:
            spare -= 1
    _, written.work_title, written.movement_title, written.name, *_ = kept + [""] * _DESCRIPTION
    return written
