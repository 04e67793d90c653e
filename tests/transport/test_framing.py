from itertools import accumulate, pairwise

from pclprint.transport.framing import command_bounds

COMMANDS = [b"\x1bE", b"\x1b*p10x-2.5Y", b"A", b"\x1b(s7W\x1b*b9W\f\0", b"\x1b*b2m3W\x1bE\x1b", b"\x1b&p1X\x1b", b"\f"]


def test_every_offset_finds_its_command_even_where_data_looks_like_one():
    starts = [0, *accumulate(map(len, COMMANDS))]
    for first, last in pairwise(starts):
        assert command_bounds(b"".join(COMMANDS), 0, first) == (first, first)
        for offset in range(first + 1, last):
            assert command_bounds(b"".join(COMMANDS), 0, offset) == (first, last)
