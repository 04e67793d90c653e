"""The table of Liberation Serif's measures, against the font in Verovio's wheel."""

from io import BytesIO

import pytest
from fontTools.ttLib import TTFont
from PIL import ImageFont

from pclprint.fonts import faces

EM = 256


@pytest.mark.parametrize("face", faces.FACES)
def test_the_table_has_the_fonts_characters_advances_and_ink_boxes(face):
    tables = TTFont(BytesIO(faces.font_file(face)))
    assert faces.widths(face) == {chr(code): tables["hmtx"][name][0] for code, name in tables.getBestCmap().items()}
    font = ImageFont.truetype(BytesIO(faces.font_file(face)), EM, layout_engine=ImageFont.Layout.BASIC)
    for character in faces.widths(face):
        mask, (x, y) = font.getmask2(character, anchor="ls")
        left, top, right, bottom = mask.getbbox() or (0, 0, 0, 0)
        measured = [edge / EM for edge in (x + left, y + top, x + right, y + bottom)]
        assert faces.ink(face, character) == pytest.approx(measured, abs=1.5 / EM)


@pytest.mark.parametrize("character", "aQ8é")
def test_an_outline_has_the_ink_box_of_its_letter(character):
    points = [point for contour in faces.outline("italic", character) for point in contour]
    xs, ys = zip(*points, strict=True)
    assert (min(xs), min(ys), max(xs), max(ys)) == pytest.approx(faces.ink("italic", character), abs=0.01)
