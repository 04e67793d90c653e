"""Raster compression modes 0 to 3.

Each decoder takes a row's data and the row before, and gives the row and whether its data was well formed.
"""

_LONGEST_ROW = 2048
"""Bytes; well over the longest paper at 600 dpi. What a row has beyond this is not unpacked."""


def _unencoded(data: bytes, seed: bytes) -> tuple[bytes, bool]:
    return data[:_LONGEST_ROW], not any(data[_LONGEST_ROW:])


def _run_length(data: bytes, seed: bytes) -> tuple[bytes, bool]:
    row = bytearray()
    for index in range(1, len(data), 2):
        if len(row) > _LONGEST_ROW:
            return bytes(row), False
        row += data[index : index + 1] * (data[index - 1] + 1)
    return bytes(row), len(data) % 2 == 0


def _packed_bits(data: bytes, seed: bytes) -> tuple[bytes, bool]:
    row, index = bytearray(), 0
    while index < len(data) and len(row) <= _LONGEST_ROW:
        control = data[index]
        index += 1
        if control < 128:
            row += data[index : index + control + 1]
            index += control + 1
        elif control > 128:
            row += data[index : index + 1] * (257 - control)
            index += 1
    return bytes(row), index == len(data)


def _delta_row(data: bytes, seed: bytes) -> tuple[bytes, bool]:
    row, index, position = bytearray(seed), 0, 0
    while index < len(data):
        count, skip = (data[index] >> 5) + 1, data[index] & 31
        index += 1
        position += skip
        more = skip == 31
        while more and index < len(data):
            position += data[index]
            more = data[index] == 255
            index += 1
        if position > _LONGEST_ROW:
            return bytes(row), False
        changed = data[index : index + count]
        if position > len(row):
            row += bytes(position - len(row))
        row[position : position + len(changed)] = changed
        index += count
        position += count
    return bytes(row), index == len(data)


DECODERS = {0: _unencoded, 1: _run_length, 2: _packed_bits, 3: _delta_row}
