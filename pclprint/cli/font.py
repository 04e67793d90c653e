"""`pclprint font`."""

import sys
from pathlib import Path

import click

from pclprint import limits
from pclprint.fonts import MUSIC_CODES, music_glyph
from pclprint.job.export import write_file
from pclprint.music.ifile.records import DEFAULT_NOTESIZE
from pclprint.pcl.softfont import font_file

_FIRST_EXTENSION, _ITS_CODE = 1001, 128


@click.command()
@click.option(
    "--notesize",
    type=click.IntRange(limits.NOTESIZES[0], limits.NOTESIZES[-1]),
    default=DEFAULT_NOTESIZE,
    metavar="N",
    help="Dots between staff lines; 14 by default.",
)
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, allow_dash=True, readable=False),
    metavar="FILE",
    help="Where to write, or - for standard output. music-N.sfp by default.",
)
def font(notesize: int, output: str | None) -> None:
    """Write the music font as a PCL soft-font file.

    A character's code is its glyph number. Glyphs 1001 to 1020 are at codes 128 to 147.
    """
    shapes = {
        glyph if glyph < _FIRST_EXTENSION else glyph - _FIRST_EXTENSION + _ITS_CODE: music_glyph(glyph, notesize)
        for glyph in MUSIC_CODES
    }
    data = font_file(f"pclprint {notesize}", shapes)
    if output == "-":
        sys.stdout.buffer.write(data)
    else:
        path = write_file(Path(output or f"music-{notesize}.sfp"), [data])
        click.echo(f"wrote {len(shapes)} characters to {click.format_filename(path)}", err=True)
