"""The filters, run as CUPS runs them."""

import os
import re
import subprocess

import pytest

from pclprint.cups import install
from pclprint.cups.filter import parse_options
from pclprint.errors import OptionError, ignore
from pclprint.job.preview import printed_pages
from pclprint.options import JobOptions
from pclprint.pcl import pjl
from tests.server.harness import MIDI, PCL, expected_pages, page_file


@pytest.fixture
def run_filter(tmp_path):
    for file in install.files(install.Folders(tmp_path, tmp_path, tmp_path)):
        install.write(file)
    (tmp_path / "tmp").mkdir()

    def run(data, options="", *, name="pclprint", title="Study", copies=1, piped=False):
        (tmp_path / "d00001-001").write_bytes(data)
        command = [
            tmp_path / name,
            "1",
            "library",
            title,
            str(copies),
            options,
            *[tmp_path / "d00001-001"] * (not piped),
        ]
        environment = os.environ | {"PPD": str(tmp_path / "pclprint.ppd"), "TMPDIR": str(tmp_path / "tmp")}
        finished = subprocess.run(command, input=data if piped else b"", capture_output=True, env=environment)
        assert not list((tmp_path / "tmp").iterdir())
        return finished.returncode, finished.stdout, finished.stderr.decode().splitlines()

    return run


def pages_in(pcl):
    return [page.image.convert("1").tobytes() for page in printed_pages([pcl], JobOptions(), "job", ignore)]


@pytest.mark.parametrize(("piped", "copies"), [(False, 3), (True, 1)])
def test_copies_are_made_only_when_given_a_file(run_filter, tmp_path, piped, copies):
    status, pcl, messages = run_filter(page_file(2), copies=3, piped=piped)
    assert (status, messages) == (0, [f"PAGE: total {2 * copies}"])
    assert pages_in(pcl) == expected_pages(tmp_path / "d00001-001") * copies


def test_a_printer_without_pjl_is_sent_none(run_filter):
    assert run_filter(page_file())[1].startswith(pjl.job_header("Study"))
    assert b"@PJL" not in run_filter(page_file(), "Profile=laserjet2")[1]


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (page_file() + page_file().replace(b"K 0 0 33", b"K zero 0 33"), "", "Study:18:"),
        (MIDI, "", "MIDI"),
        (PCL, "", "PCL"),
        (b"", "", "empty"),
        (page_file(), "notesize=huge", "notesize must be"),
    ],
)
def test_a_bad_job_writes_nothing_and_says_why(run_filter, data, options, cause):
    status, pcl, (message,) = run_filter(data, options)
    assert (status, pcl, message.startswith("ERROR: "), cause in message) == (1, b"", True, True)


def test_a_title_gives_no_command_to_cups_or_the_printer(run_filter):
    title = 'x"\r\n@PJL RESET\nSTATE: +paused'
    assert [line[:6] for line in run_filter(MIDI, title=title)[2]] == ["ERROR:"]
    assert b"\n@PJL RESET" not in run_filter(page_file(), title=title)[1]


def test_the_pdf_filter_leaves_pages_and_sides_to_the_next(run_filter):
    options = "page-ranges=1 sides=two-sided-long-edge PageSize=A4 InputSlot=Tray9"
    status, pdf, _ = run_filter(page_file(3), options, name="pclprint-pdf")
    assert (status, pdf[:5], len(re.findall(rb"/MediaBox \[0 0 595", pdf))) == (0, b"%PDF-", 3)


@pytest.mark.parametrize(
    ("text", "pairs"),
    [
        ("", []),
        ("job-priority=9 nocollate booklet nostaple", [("collate", "false"), ("booklet", "true")]),
        (r"part=Violino\ I group='parts'", [("part", "Violino I"), ("group", "parts")]),
        ("PageSize=A4 media=letter", [("media", "letter"), ("PageSize", "A4")]),
        (
            "media-col={media-size={x-dimension=1 y-dimension=2} media-source=x} copies=2",
            [
                ("media-col", {"media-size": {"x-dimension": "1", "y-dimension": "2"}, "media-source": "x"}),
                ("copies", "2"),
            ],
        ),
        (r"document-name-supplied=a\ copies=9\ #1\'s", [("document-name-supplied", "a copies=9 #1's")]),
    ],
)
def test_options_are_read_as_cups_writes_them(text, pairs):
    assert parse_options(text) == pairs


def test_unreadable_options_are_an_error_of_ours():
    with pytest.raises(OptionError):
        parse_options("part='Viola")


def test_the_filter_honours_options_and_warns_of_the_rest(run_filter, tmp_path):
    options = "page-set=odd outputorder=reverse media=A4,Plain InputSlot=Attic finishings=4 job-priority=9"
    status, pcl, (warning, _) = run_filter(page_file(3), options)
    first, _, third = expected_pages(tmp_path / "d00001-001", (2480, 3507))
    assert (status, pages_in(pcl)) == (0, [third, first])
    assert re.fullmatch(r"WARNING: finishings is ignored: .*\. InputSlot is ignored: .*", warning)


def test_the_pdf_filter_warns_of_what_only_our_driver_can_do(run_filter):
    messages = run_filter(page_file(), "offset-x=9", name="pclprint-pdf")[2]
    assert messages == ["WARNING: offset-x is ignored: it needs a queue with pclprint's PPD"]
