"""A PDF's pages, title and outline."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import BinaryIO

from pclprint.sheet import Bookmark, Word
from pclprint.virtual.events import PrintedPage
from pclprint.virtual.pdf.ink import InkFonts
from pclprint.virtual.pdf.objects import ObjectWriter, text_string
from pclprint.virtual.pdf.text import TextFonts
from pclprint.virtual.png import deflated_rows

_POINTS_PER_INCH = 72
_SLACK = 0.0005
"""Of a dot. Renderers round sizes up, so a page and its picture stop this much short of their last dots."""


@dataclass
class _Entry:
    """Of the outline."""

    number: int
    level: int = -1
    title: str = ""
    page: int = 0
    children: list["_Entry"] = field(default_factory=list)
    descendants: int = 0


class PdfDocument:
    def __init__(self, file: BinaryIO, title: str) -> None:
        self._objects = objects = ObjectWriter(file)
        self._title = title
        self._tree = objects.reserve()
        self._pages: list[int] = []
        self._ink, self._text = InkFonts(objects), TextFonts(objects)
        self._bookmarks: list[tuple[Bookmark, int]] = []

    def add_page(self, page: PrintedPage, words: Sequence[Word], bookmarks: Iterable[Bookmark], turns: int) -> None:
        width, height, scale = page.width, page.height, _POINTS_PER_INCH / page.resolution
        fonts: set[int] = set()
        resources = ""
        if page.marks:
            ink = self._ink.draw(page.marks, turns, fonts)
        else:
            resources = f"/XObject<</Dots {self._picture(page)} 0 R>>"
            inset = 2 * _SLACK
            ink = b"q %.3f 0 0 %.3f %.3f %.3f cm/Dots Do Q\n" % (
                width - 2 * inset,
                height - 2 * inset,
                inset,
                inset - height,
            )
        if text := self._text.draw(words, fonts):
            upright = ("1 0 0 1 0 0", f"0 1 -1 0 0 {-height}", f"-1 0 0 -1 {width} {-height}", f"0 -1 1 0 {width} 0")
            text = f"{upright[turns]} cm ".encode() + text
        right, top = (round((dots - _SLACK) * scale, 5) for dots in (width, height))
        contents = self._objects.add_stream(f"{scale:g} 0 0 {scale:g} 0 {top} cm\n".encode() + ink + text)
        resources += f"/Font<<{''.join(f'/F{font} {font} 0 R' for font in sorted(fonts))}>>"
        self._pages.append(
            self._objects.add_plain(
                f"/Type /Page /Parent {self._tree} 0 R /MediaBox [0 0 {right} {top}]/Rotate {90 * turns}"
                f"/Resources<<{resources}>>/Contents {contents} 0 R"
            )
        )
        self._bookmarks += [(bookmark, self._pages[-1]) for bookmark in bookmarks]

    def _picture(self, page: PrintedPage) -> int:
        entries = (
            f"/Type/XObject/Subtype/Image/Width {page.width}/Height {page.height}/ColorSpace/DeviceGray"
            f"/BitsPerComponent 1/DecodeParms<</Predictor 15/BitsPerComponent 1/Columns {page.width}>>"
        )
        return self._objects.add_stream(deflated_rows(page.dots, page.height), entries, deflated=True)

    def close(self) -> None:
        objects = self._objects
        self._ink.close()
        self._text.close()
        kids = " ".join(f"{number} 0 R" for number in self._pages)
        objects.add_plain(f"/Type /Pages /Kids [{kids}] /Count {len(self._pages)}", self._tree)
        outline = f"/Outlines {self._outline()} 0 R" if self._bookmarks else ""
        if len(self._bookmarks) > 1:
            outline += "/PageMode/UseOutlines"
        # Music shrunk to fit a printer's margins no longer has its notesize.
        preferences = "/PrintScaling/None" + "/DisplayDocTitle true" * bool(self._title)
        catalog = objects.add(f"/Type/Catalog/Pages {self._tree} 0 R{outline}/ViewerPreferences<<{preferences}>>")
        info = objects.add("/Producer(pclprint)" + f"/Title{text_string(self._title)}" * bool(self._title))
        objects.close(f"/Root {catalog} 0 R/Info {info} 0 R")

    def _outline(self) -> int:
        root = _Entry(self._objects.reserve())
        path, entries = [root], [root]
        for (title, level), page in self._bookmarks:
            while path[-1].level >= max(level, 0):
                path.pop()
            for ancestor in path:
                ancestor.descendants += 1
            entries.append(_Entry(self._objects.reserve(), max(level, 0), title, page))
            path[-1].children.append(entries[-1])
            path.append(entries[-1])
        self._objects.add(f"/Type/Outlines{_family(root)}", root.number)
        for parent in entries:
            for index, entry in enumerate(parent.children):
                links = "".join(
                    f"/{name} {parent.children[other].number} 0 R"
                    for name, other in (("Prev", index - 1), ("Next", index + 1))
                    if 0 <= other < len(parent.children)
                )
                own = f"/Title{text_string(entry.title)}/Dest[{entry.page} 0 R/Fit]/Parent {parent.number} 0 R"
                self._objects.add(own + links + _family(entry), entry.number)
        return root.number


def _family(entry: _Entry) -> str:
    if not entry.children:
        return ""
    return f"/First {entry.children[0].number} 0 R/Last {entry.children[-1].number} 0 R/Count {entry.descendants}"
