"""MuseData and linear i-files to linear scores, at a notesize that suits the music and the paper."""

from collections.abc import Callable, Sequence

from pclprint import limits
from pclprint.errors import Problem, Warn
from pclprint.formats.textfile import TextFile
from pclprint.music.ifile.reader import read_linear
from pclprint.music.ifile.records import DEFAULT_NOTESIZE, LinearPart
from pclprint.music.ifile.score import LinearScore
from pclprint.music.layout import FittedScore
from pclprint.music.layout.hints import from_heading_hints, with_heading_hints
from pclprint.music.layout.names import choose_part
from pclprint.music.layout.rescale import evident_notesize, rescaled
from pclprint.options import JobOptions

PART_NOTESIZE = 21
"""A staff of 7 mm, as orchestral parts have."""
SOLO_NOTESIZE = 18
"""For a grand staff, and for a work that has only one part."""
USUAL_NOTESIZES = (21, 18, 16)
"""Above the default, a score keeps to the sizes that other programs can print too."""


def source_score(files: Sequence[TextFile], options: JobOptions, warn: Warn) -> LinearScore:
    from pclprint.music.musedata import read_work
    from pclprint.music.typeset import typeset

    work = read_work(files, warn)

    def at(notesize: int, warn: Warn) -> LinearScore:
        return with_heading_hints(typeset(work, notesize, group=options.group, part=options.part, warn=warn))

    if options.notesize:
        return at(options.notesize, warn)
    parts = work.choose(options.group, options.part)
    if options.part and len(work.parts) > 1:
        wanted = PART_NOTESIZE if parts[0].staves == 1 else SOLO_NOTESIZE
    else:
        wanted = work.notesize or (SOLO_NOTESIZE if len(parts) == 1 else DEFAULT_NOTESIZE)
    return _fitted(at, wanted, options, warn)


def linear_score(files: Sequence[TextFile], options: JobOptions, warn: Warn) -> LinearScore:
    parts = [_sized(part, options) for file in files for part in read_linear(file, warn)]
    score = from_heading_hints(LinearScore(parts))
    if options.part:
        score = score._replace(parts=[choose_part(parts, options.part)], control="", spacings=())
    largest = max([part.header.notesize for part in score.parts])

    def at(notesize: int, warn: Warn) -> LinearScore:
        sizes = [max(part.header.notesize * notesize // largest, limits.NOTESIZES[0]) for part in score.parts]
        spacings = tuple([spacing * notesize // largest for spacing in score.spacings])
        return score._replace(parts=list(map(rescaled, score.parts, sizes)), spacings=spacings)

    return at(options.notesize, warn) if options.notesize else _fitted(at, largest, options, warn)


def _sized(part: LinearPart, options: JobOptions) -> LinearPart:
    notesize = part.header.notesize or evident_notesize(part) or options.notesize or DEFAULT_NOTESIZE
    return part._replace(header=part.header._replace(notesize=notesize))


def _fitted(at: Callable[[int, Warn], LinearScore], notesize: int, options: JobOptions, warn: Warn) -> LinearScore:
    """The score at the largest notesize, up to this one, at which every system fits its page."""
    while True:
        problems: list[Problem] = []
        score = FittedScore.of(at(notesize, problems.append), options.page)
        fullness = score.engraving.fullness
        if fullness <= 1 or notesize == limits.NOTESIZES[0]:
            for problem in problems:
                warn(problem)
            return score
        notesize = max(min(int(notesize / fullness), notesize - 1), limits.NOTESIZES[0])
        if notesize > DEFAULT_NOTESIZE:
            notesize = next((size for size in USUAL_NOTESIZES if size <= notesize), DEFAULT_NOTESIZE)
