"""Jobs made here by Debian's drivers pass strict mode, and print what was asked for."""

import io
import subprocess

import pytest
from PIL import Image, ImageOps

from pclprint import PclError, render
from tests.pcl.printing import same_dots
from tests.support import program
from tests.virtual.jobs import assert_as_in_ghostpcl, ink

DOCUMENT = b"""%!PS
<< /PageSize [612 792] >> setpagedevice
/Times-Roman 14 selectfont 72 700 moveto (A page with grey and a hairline.) show
0.5 setgray 72 500 200 100 rectfill 0 setgray 0 setlinewidth 72 450 moveto 500 470 lineto stroke showpage
72 144 450 300 rectfill showpage
"""
LAST_PAGE_DOTS = 1875 * 1250


def output(name, *arguments, feed=b""):
    return subprocess.run([program(name), *map(str, arguments)], input=feed, capture_output=True, check=True).stdout


def ghostscript(device, *options):
    return lambda folder: output("gs", "-q", f"-sDEVICE={device}", *options, "-o", "-", "-", feed=DOCUMENT)


def cups(ppd):
    def make(folder):
        (folder / "printer.ppd").write_bytes(ppd(folder))
        (folder / "document.pdf").write_bytes(ghostscript("pdfwrite")(folder))
        settings = ["-m", "printer/pcl", "-o", "PageSize=Letter"]
        return output("cupsfilter", "-e", "-p", folder / "printer.ppd", *settings, folder / "document.pdf")

    return make


def compiled(drivers, name):
    def ppd(folder):
        output("ppdc", "-d", folder / "ppd", f"/usr/share/cups/drv/{drivers}.drv")
        return (folder / "ppd" / f"{name}.ppd").read_bytes()

    return ppd


def gutenprint(folder):
    return output("/usr/lib/cups/driver/gutenprint.5.3", "cat", "gutenprint.5.3://pcl-g_5e/expert")


def hplip(folder):
    program("/usr/lib/cups/filter/hpcups")
    return compiled("hpcups", "hp-laserjet_6p")(folder)


DRIVERS = {
    "gs laserjet": (ghostscript("laserjet"), 300),
    "gs deskjet": (ghostscript("deskjet"), 300),
    "gs cdjmono": (ghostscript("cdjmono"), 300),
    "gs ljet3": (ghostscript("ljet3"), 300),
    "gs ljet4 duplex": (ghostscript("ljet4d", "-r300", "-dDuplex"), 300),
    "gs ljet4 600": (ghostscript("ljet4pjl"), 600),
    "cups rastertohp": (cups(compiled("sample", "laserjet")), 300),
    "gutenprint": (cups(gutenprint), 300),
    "hplip": (cups(hplip), 600),
}


@pytest.fixture(scope="module", params=DRIVERS)
def driven(request, tmp_path_factory):
    make, resolution = DRIVERS[request.param]
    return make(tmp_path_factory.mktemp("driver")), resolution


def inked(page):
    return page.crop(ImageOps.invert(page).getbbox())


def test_a_drivers_job_passes_strict_mode(driven):
    _, last = render(driven[0])
    assert ink(last) == pytest.approx(LAST_PAGE_DOTS, rel=0.005)


def test_ghostpcl_prints_the_same(driven, tmp_path):
    assert_as_in_ghostpcl(driven[0], tmp_path, driven[1])


def test_ghostscripts_job_has_the_dots_of_its_own_picture():
    picture = Image.open(io.BytesIO(ghostscript("pbmraw", "-r600", "-dFirstPage=2")(None)))
    assert same_dots(inked(render(ghostscript("ljet4")(None), resolution=600)[1]), inked(picture))


def test_groffs_words_stand_on_the_lines_and_pages_of_its_source():
    source = b".nf\n.sp 5\nAn \\fBoffice\\fP for \\fIfluffy\\fP AVATAR caf\\('es\n"
    source += b".fam C\nsecond line\n.bp\n.sp 5\n.fam U\nlast\n"
    printed = render(output("groff", "-Tlj4", feed=source))
    assert [page.info["text"] for page in printed] == ["An office for fluffy AVATAR cafés\nsecond line", "last"]


def test_groffs_drawing_is_one_fault_that_can_be_allowed():
    job = output("groff", "-Tlj4", feed=b".sp 5\nruled \\D'l 1i 0' \\D'c 1i'\n")
    with pytest.raises(PclError, match="HP-GL/2") as raised:
        render(job)
    assert len(raised.value.faults) == 1
    assert render(job, allow="other-language")[0].info["text"] == "ruled"
