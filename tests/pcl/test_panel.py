"""A reset restores the panel's settings, so a job must state whatever it relies on."""

import pytest

from pclprint import JobOptions, render, to_pcl
from pclprint.virtual import PrintedPage
from pclprint.virtual.interpreter import Interpreter
from pclprint.virtual.settings import PanelSettings
from tests.pcl.printing import ghostpcl, same_dots
from tests.support import ROOT

# Each with the PCL or PJL that has the same effect, since GhostPCL has no panel.
PANELS = [
    *[({"line_termination": mode}, b"\x1b&k%dG" % mode, b"") for mode in (1, 2, 3)],
    ({"wrap": True}, b"\x1b&s0C", b""),
    ({"left_margin": 10}, b"\x1b&a10L", b""),
    ({"wide_a4": True}, b"", b"@PJL DEFAULT WIDEA4=YES\r\n@PJL SET WIDEA4=YES\r\n"),
    ({"form_lines": 20}, b"", b"@PJL SET FORMLINES=20\r\n"),
    ({"landscape": True}, b"", b"@PJL SET ORIENTATION=LANDSCAPE\r\n"),
]


@pytest.fixture(scope="module")
def job():
    return to_pcl(ROOT / "examples/greensleeves.mpg", options=JobOptions(media="a4"))


@pytest.mark.parametrize("panel", [panel for panel, _, _ in PANELS], ids=str)
def test_the_virtual_printer_prints_the_same_dots(panel, job):
    printer = Interpreter("pcl5", panel=PanelSettings(**panel))
    (page,) = [event for event in (*printer.feed(job), *printer.finish()) if isinstance(event, PrintedPage)]
    assert page.dots == render(job)[0].tobytes()


@pytest.mark.parametrize(("panel", "pcl", "pjl"), PANELS, ids=[str(panel) for panel, _, _ in PANELS])
def test_ghostpcl_prints_the_same_dots(panel, pcl, pjl, job, tmp_path):
    changed = job.replace(b"\x1bE", b"\x1bE" + pcl, 1).replace(b"@PJL SET", pjl + b"@PJL SET", 1)
    assert changed != job
    assert same_dots(*ghostpcl(changed, tmp_path), *render(job))
