"""The words round a piece's music: titles, credits, notices and further verses, as each format states them.

A file may say what the work is, and also what its own first page printed. `model.merged` lets the page lead and fills
its gaps. Verovio sees none of this: `furniture` sets it.
"""

from pclprint.music.verovio.headings.humdrum import humdrum_heading
from pclprint.music.verovio.headings.mei import mei_heading, mei_movement_heading
from pclprint.music.verovio.headings.model import Heading
from pclprint.music.verovio.headings.musicxml import musicxml_heading

__all__ = ["Heading", "humdrum_heading", "mei_heading", "mei_movement_heading", "musicxml_heading"]
