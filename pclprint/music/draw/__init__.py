"""Page records to Sheets.

`page` walks through a page's records. It hands each system to `systems`, which draws staff lines, brackets and bar
lines, and each staff to `staves`. There an *object* (a note, rest, clef or sign) becomes one shape, and its syllables
go to `underlay`. A *span* (the format's super-object: a beam, slur, tie, tuplet, wedge or line) follows the objects
that it hangs on, its *anchors*; `spans` pairs them up and calls the module for its kind. A span's *situation* is the
field that says which form it takes, and `codes` names its bits.

Records say where things are, but not what a curve looks like or how thick a line is. That is decided here, by
constants in staff spaces, unless they say otherwise. Marks that recur are cached, and so are one Shape.

What cannot be drawn is reported through the `Canvas`. A page's stock slurs are made last, from a `Draft`, so that a
second process can share the work.

Records are in *record dots*, 300 to the inch, and marks in *Sheet dots*. A `Placement` scales one to the other, and
`fit` finds one for another paper. Every choice of form is made in record dots, so a page looks alike at any scale; only
then is a mark made, at its own `Size`, whose staff space is a whole number of Sheet dots.
"""

from pclprint.music.draw.canvas import Placement
from pclprint.music.draw.page import Draft, draft_pages, draw_pages

__all__ = ["Draft", "Placement", "draft_pages", "draw_pages"]
