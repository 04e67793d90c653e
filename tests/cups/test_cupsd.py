"""The installed files in a real cupsd."""

import re
from contextlib import ExitStack
from io import BytesIO

import pytest
from PIL import Image

from pclprint.virtual.emulator import Emulator
from tests.cups.scheduler import scheduler
from tests.server.desktop import bar_inches, document
from tests.server.harness import DEADLINE, dots, expected_pages, page_file, wait_for
from tests.server.processes import daemon
from tests.server.scores import SCORES
from tests.support import corpus_path

A4 = (2480, 3507)
CLASS_JOBS = 20


@pytest.fixture(scope="module")
def cups():
    with scheduler() as cups:
        yield cups


@pytest.fixture
def printer(cups, tmp_path):
    """The emulator, behind a queue called music that has our PPD."""
    with Emulator(tmp_path / "printed") as emulator:
        cups.add_queue("music", emulator.uri, "-P", cups.ppd, "-o", "PageSize=Letter")
        yield emulator
        cups.run("lpadmin", "-x", "music")
    print(cups.log)  # shown if the test failed


@pytest.fixture
def study(tmp_path):
    (tmp_path / "study.mpg").write_bytes(page_file(3))
    return tmp_path / "study.mpg"


def printed(printer):
    printer.wait_until_idle()
    assert [job.problems for job in printer.jobs if job.problems or job.cut_short] == []
    return [dots(page.read_bytes()) for page in printer.pages]


@pytest.mark.parametrize("name", SCORES)
def test_every_format_prints_dot_for_dot(cups, printer, tmp_path, name):
    (tmp_path / name).write_bytes(SCORES[name][1])
    cups.print("music", tmp_path / name)
    assert printed(printer) == expected_pages(tmp_path / name)
    assert [job.name for job in printer.jobs] == [name]
    assert re.findall(r"File of type (\S+)", cups.log)[-1] == SCORES[name][0]


def test_a_published_page_file_prints_dot_for_dot(cups, printer):
    path = corpus_path("pages/bach-bwv277-size18.mpg")
    cups.print("music", path)
    assert printed(printer) == expected_pages(path)


def test_copies_pages_and_paper_are_applied_once(cups, printer, study):
    cups.print("music", study, "-n", 2, "-P", "2-", "-o", "media=A4", "-t", 'Étude "1"')
    assert printed(printer) == expected_pages(study, A4)[1:] * 2
    assert [job.name for job in printer.jobs] == ["Etude _1_"]


def test_a_pdf_obeys_each_option_once_and_what_is_ignored_is_shown(cups, printer, tmp_path):
    pdf = document(tmp_path / "bars.pdf", paper="a4", pages=4)
    cups.print("music", pdf, "-n", 2, "-q", 70, "-o", "page-set=even outputorder=reverse media=A4,Plain")
    assert "is ignored" not in cups.log
    cups.print("music", pdf, "-P", 1, "-o", "PageRegion=Legal", "-o", "page-border=double")
    printer.wait_until_idle()
    pages = [Image.open(BytesIO(page.read_bytes())) for page in printer.pages]
    assert [(bar_inches(page), page.height) for page in pages] == [*[(4, 3507), (2, 3507)] * 2, (1, 4200)]
    assert "page-border is ignored" in cups.run("lpstat", "-l", "-W", "all", "-o", "music")


def test_the_queues_own_choices_hold_unless_the_job_makes_others(cups, printer, study):
    cups.run("lpadmin", "-p", "music", "-o", "PageSize=A4")
    cups.print("music", study, "-P", 1)
    cups.print("music", study, "-P", 1, "-o", "media=Letter")
    assert printed(printer) == [expected_pages(study, A4)[0], expected_pages(study)[0]]


def test_no_page_of_a_bad_file_prints_and_the_next_job_does(cups, printer, study, tmp_path):
    (tmp_path / "bad.mpg").write_bytes(page_file(2) + page_file().replace(b"K 0 0 33", b"K zero 0 33"))
    cups.run("lp", "-d", "music", tmp_path / "bad.mpg")
    cups.print("music", study)
    assert printed(printer) == expected_pages(study)
    assert "bad.mpg:30:" in cups.run("lpstat", "-l", "-W", "all", "-o", "music")


def test_a_driverless_queue_prints_a_pdf_through_us(tmp_path):
    pdf = document(tmp_path / "bars.pdf", pages=4)
    with (
        scheduler(ours=False) as cups,
        Emulator(tmp_path / "printed") as printer,
        daemon(tmp_path / "host", {"desk": {"device": printer.uri}}) as host,
    ):
        cups.add_queue("plain", f"ipp://{host.host}", "-m", "everywhere", path="/ipp/print/desk")
        ppd = cups.folder / "etc/ppd/plain.ppd"  # the scheduler may make it in the background
        offered = wait_for(lambda: ppd.exists() and ppd.read_text())
        for line in ("*DefaultPageSize: Letter", "*PageSize A3", "*InputSlot Manual", "*Duplex DuplexTumble"):
            assert line in offered
        cups.print("plain", pdf)
        cups.print("plain", pdf, "-n", 2, "-P", "2-4", "-o", "outputorder=reverse")
        cups.print("plain", pdf, "-o", "number-up=2", "-o", "media=A4", "-o", "sides=two-sided-long-edge")
        jobs = [host.wait_for_state(number, "completed") for number in (1, 2, 3)]
        print(cups.log, host.log.read_text())
        printer.wait_until_idle()
    pages = [Image.open(BytesIO(page.read_bytes())) for page in printer.pages]
    assert [bar_inches(page) for page in pages[:10]] == [1, 2, 3, 4, 4, 3, 2, 4, 3, 2]
    assert [page.size for page in pages[10:]] == [A4] * 2
    assert [(job["options"]["sides"], job["warnings"]) for job in jobs] == [
        *[("one-sided", [])] * 2,
        ("two-sided-long-edge", []),
    ]


def test_a_class_of_two_daemons_prints_each_job_once_though_one_is_stopped_half_way(cups, tmp_path):
    for number in range(CLASS_JOBS):
        (tmp_path / f"{number}.mpg").write_bytes(page_file(title=f"Piece {number}"))
    with Emulator(tmp_path / "east") as east, Emulator(tmp_path / "west") as west, ExitStack() as running:
        west_site = tmp_path / "west-host", {"desk": {"device": west.uri}}
        east_host = running.enter_context(daemon(tmp_path / "east-host", {"desk": {"device": east.uri}}))
        with daemon(*west_site) as west_host:
            for name, host in (("east", east_host), ("west", west_host)):
                cups.add_queue(name, f"ipp://{host.host}", path="/ipp/print/desk")
                cups.run("lpadmin", "-p", name, "-c", "pool")
            cups.run("lpadmin", "-p", "pool", "-E")
            for number in range(CLASS_JOBS):
                cups.run("lp", "-d", "pool", "-o", "media=A4", tmp_path / f"{number}.mpg")
            wait_for(lambda: west.pages and len(east.pages + west.pages) >= CLASS_JOBS // 2, 4 * DEADLINE)
        alone = len(east.pages)
        wait_for(lambda: len(east.pages) > alone)
        west_host = running.enter_context(daemon(*west_site, http=west_host.host))
        wait_for(lambda: not cups.run("lpstat", "-o", "pool"), 6 * DEADLINE)
        for host in (east_host, west_host):
            wait_for(lambda host=host: not host.get("/api/jobs?which=unfinished").json)
        print(cups.log, west_host.log.read_text())
        expected = [expected_pages(tmp_path / f"{number}.mpg", A4)[0] for number in range(CLASS_JOBS)]
        assert sorted(map(expected.index, printed(east) + printed(west))) == list(range(CLASS_JOBS))


@pytest.mark.parametrize("with_driver", [False, True])
def test_a_socket_queue_prints_to_the_raw_port(cups, study, tmp_path, with_driver):
    with (
        Emulator(tmp_path / "printed") as printer,
        daemon(tmp_path / "host", {"desk": {"device": printer.uri}}, allow_pcl=with_driver) as host,
    ):
        driver = ["-P", cups.ppd, "-o", "PageSize=Letter"] if with_driver else []
        cups.add_queue(f"port{with_driver}", "socket://{}:{}".format(*host.raw_address), *driver)
        cups.print(f"port{with_driver}", study)
        host.wait_for_state(1, "completed")
        assert (len(host.jobs()), printed(printer)) == (1, expected_pages(study))
