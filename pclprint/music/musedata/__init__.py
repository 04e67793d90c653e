"""The reader of MuseData stage-2 source files.

A file holds *parts*, each a header and then *records*, one a line, with fields in fixed columns. Parts belong to
*groups*, such as the score. Time is counted in *divisions* of a quarter note, by a pointer that each note advances and
that `back` turns back for another voice; here divisions become *ticks*, which all parts share.

`headers` divides a file into parts, `remarks` reads the `@` lines about the whole work, and `work` chooses among the
parts. A part's records are read only when its music is asked for:

    readings    what each line may mean, by `notes` and `records`; `alignment` finds the fields of a misaligned note
    drafts      the lines cut into bars, and each bar's time added up
    proofs      for each *slip*, the reading that the record and its bar prove; where none is, a *fault*
    body        the bars of `model`, which `transposition` can move to another pitch
"""

from pclprint.music.musedata.work import Part, Work, read_work

__all__ = ["Part", "Work", "read_work"]
