"""Page records to Sheets, with a module for each kind of notation."""

from pclprint.music.draw.page import draw_pages

__all__ = ["draw_pages"]
