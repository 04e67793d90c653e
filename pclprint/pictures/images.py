"""JPEG and PNG, read by Pillow."""

from collections.abc import Iterator
from functools import partial

from PIL import ExifTags, Image, ImageOps, JpegImagePlugin, PngImagePlugin

from pclprint.errors import InputError
from pclprint.options.paper import DOTS_PER_INCH
from pclprint.pictures.document import Picture, PictureDocument, resized

# Cameras and screens state 72 or 96 dpi, or twice that, whatever the picture. Only a scan's resolution gives a size.
_SCAN_DPI = range(150, 4801)
_SIDEWAYS = (5, 6, 7, 8)  # EXIF orientations
_DAMAGE = (OSError, SyntaxError, ValueError, EOFError)


class ImageDocument(PictureDocument):
    def pictures(self) -> Iterator[Picture]:
        # Not through Image.open, whose own limit on size is a warning, and is set for the whole process.
        reader = PngImagePlugin.PngImageFile if self.format.name == "png" else JpegImagePlugin.JpegImageFile
        try:
            image = reader(self.files[0].path)
        except _DAMAGE:
            raise self._damaged() from None
        with image:
            self.check_dots(*image.size)
            try:
                is_sideways = image.getexif().get(ExifTags.Base.Orientation) in _SIDEWAYS
                dpi = [round(float(it)) for it in image.info.get("dpi", (0, 0))]
            except (*_DAMAGE, OverflowError):
                raise self._damaged() from None
            has_size = all(it in _SCAN_DPI for it in dpi)
            size = (
                [dots * DOTS_PER_INCH / it for dots, it in zip(image.size, dpi, strict=True)]
                if has_size
                else image.size
            )
            width, height = size[::-1] if is_sideways else size
            yield Picture(width, height, partial(self._drawn, image), has_size)

    def _drawn(self, image: Image.Image, width: int, height: int) -> Image.Image:
        try:
            image.draft("L", (max(width, height),) * 2)
            ImageOps.exif_transpose(image, in_place=True)
            return resized(_greys(image), width, height)
        except _DAMAGE:
            raise self._damaged() from None

    def _damaged(self) -> InputError:
        return InputError(f"this {self.format.title} is damaged or cut off", self.name)


def _greys(image: Image.Image) -> Image.Image:
    """What is transparent is paper."""
    if image.mode.startswith("I"):  # 16 bits, which `convert` would clip
        return image.convert("I").point(lambda level: level / 257).convert("L")
    if image.has_transparency_data:
        greys, alpha = image.convert("RGBA").convert("LA").split()
        return Image.composite(greys, Image.new("L", image.size, "white"), alpha)
    return image.convert("L")
