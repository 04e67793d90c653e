"""A virtual printer's folder after a job has broken off. Unlike a real printer's tray, it can be looked into."""

import os
from contextlib import suppress
from pathlib import Path

from pclprint.spool.folders import remove, sync_all

_PNG_END = b"IEND\xaeB`\x82"


def salvage(folder: Path) -> int:
    """Count the pages that are whole, and give them the PDF that was cut short. It runs in a worker."""
    pages: list[Path] = []
    while _is_whole(page := folder / f"page-{len(pages) + 1:03}.png"):
        pages.append(page)
    if not os.access(folder, os.W_OK):
        return len(pages)
    drafts = list(folder.glob(".*.pdf.part"))
    pdfs = {*folder.glob("[!.]*.pdf"), *(folder / draft.stem.removeprefix(".") for draft in drafts)}
    if pages and len(pdfs) == 1:
        _write_pdf(pages, pdfs.pop())
    for draft in folder.glob(".*.part"):
        remove(draft)
    sync_all(folder)
    with suppress(OSError):
        folder.rmdir()  # only if nothing came out
    return len(pages)


def _is_whole(page: Path) -> bool:
    try:
        return page.read_bytes().endswith(_PNG_END)  # a power cut can leave a name without its contents
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError, PermissionError):
        return False


def _write_pdf(pages: list[Path], target: Path) -> None:
    from PIL import Image

    from pclprint.virtual.output import PdfWriter

    draft = target.with_name(f".{target.name}.part")
    with draft.open("wb") as file, PdfWriter(file) as writer:
        for page in pages:
            with Image.open(page) as image:
                writer.add_page(image)
    draft.replace(target)
