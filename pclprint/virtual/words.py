"""The text of a page."""

from pclprint.sheet import Word


class Transcript:
    def take(self, dot: int) -> list[Word]:
        return []
