"""Linear parts to pages.

    records -parts-> measures -bars, spacing-> bars -breaking, lines-> lines -systems, staff-> systems -pages-> pages

`engraving` leads one movement as far as its systems, and `book` puts a work's movements on pages. Named distances are
in staff spaces unless they say otherwise; variables are in dots at 300 dpi.

item       an object of a linear file, with its outline: where it has ink
measure    one part's share of a bar; its items at one node are a cell, and the cells of all parts a column
spanner    a super-object, such as a slur, with the items that it hangs on; a segment is its share of one system
anchor     an object without ink, on which a segment ends at a line break
spring     a gap that stretches in proportion to its ideal length; a rod is a least distance across gaps
side       above (-1) or below (+1)
elevation  a y times its side, so that on either side more means farther out
skyline    the elevation of a staff's ink all along it
floater    what stands outside the staff, and is moved outwards until it clears the skyline
mark       the articulations, ornaments or dynamics of a note, which move as one
line       bars with the x of every item; a system is a line with every y too
"""

from collections.abc import Iterator

from pclprint.errors import InputError, Warn
from pclprint.music.ifile.records import Page
from pclprint.music.ifile.score import LinearScore
from pclprint.music.layout.book import Book, Movement
from pclprint.music.layout.heading import Title
from pclprint.options.paper import Media

__all__ = ["Book", "Movement", "Title", "lay_out"]


def lay_out(score: LinearScore, media: Media, warn: Warn) -> Iterator[Page]:
    """One movement, at the notesize that it has."""
    if not score.parts:
        raise InputError("there is no part to lay out")
    first = score.parts[0]
    title = Title(score.title, score.subtitle, score.composer, first.header.name if len(score.parts) == 1 else "")
    movement = Movement(lambda *_: score, first.header.notesize)
    return Book(title, [movement], media, first.source, warn, fit=False).pages()
