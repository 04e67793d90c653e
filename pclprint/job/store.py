"""Sides that are needed again or out of turn. Beyond a few they wait on the disk, which keeps memory flat."""

import pickle
import tempfile
from collections.abc import Iterable

from pclprint.job.side import Side

_IN_MEMORY = 40


class Store:
    def __init__(self) -> None:
        self._sides: list[Side | int] = []  # a side, or its offset in the file
        self._file = tempfile.SpooledTemporaryFile(1, prefix="pclprint-")  # noqa: SIM115 (closed by close)

    def close(self) -> None:
        self._file.close()

    def extend(self, sides: Iterable[Side]) -> range:
        """Returns their indexes."""
        first = len(self._sides)
        for side in sides:
            if len(self._sides) < _IN_MEMORY:
                self._sides.append(side)
            else:
                self._sides.append(self._file.seek(0, 2))
                pickle.dump(side, self._file, pickle.HIGHEST_PROTOCOL)
        return range(first, len(self._sides))

    def __getitem__(self, index: int) -> Side:
        side = self._sides[index]
        if isinstance(side, Side):
            return side
        self._file.seek(side)
        stored: Side = pickle.load(self._file)
        return stored
