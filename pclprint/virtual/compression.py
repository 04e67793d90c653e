"""Raster compression modes 0 to 3, 5 and 9.

Each decoder takes a row's data and the row before, its *seed*, and gives the row and whether the data was well formed.
"""

from collections.abc import Iterator
from functools import lru_cache

_LONGEST_ROW = 4096
"""Bytes; over the longest paper at 600 dpi. What a row has beyond this is not unpacked."""
_GROWTH = 320
"""Bytes that a seed row gains when a change lies beyond it."""
_EMPTY_ROWS, _REPEATED_ROWS = 4, 5

ADAPTIVE = 5


def _unencoded(data: bytes, seed: bytes) -> tuple[bytes, bool]:
    return data[:_LONGEST_ROW], not data[_LONGEST_ROW:].strip(b"\0")


def _run_length(data: bytes, seed: bytes) -> tuple[bytes, bool]:
    row = bytearray()
    for index in range(1, len(data), 2):
        if len(row) > _LONGEST_ROW:
            return bytes(row), False
        row += data[index : index + 1] * (data[index - 1] + 1)
    return bytes(row), len(data) % 2 == 0


def _packed_bits(data: bytes, seed: bytes) -> tuple[bytes, bool]:
    return _unpacked(data) if len(data) <= _LONGEST_ROW else _unpacked.__wrapped__(data)


@lru_cache(maxsize=64)
def _unpacked(data: bytes) -> tuple[bytes, bool]:
    """Rows recur in upright lines and in halftones."""
    row, index, end = bytearray(), 0, len(data)
    while index < end and len(row) <= _LONGEST_ROW:
        control = data[index]
        if control < 128:
            start, index = index + 1, index + control + 2
            row += data[start:index]
        elif control > 128:
            index += 2
            row += data[index - 1 : index] * (257 - control)
        else:
            index += 1
    return bytes(row), index == end


def _extended(data: bytes, index: int, number: int) -> tuple[int, int]:
    """A field that is full goes on in the next bytes, up to one that is not."""
    while index < len(data):
        number += data[index]
        index += 1
        if data[index - 1] != 255:
            break
    return number, index


def _delta_row(data: bytes, seed: bytes) -> tuple[bytes, bool]:
    """Most of a raster job's time is spent here. Most changes are of a byte or two, and the ends are not tested for."""
    if not data:
        return seed, True
    row, source, position = bytearray(seed or _GROWTH), iter(data), -1
    try:
        for control in source:
            if control < 31:
                position += control + 1
                row[position] = next(source)
                continue
            more = control & 31
            position += more + 1
            if more == 31:
                while (more := next(source)) == 255:
                    position += 255
                position += more
            row[position] = next(source)
            while control > 31:
                control -= 32
                position += 1
                row[position] = next(source)
    except StopIteration:
        return bytes(row), False
    except IndexError:
        if position > _LONGEST_ROW:
            return bytes(row), False
        return _delta_row(data, seed.ljust(position + _GROWTH, b"\0"))
    return bytes(row), True


def _replacement_delta_row(data: bytes, seed: bytes) -> tuple[bytes, bool]:
    row, index, position = bytearray(seed), 0, 0
    while index < len(data):
        control = data[index]
        index += 1
        run = control >= 128
        skip, count = (control >> 5 & 3, control & 31) if run else (control >> 3, control & 7)
        if skip == (3 if run else 15):
            skip, index = _extended(data, index, skip)
        if count == (31 if run else 7):
            count, index = _extended(data, index, count)
        position += skip
        if position + count > _LONGEST_ROW:
            return bytes(row), False
        changed = data[index : index + 1] * (count + 2) if run else data[index : index + count + 1]
        index += 1 if run else count + 1
        if position > len(row):
            row += bytes(position - len(row))
        row[position : position + len(changed)] = changed
        position += len(changed)
    return bytes(row), index == len(data)


DECODERS = {0: _unencoded, 1: _run_length, 2: _packed_bits, 3: _delta_row, 9: _replacement_delta_row}


def adaptive_rows(data: bytes) -> Iterator[tuple[bytes, int, bool]]:
    """The rows of a block in mode 5, each with how often it stands and whether it was well formed."""
    row, index = b"", 0
    while index < len(data):
        method, count = data[index], int.from_bytes(data[index + 1 : index + 3])
        index += 3
        if method > _REPEATED_ROWS or index > len(data):
            yield b"", 0, False
            return
        if method >= _EMPTY_ROWS:
            row = row if method == _REPEATED_ROWS else b""
            yield row, count, True
        else:
            row, whole = DECODERS[method](data[index : index + count], row)
            index += count
            yield row, 1, whole and index <= len(data)
