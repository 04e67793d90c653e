"""The CUPS filters. Each is run as `filter job user title copies options [file]`."""

import os
import re
import shlex
import shutil
import signal
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from pclprint.cups.ticket import FIELDS, with_option
from pclprint.errors import OptionError, PclprintError, Problem, ignore, printable
from pclprint.job import convert as jobs
from pclprint.options import JobOptions
from pclprint.pcl import pjl
from pclprint.pcl.prepared import PreparedJob

_FOR_PDF = ("media", "pagesize", "notesize", "group", "part")
"""The options that shape the pages. The filters after ours choose pages, and make copies and sides."""

_MOST_WARNINGS = 20
_PPD_DEFAULT = re.compile(r"^\*Default(\w+): *(\S+)", re.MULTILINE)
_PPD_ONLY_NAMES = ("pagesize", "duplex", "inputslot")


def main() -> None:
    """Music to PCL, for a queue with our PPD."""
    _run(_pcl_options, _write_pcl)


def main_pdf() -> None:
    """Music to PDF, for a queue with any other driver."""
    _run(_pdf_options, _write_pdf)


def _run(choose: Callable[[list[tuple[str, str]]], JobOptions], write: Callable[[PreparedJob], None]) -> None:
    if len(sys.argv) not in (6, 7):
        sys.exit("Usage: pclprint-cups-filter job user title copies options [file]")
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))  # the job was cancelled: leave no temporary files
    title, copies, option_text, *file = sys.argv[3:]
    warnings: list[Problem] = []
    try:
        # Given no file, we are not the first filter, and an earlier one has made the copies.
        options = choose([*_ppd_defaults(), *parse_options(option_text), ("copies", copies if file else "1")])
        with tempfile.TemporaryDirectory(prefix="pclprint-") as folder:
            # Converted whole, so that no page of a bad file prints.
            target = Path(folder, "job.pcl")
            job = jobs.prepare(file or ["-"], options, target, name=title, warn=warnings.append, names=[title or "job"])
            for problem in warnings[:_MOST_WARNINGS]:
                _tell("WARNING", problem)
            write(job)
            sys.stdout.flush()
    except (PclprintError, OSError) as error:
        _tell("ERROR", error)
        sys.exit(1)


def _tell(level: str, message: object) -> None:
    """CUPS obeys what a filter writes here, so a user's text must not start a line."""
    print(f"{level}: {printable(str(message))[:900]}", file=sys.stderr)


def parse_options(text: str) -> list[tuple[str, str]]:
    """Our options among CUPS's `name=value` words. The PPD's names come last, and so prevail, as they do in CUPS."""
    lexer = shlex.shlex(text, posix=True)
    lexer.whitespace_split, lexer.commenters, lexer.escapedquotes = True, "", "'\""
    try:
        words = list(_outside_collections(lexer))
    except ValueError as error:
        raise OptionError(f"the job's options cannot be read: {error}") from None
    pairs = [(name.lower(), value) for name, equals, value in (word.partition("=") for word in words) if equals]
    return sorted([pair for pair in pairs if pair[0] in FIELDS], key=lambda pair: pair[0] in _PPD_ONLY_NAMES)


def _outside_collections(words: Iterator[str]) -> Iterator[str]:
    depth = 0
    for word in words:
        if depth or re.match(r"[\w-]+-col=\{", word):
            depth = max(depth + word.count("{") - word.count("}"), 0)
        else:
            yield word


def _ppd_defaults() -> list[tuple[str, str]]:
    """CUPS passes only what the job asks for. The queue's own choices are in its copy of the PPD."""
    if not (path := os.environ.get("PPD")) or not Path(path).is_file():
        return []
    found = _PPD_DEFAULT.findall(Path(path).read_text("latin-1"))
    return [(name.lower(), value) for name, value in found if name.lower() in FIELDS]


def _pcl_options(named: list[tuple[str, str]]) -> JobOptions:
    options = JobOptions()
    for name, text in named:
        options = with_option(options, name, text)
    return options


def _pdf_options(named: list[tuple[str, str]]) -> JobOptions:
    options = _pcl_options([pair for pair in named if pair[0] in _FOR_PDF and FIELDS[pair[0]] != "media"])
    for name, text in named:
        if FIELDS[name] == "media":
            with suppress(OptionError):  # another driver's paper: CUPS fits the page to it
                options = replace(options, media=with_option(options, name, text).media)
    return options


def _write_pcl(job: PreparedJob) -> None:
    output = sys.stdout.buffer
    output.write(pjl.job_header(job.name) if job.pjl else b"")
    with job.path.open("rb") as pcl:
        shutil.copyfileobj(pcl, output)
    output.write(pjl.job_footer(job.name) if job.pjl else b"")
    _tell("PAGE", f"total {len(job.page_ends)}")


def _write_pdf(job: PreparedJob) -> None:
    from pclprint.job.export import printed_pages
    from pclprint.virtual.output import PdfWriter

    with PdfWriter(sys.stdout.buffer) as pdf:
        for page in printed_pages(jobs.file_chunks(job.path), JobOptions(), job.name, ignore):
            pdf.add_page(page)
