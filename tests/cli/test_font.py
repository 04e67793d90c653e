import pytest

from pclprint import render
from pclprint.fonts import music_glyph
from pclprint.sheet import Sheet, Stamp
from tests.pcl.printing import ghostpcl, same_dots
from tests.support import paint, run

LOGICAL_LEFT = 75


@pytest.mark.parametrize("printer", [lambda job, folder: render(job), ghostpcl], ids=["virtual", "ghostpcl"])
def test_another_program_can_print_with_the_font(printer, tmp_path):
    run("font", "--notesize", 21, cwd=tmp_path, check=True)
    job = b"\x1bE\x1b&l2a0E\x1b*c7D" + (tmp_path / "music-21.sfp").read_bytes() + b"\x1b(7X"
    stamps = []
    for index, (glyph, code) in enumerate([(33, 33), (43, 43), (254, 254), (1001, 128), (1020, 147)], 1):
        job += b"\x1b*p%dx500Y%c" % (200 * index, code)
        stamps.append(Stamp(LOGICAL_LEFT + 200 * index, 500, music_glyph(glyph, 21)))
    (page,) = printer(job + b"\f\x1bE", tmp_path)
    assert same_dots(page, paint(Sheet(stamps, [])))
