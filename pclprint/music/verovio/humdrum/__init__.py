"""A Humdrum file, checked and made fit for Verovio."""

from pclprint.errors import InputError, Warn
from pclprint.formats.textfile import TextFile
from pclprint.music.verovio.humdrum.beams import add_beams, add_breaks
from pclprint.music.verovio.humdrum.grid import regular
from pclprint.music.verovio.humdrum.notation import add_clefs, drop_commands, mend_notes, recip_as_kern
from pclprint.music.verovio.humdrum.spines import read_pieces
from pclprint.music.verovio.humdrum.words import add_heading, drop_doubled_dynamics
from pclprint.music.verovio.source import Source


def humdrum_sources(file: TextFile, warn: Warn) -> list[Source]:
    """A source for each piece in the file. Given several together, Verovio would engrave only the first."""
    sources = []
    for piece in read_pieces(file, warn):
        recip_as_kern(piece)
        staves = sum(track.kind in ("**kern", "**mens") for track in piece.tracks)
        if not staves:
            kinds = ", ".join(dict.fromkeys(track.kind[:20] for track in piece.tracks))
            line = next(record.line for record in piece.records if record.spines)
            raise InputError(f"there are no notes to print: no spine is **kern, only {kinds}", file.name, line)
        drop_commands(piece, file.name, warn)
        mend_notes(piece, file.name, warn)
        add_heading(piece)
        drop_doubled_dynamics(piece)
        piece = regular(piece)
        add_clefs(piece)
        add_beams(piece)
        add_breaks(piece)
        text = "".join("\t".join(record.tokens) + "\n" for record in piece.records)
        sources.append(Source(text, "humdrum", staves, [record.line for record in piece.records]))
    return sources
