"""Page records to Sheets.

`page` walks through a page's records. It hands each system to `systems`, which draws staff lines, brackets and bar
lines, and each staff to `staves`. There an *object* (a note, rest, clef or sign) becomes one shape, and its syllables
go to `underlay`. A *span* (the format's super-object: a beam, slur, tie, tuplet, wedge or line) follows the objects
that it hangs on, its *anchors*; `spans` pairs them up and calls the module for its kind. A span's *situation* is the
field that says which form it takes, and `codes` names its bits.

Records say where things are, but not what a curve looks like or how thick a line is. That is decided here, by
constants in staff spaces, unless they say otherwise. Marks that recur are cached, and so are one Shape.
"""

from pclprint.music.draw.page import draw_pages

__all__ = ["draw_pages"]
