"""No option is dropped in silence: by the daemon as `lp` words them, or by the filter as CUPS does."""

import subprocess
from io import BytesIO

import pytest
from PIL import Image

import pclprint
from pclprint.cups.filter import parse_options
from pclprint.cups.ticket import read_ticket
from pclprint.ipp.codes import Operation
from pclprint.options import OPTIONS, JobOptions
from tests.server.desktop import bar_inches, document
from tests.server.processes import cups_program
from tests.server.scores import duet
from tests.support import program

HONOURED = {
    "page-set=odd outputorder=reverse": {"page_set": "odd", "output_order": "reverse"},
    "number-up=4 orientation-requested=4": {"number_up": 4, "orientation": "landscape"},
    "landscape fit-to-page collate=false": {"orientation": "landscape", "fit": True, "collate": False},
    "multiple-document-handling=separate-documents-uncollated-copies": {"collate": False},
    "media=A4,Plain": {"media": "a4"},
    "media=Legal,Manual": {"media": "legal", "tray": "manual"},
    "PageRegion=A3 InputSlot=Tray2": {"media": "a3", "tray": "2"},
    "media-col={media-size={x-dimension=21000 y-dimension=29700} media-source=main}": {"media": "a4", "tray": "main"},
    "media=Custom.240x320mm": {"media": "240x320mm"},
    "media=9x12in print-quality=5": {"media": "9x12in", "resolution": 600},
    "Duplex=DuplexTumble Resolution=600dpi": {"sides": "two-sided-short-edge", "resolution": 600},
    "set='score=1,violin 1=4' booklet transpose=-m3": {
        "set": "score=1,violin 1=4",
        "booklet": True,
        "transpose": "-m3",
    },
    "manual-duplex=true page-turns=false fit": {"manual_duplex": True, "page_turns": False, "fit": True},
}
WARNED = [
    "media=Foolscap",
    "media=A4,Transparency",
    "InputSlot=Attic",
    "media-source=tray-6",
    "number-up=3",
    "orientation-requested=5",
    "finishings=4",
    "page-border=single",
    "job-sheets=standard",
    "print-color-mode=color",
]


@pytest.mark.parametrize(("text", "chosen"), HONOURED.items())
def test_what_can_be_honoured_is(client, queue, study, text, chosen):
    cups_program(client.host, "lp", "-o", text, study)
    assert (queue.job(1).options, queue.job(1).warnings) == (JobOptions(**chosen), ())
    assert read_ticket(JobOptions(), parse_options(text)) == (chosen, {})


def test_what_cannot_is_a_warning_that_lpstat_shows(client, queue, study):
    for number, text in enumerate(WARNED, 1):
        cups_program(client.host, "lp", "-o", text, study)
        (warning,) = queue.job(number).warnings
        assert warning.startswith(f"{text.partition('=')[0]} is ignored: ")
        assert warning in cups_program(client.host, "lpstat", "-l", "-o")
        if not text.startswith("job-sheets"):  # which CUPS prints itself
            assert read_ticket(JobOptions(), parse_options(text)).warnings() == [warning]


def test_documents_that_were_to_be_separate_are_said_to_run_on(client, queue, study):
    options = "sides=two-sided-long-edge multiple-document-handling=separate-documents-collated-copies"
    for files in ([study], [study] * 3):
        cups_program(client.host, "lp", "-o", options, *files)
    assert [len(job.warnings) for job in queue.jobs()] == [0, 1]


def test_every_option_is_offered_and_comes_back_by_ipp(client):
    attributes = {name for group in client.ipp(Operation.GET_PRINTER_ATTRIBUTES).groups for name in group.attributes}
    assert {f"{option.ipp or option.flag}-supported" for option in OPTIONS.values()} <= attributes
    client.upload({"a": duet()}, set="all", booklet="true", transpose="M2", media="240x320mm")
    job = client.ipp(Operation.GET_JOB_ATTRIBUTES, {"job-id": 1})
    assert (job["set"], job["booklet"], job["transpose"]) == ("all", True, "M2")
    assert job["media"].endswith("_240x320mm")


def test_a_set_of_booklets_prints_and_previews_as_it_converts(live, printer, tmp_path):
    chosen = {"set": "score=1,oboe=2", "booklet": True, "transpose": "M2", "media": "240x320mm"}
    (tmp_path / "duet").write_bytes(duet())
    expected = [
        page.tobytes() for page in pclprint.render(pclprint.to_pcl(tmp_path / "duet", options=JobOptions(**chosen)))
    ]
    live.ipp(Operation.PRINT_JOB, {}, chosen, duet())
    live.upload({"duet": duet()}, **chosen)
    assert [live.wait_for_state(number, "completed")["warnings"] for number in (1, 2)] == [[], []]
    assert [Image.open(BytesIO(page.read_bytes())).tobytes() for page in printer.pages] == expected * 2
    assert live.get("/api/jobs/1/preview").json["pages"] == 6
    shown = Image.open(BytesIO(live.get("/api/jobs/1/pages/1.png").body))
    assert shown.width > shown.height


def test_a_preview_has_blank_backs_and_its_pdf_has_words(client):
    url = client.upload({"duet": duet()}, "/api/previews", set="all", sides="two-sided-long-edge").json["url"]
    pages = [Image.open(BytesIO(client.get(f"{url}/pages/{number}.png").body)) for number in range(1, 6)]
    assert [page.histogram()[0] > 0 for page in pages] == [True, False, True, False, True]
    text = subprocess.check_output([program("pdftotext"), "-", "-"], input=client.get(f"{url}/pdf").body)
    assert b"Oboe" in text


def test_a_pdf_obeys_the_options(live, printer, tmp_path):
    pdf = document(tmp_path / "bars.pdf", pages=5)
    cups_program(live.host, "lp", "-n", 2, "-o", "page-set=odd outputorder=reverse collate=false", pdf)
    live.wait_for_state(1, "completed")
    assert [bar_inches(Image.open(BytesIO(page.read_bytes()))) for page in printer.pages] == [5, 5, 3, 3, 1, 1]


def test_a_moved_jobs_preview_follows_its_new_paper(client):
    client.upload({"a": duet()})
    widths = [Image.open(BytesIO(client.get("/api/jobs/1/pages/1.png").body)).width]
    client.post("/api/jobs/1/move?printer=hall")
    assert [*widths, Image.open(BytesIO(client.get("/api/jobs/1/pages/1.png").body)).width] == [2550, 2480]
