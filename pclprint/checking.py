"""Going through files as if to print them, to list what is wrong."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass

from pclprint import jobs
from pclprint.detect import Kind, detect
from pclprint.documents import Document, group_documents
from pclprint.errors import InputError, Problem, ignore
from pclprint.export import printed_pages
from pclprint.inputs import StrPath, gather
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

    def __str__(self) -> str:
        problem = Problem(self.message, self.source, self.line)
        return str(problem if self.fatal else problem.as_warning())


def findings(paths: Sequence[StrPath], options: JobOptions) -> Iterator[Finding]:
    """A bad file does not stop the others from being checked."""
    gathered = []
    for path in paths:
        try:
            (files,) = gather([path])
            for file in files:
                detect(file.path, file.name)
            gathered.append(files)
        except InputError as error:
            yield Finding(*error.problem, fatal=True)
    for document in group_documents(gathered, options, ignore):
        yield from dict.fromkeys(_check(document, options))


def _check(found: Document, options: JobOptions) -> Iterator[Finding]:
    warnings: list[Problem] = []
    failure = None
    document = Document(found.kind, found.files, options, warnings.append)
    try:
        if document.kind is Kind.PCL:
            deque(printed_pages(jobs.file_chunks(document.files[0].path), options, document.name, warnings.append), 0)
        else:
            deque(jobs.encode(jobs.sides([document], options, warnings.append), options, warnings.append), 0)
    except InputError as error:
        failure = error.problem
    # What the virtual printer complains of, a real one prints wrongly or not at all.
    yield from (Finding(*problem, fatal=document.kind is Kind.PCL) for problem in warnings)
    if failure:
        yield Finding(*failure, fatal=True)
