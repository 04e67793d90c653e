"""The typesetter: MuseData parts to linear i-files."""

from pclprint.typeset.score import typeset

__all__ = ["typeset"]
