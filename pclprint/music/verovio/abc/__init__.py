"""A file of ABC tunes, each rewritten as an MEI score.

Verovio reads ABC itself, but loses endings, later voices, and changes of key and clef, mostly without a word. Here
`fields` reads the values of fields such as `K:`, `voice` builds one voice's bars, and `tune` follows a tune's lines.
"""

from pclprint.errors import Code, InputError, LimitError, Problem, Warn
from pclprint.formats.textfile import TextFile
from pclprint.music.verovio.abc.tune import FIELD, Tune
from pclprint.music.verovio.mei import score_source
from pclprint.music.verovio.source import Source, check_size, cleaned

MOST_TUNES = 2000

_SHARED_FIELDS = "CLMOU"
"""Those that, before the first tune, hold for all."""


def abc_sources(file: TextFile, warn: Warn) -> list[Source]:
    sources, notes = [], 0
    shared, tunes = _divided(file, warn)
    for lines in tunes:
        tune = Tune(file.name, warn)
        for number, text in [*shared, *lines]:
            tune.read(number, text)
        check_size(file.name, notes=(notes := notes + tune.notes), line=lines[0][0])
        score, places = tune.score()
        sources.append(score_source(score, tune.heading(), places | {score: lines[0][0]}, file.name))
        sources[-1].shares_page = True
    if not sources:
        raise InputError("there are no notes to print: no line starts a tune, as X:1 does", file.name)
    return sources


def _divided(file: TextFile, warn: Warn) -> tuple[list[tuple[int, str]], list[list[tuple[int, str]]]]:
    """The numbered lines of the file's header, and of each tune. An empty line ends a tune."""
    lines = [cleaned(text).strip() for text in file.lines()]
    has_numbers = any(text.startswith("X:") for text in lines)
    shared: list[tuple[int, str]] = []
    tunes: list[list[tuple[int, str]]] = []
    is_open = has_key = False
    for number, text in enumerate(lines, 1):
        if text.startswith("X:") or (not has_numbers and not tunes and FIELD.match(text)):
            if len(tunes) == MOST_TUNES:
                raise LimitError(f"more than the limit of {MOST_TUNES:,} tunes", file.name, number)
            tunes.append([(number, text)])
            is_open, has_key = True, text.startswith("K:")
        elif not text:
            is_open &= not has_key
        elif is_open:
            tunes[-1].append((number, text))
            has_key |= text.startswith("K:")
        elif not tunes and FIELD.match(text) and text[0] in _SHARED_FIELDS:
            shared.append((number, text))
        elif tunes and text[0] != "%" and text.count("|") > 1:
            message = "this line is music, but the empty line before it ended the tune; it is read as part of it"
            warn(Problem(Code.SLIP, message, file.name, number))
            tunes[-1].append((number, text))
            is_open = True
        elif tunes and text[0] != "%":
            tunes[-1].append((number, text if FIELD.match(text) and text[0] == "W" else f"%%text {text}"))
    return shared, tunes
