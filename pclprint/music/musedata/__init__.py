"""The reader of MuseData stage-2 source files.

A file holds *parts*, each a header and then *records*, one a line, with fields in fixed columns. Parts belong to
*groups*, such as the score. Time is counted in *divisions* of a quarter note, by a pointer that each note advances and
that `back` turns back for another voice; here divisions become *ticks*, which all parts share.

`headers` divides a file into parts, `remarks` reads the `@` lines about the whole work, and `work` chooses among the
parts. A part's records are read only when its music is asked for: `notes` and `records` read their columns, and `body`
builds the bars of `model`.
"""

from pclprint.music.musedata.work import Part, Work, read_work

__all__ = ["Part", "Work", "read_work"]
