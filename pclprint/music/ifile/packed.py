"""Records in a tenth of the memory, for a very long movement. They can only be gone through from the start."""

import pickle
from array import array
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, Generic, TypeVar

from pclprint.music.ifile import records as r

T = TypeVar("T", bound=tuple[Any, ...])

_CHUNK = 500


class Packer:
    """Holds, once each, the record types and the sets of sub-objects of all that it has packed."""

    def __init__(self) -> None:
        self.shared: list[Any] = []
        self._places: dict[object, int] = {}

    def chunk(self, records: Iterable[T]) -> bytes:
        """Each record as a plain tuple, whose last field is a place in `shared`: of its sub-objects, or its type."""
        rows = []
        for record in records:
            fields, last = (record[:-1], record[-1]) if type(record) is r.Object else (record[:], type(record))
            if (place := self._places.setdefault(last, len(self.shared))) == len(self.shared):
                self.shared.append(last)
            rows.append((*fields, place))
        return pickle.dumps(rows, pickle.HIGHEST_PROTOCOL)


class Packed(Generic[T]):
    def __init__(self, records: Iterable[T], packer: Packer | None = None) -> None:
        packer, waiting = packer or Packer(), iter(records)
        self._shared = packer.shared
        self._chunks: list[bytes] = []
        self._length = 0
        while some := list(islice(waiting, _CHUNK)):
            self._chunks.append(packer.chunk(some))
            self._length += len(some)

    def __len__(self) -> int:
        return self._length

    def __contains__(self, record: object) -> bool:
        return any(record == own for own in self)

    def __iter__(self) -> Iterator[T]:
        new: Any = tuple.__new__
        for chunk in self._chunks:
            for row in pickle.loads(chunk):
                last = self._shared[row[-1]]
                yield new(r.Object, (*row[:-1], last)) if type(last) is tuple else new(last, row[:-1])


def packed(part: r.LinearPart) -> r.LinearPart:
    """It also pickles many times as fast."""
    return part._replace(records=Packed(part.records), lines=part.lines and array("i", part.lines))
