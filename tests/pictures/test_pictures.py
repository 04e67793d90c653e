"""PDF, raster and picture files, made by other programs where one will."""

import random
import subprocess
import warnings

import pytest
from PIL import Image, ImageChops, ImageDraw, ImageOps

from pclprint import InputError, JobOptions, LimitError, PclprintWarning, convert, render, to_pcl
from pclprint.pictures.halftone import halftoned
from tests.pcl.printing import same_dots
from tests.support import ROOT, damaged, program

LINES = 40
STAVES = f"""%!PS
<< /PageSize [612 792] >> setpagedevice
0 1 {LINES - 1} {{ dup 4.83 mul 500 add exch 2 mod 0 eq
  {{ 72 exch moveto 200 0 rlineto 0.05 setlinewidth stroke }} {{ 72 exch 200 0.1 rectfill }} ifelse }} for
0.5 setgray 300 100 144 144 rectfill showpage
0 setgray 72 72 72 144 rectfill showpage
"""


def ghostscript(path, device, *arguments, text=STAVES):
    command = [program("gs"), "-q", "-dBATCH", "-dNOPAUSE", f"-sDEVICE={device}", f"-sOutputFile={path}"]
    subprocess.run([*command, *arguments, "-"], input=text.encode(), check=True, capture_output=True)
    return path


def printed(path, **options):
    return render(to_pcl(path, options=JobOptions(**options)))


def ink_box(page):
    return ImageOps.invert(page.convert("L")).getbbox()


def ink_share(page, box):
    return page.crop(box).histogram()[0] / (box[2] - box[0]) / (box[3] - box[1])


def near(box, expected):
    return all(abs(one - other) <= 2 for one, other in zip(box, expected, strict=True))


@pytest.mark.parametrize(
    ("device", "arguments"),
    [
        ("pdfwrite", ()),
        ("pwgraster", ("-r300", "-dcupsColorSpace=18", "-dcupsBitsPerColor=8")),
        ("pwgraster", ("-r600", "-dcupsColorSpace=3", "-dcupsBitsPerColor=1")),
        ("pwgraster", ("-r300", "-dcupsColorSpace=19", "-dcupsBitsPerColor=8")),
        ("appleraster", ("-r600", "-dcupsColorSpace=18", "-dcupsBitsPerColor=8")),
    ],
)
def test_hairlines_survive_whole_and_greys_are_halftoned(device, arguments, tmp_path):
    first, second = printed(ghostscript(tmp_path / "file", device, *arguments))
    rows = [ink_share(first, (320, y, 1100, y + 1)) for y in range(300, 1300)]
    assert set(rows) == {0, 1}
    assert "".join(f"{row:.0f}" for row in rows).count("01") == LINES
    assert 0.35 < ink_share(first, (1300, 2350, 1800, 2850)) < 0.7
    assert near(ink_box(second), (300, 2400, 600, 3000))


@pytest.mark.parametrize("grey", [0, 60, 128, 200, 235, 255])
def test_a_tint_keeps_its_weight(grey):
    dots = Image.frombytes("1", (64, 600), halftoned(Image.new("L", (64, 600), grey)))
    assert dots.histogram()[255] / (64 * 600) == pytest.approx(1 - grey / 255, abs=0.06)


@pytest.mark.parametrize(("ending", "tolerance"), [("png", 0), ("pdf", 0.001)])
def test_our_own_pages_come_back_as_they_were(ending, tolerance, tmp_path):
    source = ROOT / "examples/greensleeves.mpg"
    (path,) = convert(source, tmp_path / f"page.{ending}")
    (again,), (first,) = printed(path), printed(source)
    assert ImageChops.logical_xor(again, first).histogram()[255] <= tolerance * first.histogram()[0]


@pytest.fixture
def block(tmp_path):
    """A PDF of this size in points, inked in its lower left quarter from an inch in."""

    def made(width, height):
        ink = f"72 72 {width / 2 - 72} {height / 2 - 72} rectfill"
        text = f"<< /PageSize [{width} {height}] >> setpagedevice {ink} showpage"
        return ghostscript(tmp_path / "block.pdf", "pdfwrite", text=text)

    return made


def test_a_smaller_page_is_centred_and_fit_enlarges_it(block):
    path = block(306, 396)
    assert near(ink_box(*printed(path)), (937, 1650, 1275, 2175))
    assert near(ink_box(*printed(path, fit=True)), (627, 1650, 1275, 2658))


def test_a_larger_page_is_reduced_and_the_user_is_told(block):
    with pytest.warns(PclprintWarning, match="reduced to 50%"):
        (page,) = printed(block(1224, 1584))
    assert near(ink_box(page), (150, 1650, 1275, 3150))


def test_a_wide_page_is_turned_as_landscape_would_be(block):
    path = block(792, 612)
    (page,), (asked,) = printed(path), printed(path, orientation="landscape")
    assert near(ink_box(page), (1275, 1650, 2250, 3000))
    assert same_dots(page, asked)


def test_a_booklet_of_a_pdf_needs_no_warning(tmp_path):
    with warnings.catch_warnings(action="error"):
        outside, inside = printed(ghostscript(tmp_path / "file", "pdfwrite"), booklet=True)
    assert ink_box(outside)[3] < 1650 < ink_box(inside)[1]


@pytest.mark.parametrize("mode", ["RGBA", "LA", "P", "I;16", "CMYK"])
def test_a_picture_without_a_size_fills_the_paper(mode, tmp_path):
    image = Image.new("RGBA", (200, 200), (0, 0, 0, 0) if "A" in mode else "white")
    ImageDraw.Draw(image).rectangle((0, 0, 99, 199), "black")
    image = (
        image.convert("L").convert("I").point(lambda it: it * 257).convert(mode)
        if mode == "I;16"
        else image.convert(mode)
    )
    image.save(tmp_path / "picture", "JPEG" if mode == "CMYK" else "PNG", quality=100)
    (page,) = printed(tmp_path / "picture")
    assert (ink_share(page, (60, 450, 1240, 2850)), ink_share(page, (1310, 0, 2550, 3300))) == (1, 0)


def test_a_photograph_is_turned_as_its_camera_says(tmp_path):
    image, exif = Image.new("L", (400, 300), "white"), Image.Exif()
    ImageDraw.Draw(image).rectangle((0, 0, 39, 299), "black")
    exif[0x0112] = 6  # its left edge is the top
    image.save(tmp_path / "photo.jpg", exif=exif, quality=100)
    assert ink_box(*printed(tmp_path / "photo.jpg"))[3] < 420


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("-sOwnerPassword=a", "-sUserPassword=b"), "encrypted; open it with its password"),
        (("-sOwnerPassword=a", "-dPermissions=-64"), "does not permit printing"),
    ],
)
def test_an_encrypted_pdf_is_refused(arguments, words, tmp_path):
    with pytest.raises(InputError, match=words):
        to_pcl(ghostscript(tmp_path / "file", "pdfwrite", *arguments))


@pytest.mark.parametrize("device", ["pdfwrite", "pwgraster", "appleraster", "pnggray", "jpeggray"])
@pytest.mark.filterwarnings("ignore::pclprint.PclprintWarning")
def test_a_damaged_file_is_refused_or_prints_and_never_crashes(device, tmp_path):
    arguments = ("-r36", "-dcupsColorSpace=18", "-dcupsBitsPerColor=8")
    path = ghostscript(tmp_path / "file", device, *arguments, text=STAVES.partition("showpage")[0] + "showpage")
    whole, rng = path.read_bytes(), random.Random(1)
    path.write_bytes(whole[: len(whole) * 2 // 3])
    with pytest.raises(InputError, match="cut off"):
        to_pcl(path)
    for _ in range(10):
        path.write_bytes(damaged(whole, rng))
        try:
            to_pcl(path, options=JobOptions(media="3x3in"))
        except InputError:
            continue


def test_an_oversized_picture_is_refused_before_it_is_read(tmp_path):
    (tmp_path / "huge").write_bytes(
        b"UNIRAST\0\0\0\0\1\x08" + bytes(11) + (60_000).to_bytes(4) * 2 + b"\0\0\1\x2c" + bytes(8)
    )
    with pytest.raises(LimitError, match="60000 by 60000"):
        to_pcl(tmp_path / "huge")
