"""Making a score's text fit for Verovio to space: true widths, long directions in lines, one label to a staff.

Verovio measures text by tables of the ASCII characters of Times, and takes any other for an "o". So it is given a
resource folder whose tables have every character of the score, as measured in the fonts that will print it.
"""

import re
import shutil
import tempfile
import unicodedata
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import Self
from xml.etree.ElementTree import Element

from pclprint.errors import PclprintError
from pclprint.fonts import data, faces
from pclprint.fonts.shaping import shaped
from pclprint.fonts.wrapping import wrapped
from pclprint.music.verovio.page import Frame

_TABLES = {"Times": "roman", "Times-bold": "bold", "Times-italic": "italic", "Times-bold-italic": "bold-italic"}
_OURS = re.compile(r'<g c="[0-9A-F]{3,}"[^>]*>|</bounding-boxes>')
"""Verovio's entries for Latin-1 have their UTF-8 bytes for codes, which are those of Korean syllables."""
_SMALL_TEXT_EM = 2.25
"""In staff spaces: that of Verovio's directions and syllables."""
_WIDEST_DIRECTION = 0.6
"""As a share of the line."""
_LAST_LATIN = "\u024f"
_USUAL_HEIGHT, _LINE_GAP = 0.78, 0.05
"""In ems."""
_DIRECTIONS = {"dir": "italic", "tempo": "bold"}


class TextMeasures:
    """The resource folder for one document. It lasts until the `with` ends, since Verovio reads it while it draws."""

    def __init__(self) -> None:
        self._exits = ExitStack()
        self._folder: Path | None = None
        self._words: set[str] = set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._exits.close()

    def prepare(self, score: Element, frame: Frame) -> str:
        """Change an MEI tree for the next layout, and return the folder for that."""
        for group in score.iter("staffGrp"):
            _join_labels(group)
        for tag, face in _DIRECTIONS.items():
            for direction in score.iter(tag):
                _wrap(direction, face, _WIDEST_DIRECTION * frame.width / frame.notesize / _SMALL_TEXT_EM)
        words = {word for text in score.itertext() if not text.isascii() for word in text.split(" ")}
        if new := {word for word in words - self._words if not word.isascii()}:
            self._words |= new
            try:
                self._write_tables()
            except OSError as error:
                raise PclprintError(f"cannot write a temporary file for Verovio: {error.strerror}") from error
        return str(self._folder or data.verovio_folder())

    def _write_tables(self) -> None:
        source = data.verovio_folder()
        if not self._folder:
            self._folder = Path(self._exits.enter_context(tempfile.TemporaryDirectory(prefix="pclprint-text-")))
            (self._folder / "text").mkdir()
            for entry in source.iterdir():
                if entry.name != "text":
                    _link(entry, self._folder / entry.name)
        height = _line_height(self._words)
        for name, face in _TABLES.items():
            table = _OURS.sub("", data.read(source / "text" / f"{name}.xml").decode())
            table = re.sub(r'(<g c="49"[^>]* h=")[\d.]+', rf"\g<1>{height}", table) if height else table
            entries = "".join(_entry(character, width) for character, width in _widths(self._words, face).items())
            (self._folder / "text" / f"{name}.xml").write_text(f"{table}{entries}</bounding-boxes>", "utf-8")


def _link(source: Path, link: Path) -> None:
    try:
        link.symlink_to(source, source.is_dir())
    except OSError:  # Windows allows links only to some users.
        (shutil.copytree if source.is_dir() else shutil.copyfile)(source, link)


def _widths(words: Iterable[str], face: str) -> dict[str, float]:
    """In ems. Where letters join or combine, each has the largest share of a word's width that it ever needs."""
    known, widths = faces.widths(face), dict[str, float]()
    for word in words:
        alone = {character: _width_alone(character, face) for character in word}
        joining = sum(alone[character] for character in word if character not in known)
        rest = sum(alone[character] for character in word if character in known)
        share = max(shaped(word, face).width - rest, 0) / joining if joining else 1
        for character, width in alone.items():
            if not character.isascii():
                widths[character] = max(widths.get(character, 0), width if character in known else width * share)
    return widths


def _line_height(words: Iterable[str]) -> int:
    """Verovio spaces verses by the height of "I". This is what that must be for a taller script, or else 0."""
    tall = [word for word in words if any(letter > _LAST_LATIN and letter.isalpha() for letter in word)]
    height = max([-shaped(word, "roman").heights()[0] for word in tall], default=0)
    return round((height + _LINE_GAP) * faces.UNITS_PER_EM) if height > _USUAL_HEIGHT else 0


def _width_alone(character: str, face: str) -> float:
    return 0 if unicodedata.category(character) in ("Mn", "Me") else shaped(character, face).width


def _entry(character: str, width: float) -> str:
    """Verovio stacks text by the heights of its letters, which are the same in every face."""
    top, bottom = shaped(character, "roman").heights()
    y, height, advance = (round(it * faces.UNITS_PER_EM) for it in (-bottom, bottom - top, width))
    return f'<g c="{ord(character):X}" x="0" y="{y}" w="{advance}" h="{height}" h-a-x="{advance}"/>\n'


def _join_labels(group: Element) -> None:
    """Verovio centres a group's label on its staves, and so prints it over the label of a lone staff."""
    staves = list(group.iter("staffDef"))
    for tag in ("label", "labelAbbr") if len(staves) == 1 else ():
        outer, inner = group.find(tag), staves[0].find(tag)
        if outer is not None and inner is not None:
            texts = [" ".join(" ".join(label.itertext()).split()) for label in (outer, inner)]
            # Players' numbers follow their instrument.
            texts.sort(key=lambda text: not re.search(r"[^\W\dIVX]", text))
            inner[:], inner.text = [], " ".join(dict.fromkeys(filter(None, texts)))
            group.remove(outer)


def _wrap(direction: Element, face: str, width: float) -> None:
    """Put line breaks into a direction whose lines are wider than this, in ems."""
    if sum(map(len, direction.itertext())) > width:  # No letter is much wider than an em.
        _wrap_inside(direction, face, width, 0)


def _wrap_inside(element: Element, face: str, width: float, used: float) -> float:
    """`used` is the width of the line so far. Returns that at the element's end."""

    def flow(text: str | None, used: float) -> tuple[str | None, list[Element], float]:
        needed = shaped(text or "", face).width
        if not text or used + needed <= width or "\ue000" <= text[0] <= "\uf8ff":
            return text, [], used + needed
        lines = wrapped(text.replace("\n", " "), face, width, even=True) or [""]
        lines[-1] += " " * text.endswith(" ")
        if used and used + shaped(lines[0], face).width > width:
            lines.insert(0, "")
        else:
            lines[0] = " " * text.startswith(" ") + lines[0]
        breaks = [Element("lb") for _ in lines[1:]]
        for line_break, line in zip(breaks, lines[1:], strict=True):
            line_break.tail = line
        return lines[0], breaks, shaped(lines[-1], face).width + (0 if breaks else used)

    element.text, children, used = flow(element.text, used)
    for child in element:
        used = 0 if child.tag == "lb" else _wrap_inside(child, face, width, used)
        child.tail, breaks, used = flow(child.tail, used)
        children += [child, *breaks]
    element[:] = children
    return used
