"""PDF, drawn by PDFium."""

import threading
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from typing import Any

import pypdfium2 as pdfium
from PIL import Image
from pypdfium2 import raw

from pclprint import limits
from pclprint.errors import Code, InputError, LimitError, Problem
from pclprint.options.paper import DOTS_PER_INCH
from pclprint.pictures.document import Picture, PictureDocument

_DOTS_PER_POINT = DOTS_PER_INCH / 72
_MAY_PRINT = 1 << 2  # among a document's permissions
_TAIL = 64 * 1024
_PAPER = 0xFFFFFFFF
_FLAGS = raw.FPDF_ANNOT | raw.FPDF_PRINTING | raw.FPDF_GRAYSCALE | raw.FPDF_RENDER_LIMITEDIMAGECACHE

_pdfium = threading.RLock()  # it must not be called by two threads at once


class PdfDocument(PictureDocument):
    def pictures(self) -> Iterator[Picture]:
        with _pdfium:
            pdf = self._opened()
        try:
            with _pdfium:
                count = self._checked(pdf)
            for index in range(count):
                with _pdfium:
                    width, height = self._size(pdf, index)
                yield Picture(width * _DOTS_PER_POINT, height * _DOTS_PER_POINT, partial(self._drawn, pdf, index))
        finally:
            with _pdfium:
                pdf.close()

    def _opened(self) -> Any:
        with self.files[0].path.open("rb") as file:
            file.seek(max(file.seek(0, 2) - _TAIL, 0))
            if b"%%EOF" not in file.read():  # PDFium would make what it could of the first part, and say nothing
                raise InputError("this PDF is cut off; copy or download it again", self.name)
        try:
            return pdfium.PdfDocument(self.files[0].path)
        except pdfium.PdfiumError as error:
            if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
                raise InputError(
                    "this PDF is encrypted; open it with its password, and print from there", self.name
                ) from None
            raise InputError("this PDF is damaged, or has no pages", self.name) from None

    def _checked(self, pdf: Any) -> int:
        """Returns the number of pages."""
        if not raw.FPDF_GetDocUserPermissions(pdf) & _MAY_PRINT:
            raise InputError("this PDF is encrypted, and its owner does not permit printing", self.name)
        if len(pdf) > limits.PAGES:
            raise LimitError(f"more than the limit of {limits.PAGES} pages", self.name)
        if not raw.FPDF_DocumentHasValidCrossReferenceTable(pdf):
            self.warn(Problem(Code.SLIP, "this PDF's index is damaged and was rebuilt; check the pages", self.name))
        pdf.init_forms()
        return len(pdf)

    def _size(self, pdf: Any, index: int) -> tuple[float, float]:
        try:
            width, height = pdf.get_page_size(index)
        except pdfium.PdfiumError:
            width = height = 0
        if not (width > 0 and height > 0):
            raise InputError(f"this PDF is damaged: page {index + 1} cannot be read", self.name)
        return width, height

    def _drawn(self, pdf: Any, index: int, width: int, height: int) -> Image.Image:
        """`PdfPage.render` rounds its size up, which would stretch a scan by a dot and blur every line of it."""
        with _pdfium:
            try:
                page = pdf[index]
            except pdfium.PdfiumError:
                raise InputError(f"this PDF is damaged: page {index + 1} cannot be read", self.name) from None
            with closing(page), closing(pdfium.PdfBitmap.new_native(width, height, raw.FPDFBitmap_Gray)) as bitmap:
                raw.FPDFBitmap_FillRect(bitmap, 0, 0, width, height, _PAPER)
                raw.FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, _FLAGS)
                if pdf.formenv:
                    raw.FPDF_FFLDraw(pdf.formenv, bitmap, page, 0, 0, width, height, 0, _FLAGS)
                greys: Image.Image = bitmap.to_pil().copy()
                return greys
