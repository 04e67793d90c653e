"""Going through files as if to print them, to list what is wrong."""

import os
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass

from pclprint.errors import Code, InputError, Problem, ignore
from pclprint.formats.document import Document
from pclprint.formats.folders import found_in
from pclprint.formats.grouping import group_documents
from pclprint.formats.inputs import StrPath
from pclprint.formats.table import PCL
from pclprint.job import convert as jobs
from pclprint.job.preview import printed_pages
from pclprint.options import JobOptions


@dataclass(frozen=True)
class Finding:
    message: str
    source: str
    line: int
    """0 for the file as a whole."""
    _: KW_ONLY
    fatal: bool
    """The file will not print. Otherwise it prints, with this warning."""
    code: str = Code.REFUSED.value

    def __str__(self) -> str:
        problem = Problem(Code(self.code), self.message, self.source, self.line)
        return str(problem if self.fatal else problem.as_warning())


def findings(paths: Sequence[StrPath], options: JobOptions) -> Iterator[Finding]:
    """A bad file does not stop the others from being checked."""
    folders = []
    for path in paths:
        skipped: list[Problem] = []
        try:
            folders += found_in(path, os.fspath(path), options.format, skipped.append)
        except InputError as error:
            yield _finding(error.problem, fatal=True)
        yield from (_finding(problem, fatal=False) for problem in skipped)
    for document in group_documents(folders, options, ignore):
        yield from dict.fromkeys(_check(document, options))


def _check(found: Document, options: JobOptions) -> Iterator[Finding]:
    warnings: list[Problem] = []
    failures = []
    document = found.variant(options, warnings.append)
    try:
        if document.format is PCL:
            deque(printed_pages(jobs.file_chunks(document.files[0].path), options, document.name, warnings.append), 0)
        else:
            deque(jobs.streamed([document], options, document.name, warnings.append), 0)
    except InputError as error:
        failures = [error, *error.others]
    # What the virtual printer complains of, a real one prints wrongly or not at all.
    yield from (_finding(problem, fatal=problem.code is Code.PCL_FAULT) for problem in warnings)
    yield from (_finding(failure.problem, fatal=True) for failure in failures)


def _finding(problem: Problem, *, fatal: bool) -> Finding:
    return Finding(problem.message, problem.source, problem.line, fatal=fatal, code=problem.code.value)
