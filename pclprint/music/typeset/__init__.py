"""The typesetter: MuseData parts to linear i-files."""

from pclprint.music.typeset.score import typeset

__all__ = ["typeset"]
