"""The typesetter: MuseData parts to linear i-files.

It decides all that does not depend on where lines break: which glyphs make each note, its accidentals and marks, and
which objects a beam, tie or slur joins. `score` takes the parts of a work, and `part` leads each bar through the steps:

    moments    the bar's events in the order of time, with the settings that hold at each
    pitches    staff positions, accidentals and ties; `staves` follows the clefs and keys
    voices     stems and sides; `repeaters` shortens repeated notes
    heads      glyphs for each chord (`chords`), set beside the others of its moment (`columns`)
    marks, slurs, directions and the like: what hangs on the notes
    writing    records, with provisional x positions

An *item* is an object that may still change, and a *measure* the items of one of the file's bars. A *notation* is a
sign from columns 32 to 43 of a note. A *position* counts lines and spaces down from the top line. A *side* is `ABOVE`
or `BELOW`. An item is *held* while a span may still hang on it. What is *suggested* comes from the file's print
suggestions. Constants are in staff spaces.
"""

from pclprint.music.typeset.agreement import check_parts
from pclprint.music.typeset.score import titles, typeset

__all__ = ["check_parts", "titles", "typeset"]
