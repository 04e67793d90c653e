"""Linear parts to pages."""

from collections.abc import Iterator

from pclprint.errors import Warn
from pclprint.music.ifile.records import Page
from pclprint.music.ifile.score import LinearScore
from pclprint.music.layout.engraving import Engraving
from pclprint.options.paper import Media

__all__ = ["FittedScore", "lay_out"]


class FittedScore(LinearScore):
    """A score that was set on trial to see that it fits, and need not be set again."""

    engraving: Engraving

    @classmethod
    def of(cls, score: LinearScore, media: Media) -> "FittedScore":
        fitted = cls(*score)
        fitted.engraving = Engraving(score, media)
        return fitted


def lay_out(score: LinearScore, media: Media, warn: Warn) -> Iterator[Page]:
    engraving = getattr(score, "engraving", None)
    if engraving is None or engraving.media != media:
        engraving = Engraving(score, media)
    yield from engraving.pages(warn)
