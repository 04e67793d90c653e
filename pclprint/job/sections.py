"""What a job's documents are divided into: the score and parts of a set, or its separate pieces."""

from dataclasses import replace
from typing import NamedTuple

from pclprint.errors import Code, InputError, Problem
from pclprint.formats.document import Document
from pclprint.options import OPTIONS, JobOptions
from pclprint.options.values import ALL, SCORE, set_counts

SCORE_TITLE = "Score"


class Section(NamedTuple):
    documents: list[Document]
    title: str = ""
    """In a set, "Score" or the part's name."""
    copies: int = 1


def sections_of(documents: list[Document], options: JobOptions) -> list[Section]:
    for document in documents:
        _check_options(document)
    if options.set:
        return [section for document in documents for section in _set_of(document)]
    if not (options.part or options.booklet):
        return [Section(documents)]
    sections: list[Section] = []
    for document in documents:
        if sections and _has_fixed_pages(document) and _has_fixed_pages(sections[-1].documents[-1]):
            sections[-1].documents.append(document)  # these are often one piece, in a file for each page
        else:
            sections.append(Section([document]))
    return sections


def _has_fixed_pages(document: Document) -> bool:
    return "fit" in document.obeys


def _check_options(document: Document) -> None:
    """Music in the wrong key is worse than none, so that is refused. The rest prints, with a warning."""
    kind = document.format.title
    for name, option in OPTIONS.items():
        if not option.of_content or name in document.obeys or getattr(document.options, name) == option.default:
            continue
        if name == "transpose":
            message = f"{kind} cannot be transposed: they hold marks at fixed places, not pitches; use the source"
            raise InputError(message, document.name)
        if name != "fit":  # what is laid out for the paper fits it
            message = f"--{option.flag} does not apply to {kind}, and is ignored"
            document.warn(Problem(Code.OPTION_IGNORED, message, document.name))


def _set_of(document: Document) -> list[Section]:
    """In score order, whatever the order in which they were asked for. The score counts as part 0."""
    parts = document.parts()
    of_all: dict[int, int] = {}
    named: dict[int, int] = {}
    for name, copies in set_counts(document.options.set):
        if name.lower() == ALL:
            of_all = dict.fromkeys([0, *(part.number for part in parts if len(parts) > 1)], copies)
            if not parts:
                message = f"no part can be taken from {document.format.title}, so the set is the score alone"
                document.warn(Problem(Code.OPTION_IGNORED, message, document.name))
        else:
            number = 0 if name.lower() == SCORE else document.part_named(name).number
            named[number] = named.get(number, 0) + copies
    titles = {0: SCORE_TITLE} | {part.number: part.name or f"Part {part.number}" for part in parts}
    sections = []
    for number, copies in sorted((of_all | named).items()):
        if copies:
            options = replace(document.options, set="", part=str(number or ""))
            sections.append(Section([document.variant(options, document.warn)], titles[number], copies))
    return sections
