"""A virtual printer's folder after a crash. Unlike a real printer's tray, it can be looked into."""

from contextlib import suppress
from pathlib import Path

from pclprint.spool.folders import remove, sync_all

_PNG_END = b"IEND\xaeB`\x82"


def salvage(folder: Path) -> int:
    """Count the pages that are whole, and give them the PDF that the crash cut short. It runs in a worker."""
    pages: list[Path] = []
    while _is_whole(page := folder / f"page-{len(pages) + 1:03}.png"):
        pages.append(page)
    with suppress(OSError):  # the count is what matters
        for partial in folder.glob(".*.part"):
            if pages and partial.suffixes[-2:] == [".pdf", ".part"]:
                _write_pdf(pages, partial)
                partial.replace(folder / partial.stem.removeprefix("."))
            remove(partial)
        sync_all(folder)
        if not pages:
            folder.rmdir()
    return len(pages)


def _is_whole(page: Path) -> bool:
    try:
        return page.read_bytes().endswith(_PNG_END)  # a power cut can leave a name without its contents
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError, PermissionError):
        return False


def _write_pdf(pages: list[Path], target: Path) -> None:
    from PIL import Image

    from pclprint.virtual.output import PdfWriter

    with target.open("wb") as file, PdfWriter(file) as writer:
        for page in pages:
            with Image.open(page) as image:
                writer.add_page(image)
