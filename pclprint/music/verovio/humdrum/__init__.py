"""A Humdrum file, checked and made fit for Verovio.

`spines` reads the file into pieces. `notation`, `words`, `grid` and `beams` mend each in place. From then on a
*position* is a record's place in its piece, from 1: Verovio's importer puts it in the ids that it makes. `listing` says
what the piece holds, `excerpts` divides a long one for the importer, and `correcting` mends what that returns.
"""

from collections.abc import Callable
from functools import partial

from pclprint.errors import InputError, Warn
from pclprint.formats.textfile import TextFile
from pclprint.music.verovio.headings import humdrum_heading
from pclprint.music.verovio.humdrum import words
from pclprint.music.verovio.humdrum.beams import add_beams
from pclprint.music.verovio.humdrum.correcting import correct
from pclprint.music.verovio.humdrum.excerpts import Text
from pclprint.music.verovio.humdrum.grid import regular
from pclprint.music.verovio.humdrum.listing import listed
from pclprint.music.verovio.humdrum.model import Piece
from pclprint.music.verovio.humdrum.notation import add_clefs, drop_commands, mend_notes, recip_as_kern
from pclprint.music.verovio.humdrum.players import players_in
from pclprint.music.verovio.humdrum.spines import read_pieces, read_text
from pclprint.music.verovio.source import Source


def humdrum_sources(file: TextFile, warn: Warn, filtered: Callable[[str], str]) -> list[Source]:
    """A source for each piece in the file. `filtered` carries out a text's filters."""
    sources: list[Source] = []
    for piece in read_pieces(file, warn):
        _mend(piece, file.name, warn)
        if any(record.tokens[0].startswith("!!!filter") for record in piece.records):
            piece = read_text(filtered(Text(regular(piece)).whole()), file.name, warn)
            _mend(piece, file.name, warn)
        sources.append(source := _source(regular(piece), file.name))
        source.continues = len(sources) > 1 and source.identity.follows([sources[-2].identity])
    return sources


def _mend(piece: Piece, name: str, warn: Warn) -> None:
    recip_as_kern(piece)
    if not piece.staves():
        kinds = ", ".join(dict.fromkeys(track.kind[:20] for track in piece.tracks))
        line = next(record.line for record in piece.records if record.spines)
        raise InputError(f"there are no notes to print: no spine is **kern, only {kinds}", name, line)
    drop_commands(piece, name, warn)
    mend_notes(piece, name, warn)


def _source(piece: Piece, name: str) -> Source:
    words.drop_encoders_notes(piece)
    words.spell_signs(piece)
    words.drop_doubled_dynamics(piece)
    add_clefs(piece)
    add_beams(piece)
    later = words.later_movements(piece)
    references = words.take_references(piece)
    contents, tokens = listed(piece, words.take_tempo_marks(piece))
    return Source(
        name,
        "humdrum",
        Text(piece).excerpts,
        players_in(piece),
        contents,
        {0: humdrum_heading(references), **later},
        words.identity(references),
        lines=[0, *(record.line for record in piece.records)],
        correct=partial(correct, tokens=tokens),
    )
