"""The CUPS filters. Each is run as `filter job user title copies options [file]`."""

import os
import re
import shlex
import shutil
import signal
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from pclprint.cups.ticket import CUSTOM_IN_POINTS, Setting, Ticket, option_named, ppd_name, read_ticket
from pclprint.errors import OptionError, PclprintError, Problem, ignore, printable
from pclprint.job import convert as jobs
from pclprint.options import JobOptions, Option
from pclprint.pcl import pjl
from pclprint.pcl.prepared import PreparedJob

Settings = list[tuple[str, Setting]]

_SCHEDULERS = re.compile(r"job-(hold-until.*|priority|sheets|cancel-after|retain-until.*)|notify-.*")
"""CUPS itself has seen to these."""

_LEFT_TO_PDF_FILTERS = ("page_set", "booklet")
"""Beside the options that have a standard name, which every CUPS queue knows."""

_ONLY_FOR_PCL = ("profile", "offset_x", "offset_y", "manual_duplex")
_MOST_WARNINGS = 20
_PPD_DEFAULT = re.compile(r"^\*Default(\w+): *(.*\S)", re.MULTILINE)


def main() -> None:
    """Any format of ours to PCL, for a queue with our PPD."""
    _run(_pcl_ticket, _write_pcl)


def main_pdf() -> None:
    """Music to PDF, for a queue with any other driver."""
    _run(_pdf_ticket, _write_pdf)


def _run(choose: Callable[[Settings], Ticket], write: Callable[[PreparedJob], None]) -> None:
    if len(sys.argv) not in (6, 7):
        sys.exit("Usage: pclprint-cups-filter job user title copies options [file]")
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))  # the job was cancelled: leave no temporary files
    title, copies, option_text, *file = sys.argv[3:]
    warnings: list[Problem] = []
    try:
        # Given no file, we are not the first filter, and an earlier one has made the copies. Ghostscript's does not.
        ours_to_copy = file or os.environ.get("CONTENT_TYPE") == "application/postscript"
        ticket = choose([*parse_options(option_text), ("copies", copies if ours_to_copy else "1")])
        options = JobOptions(**ticket.chosen)
        with tempfile.TemporaryDirectory(prefix="pclprint-") as folder:
            # Converted whole, so that no page of a bad file prints.
            target = Path(folder, "job.pcl")
            job = jobs.prepare(file or ["-"], options, target, name=title, warn=warnings.append, names=[title or "job"])
            for problem in warnings[:_MOST_WARNINGS]:
                _tell("WARNING", problem)
            if ticket.ignored:  # last, and together, since CUPS shows only a job's last warning
                _tell("WARNING", ". ".join(ticket.warnings()))
            write(job)
            sys.stdout.flush()
    except (PclprintError, OSError) as error:
        _tell("ERROR", error)
        sys.exit(1)


def _tell(level: str, message: object) -> None:
    """CUPS obeys what a filter writes here, so a user's text must not start a line."""
    print(f"{level}: {printable(str(message))[:900]}", file=sys.stderr)


def parse_options(text: str) -> Settings:
    """CUPS's `name=value` words. The PPD's names come last, and so prevail, as they do in CUPS."""
    lexer = shlex.shlex(text, posix=True)
    lexer.whitespace_split, lexer.commenters, lexer.escapedquotes = True, "", "'\""
    try:
        settings = [pair for pair in _settings(lexer) if not _SCHEDULERS.fullmatch(pair[0])]
    except ValueError as error:
        raise OptionError(f"the job's options cannot be read: {error}") from None
    return sorted(settings, key=_precedence)


def _settings(words: Iterator[str]) -> Iterator[tuple[str, Setting]]:
    for word in words:
        name, equals, value = word.partition("=")
        if re.match(r"([\w-]+-col|overrides)=\{", word):
            while value.count("{") > value.count("}") and (more := next(words, None)):
                value += f" {more}"
            yield name, _collection(value)
        elif equals:
            yield name, value
        elif not name.startswith("no") or option_named(name):
            yield name, "true"
        elif option_named(name[2:]):  # to go without anything else asks nothing of us
            yield name[2:], "false"


def _collection(text: str) -> Setting:
    outer: dict[str, Setting] = {}
    open_ones = [outer]
    for name, value, closing in re.findall(r"([\w-]+)=(\{|[^\s{}]*)|(\})", text):
        if value == "{":
            inner: dict[str, Setting] = {}
            open_ones[-1][name] = inner
            open_ones.append(inner)
        elif not closing:
            open_ones[-1][name] = value
        elif len(open_ones) > 1:
            open_ones.pop()
    return outer


def _precedence(pair: tuple[str, Setting]) -> int:
    name, setting = pair[0].lower(), pair[1]
    if isinstance(setting, str) and CUSTOM_IN_POINTS.fullmatch(setting):
        return -1  # CUPS's rounding of what the job says exactly
    if name == "pageregion":
        return 1
    option = option_named(name)
    return 2 if option and pair[0] == ppd_name(option) else 0


def _ppd_defaults() -> Settings:
    """CUPS passes only what the job asks for. The queue's own choices are in its copy of the PPD."""
    if not (path := os.environ.get("PPD")) or not Path(path).is_file():
        return []
    found = _PPD_DEFAULT.findall(Path(path).read_text("latin-1"))
    return [(name, value) for name, value in found if option_named(name) and name != "PageRegion"]


def _pcl_ticket(settings: Settings) -> Ticket:
    queue = read_ticket(JobOptions(), _ppd_defaults())
    job = read_ticket(JobOptions(**queue.chosen), settings)
    return Ticket(queue.chosen | job.chosen, queue.ignored | job.ignored)


def _pdf_ticket(settings: Settings) -> Ticket:
    """Only what shapes the pages. The other driver's filters do the rest, and CUPS fits a page to any other paper."""
    paper = [pair for pair in _ppd_defaults() if pair[0] == "PageSize"]
    named = [(name, setting, option_named(name)) for name, setting in settings]
    ours = [(name, setting) for name, setting, it in named if name == "media-col" or (it and _shapes_pages(it))]
    chosen = read_ticket(JobOptions(), [*paper, *ours]).chosen
    chosen.pop("tray", None)
    ignored = {name: "it needs a queue with pclprint's PPD" for name, _, it in named if it and it.name in _ONLY_FOR_PCL}
    return Ticket(chosen, ignored)


def _shapes_pages(option: Option) -> bool:
    return option.name == "media" or not (
        option.ipp or option.ppd or option.name in (*_LEFT_TO_PDF_FILTERS, *_ONLY_FOR_PCL)
    )


def _write_pcl(job: PreparedJob) -> None:
    output = sys.stdout.buffer
    output.write(pjl.job_header(job.name, settings=job.settings) if job.pjl else b"")
    with job.path.open("rb") as pcl:
        shutil.copyfileobj(pcl, output)
    output.write(pjl.job_footer(job.name) if job.pjl else b"")
    _tell("PAGE", f"total {len(job.page_ends)}")


def _write_pdf(job: PreparedJob) -> None:
    from pclprint.job.preview import printed_pages
    from pclprint.virtual.output import PdfWriter

    with PdfWriter(sys.stdout.buffer) as pdf:
        for page in printed_pages(jobs.file_chunks(job.path), JobOptions(), job.name, ignore):
            pdf.add_page(page)
