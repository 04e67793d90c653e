import random

import pytest

from pclprint.ipp.codec import Group, MalformedError, Message, Resolution, Span, Value, decode, encode, values
from pclprint.ipp.codes import GroupTag, Tag

HEADER = b"\x01\x01\x00\x02\x00\x00\x00\x07"
SIZE = {"x": values(Tag.INTEGER, 1, 2)}
COLLECTION = b"\x4a\0\0\0\1x" + b"\x21\0\0\0\4\0\0\0\1" + b"\x21\0\0\0\4\0\0\0\2" + b"\x37\0\0\0\0"

CASES = [
    (values(Tag.INTEGER, -2), b"\x21\0\1a\0\4\xff\xff\xff\xfe"),
    (values(Tag.ENUM, 3), b"\x23\0\1a\0\4\0\0\0\3"),
    (values(Tag.BOOLEAN, True, False), b"\x22\0\1a\0\1\1" + b"\x22\0\0\0\1\0"),
    (values(Tag.NAME, "é"), b"\x42\0\1a\0\2\xc3\xa9"),
    ([Value(Tag.KEYWORD, "k"), Value(Tag.NAME, "")], b"\x44\0\1a\0\1k" + b"\x42\0\0\0\0"),
    (values(Tag.RANGE, Span(1, 258)), b"\x33\0\1a\0\x08\0\0\0\1\0\0\1\2"),
    (values(Tag.RESOLUTION, Resolution(300, 300, 3)), b"\x32\0\1a\0\x09\0\0\1\x2c\0\0\1\x2c\3"),
    (values(Tag.NO_VALUE, b""), b"\x13\0\1a\0\0"),
    ([Value(0x7F, b"\0\1")], b"\x7f\0\1a\0\2\0\1"),
    (values(Tag.BEGIN_COLLECTION, SIZE), b"\x34\0\1a\0\0" + COLLECTION),
    (
        values(Tag.BEGIN_COLLECTION, {"s": values(Tag.BEGIN_COLLECTION, SIZE)}),
        b"\x34\0\1a\0\0" + b"\x4a\0\0\0\1s" + b"\x34\0\0\0\0" + COLLECTION + b"\x37\0\0\0\0",
    ),
]


def framed(attribute):
    return HEADER + b"\x02" + attribute + b"\x03"


@pytest.mark.parametrize(("items", "wire"), CASES)
def test_values_are_written_and_read(items, wire):
    message, data = Message((1, 1), 2, 7, [Group(GroupTag.JOB, {"a": items})]), framed(wire)
    assert encode(message) == data
    assert decode(data + b"\x03document") == (message, len(data))
    for end in range(len(data)):
        with pytest.raises(MalformedError):
            decode(data[:end])


@pytest.mark.parametrize(
    ("wire", "value"),
    [(b"\x36\0\1a\0\7\0\2fr\0\1x", Value(Tag.NAME, "x")), (b"\x41\0\1a\0\2x\xe9", Value(Tag.TEXT, "x\ufffd"))],
)
def test_any_text_is_read_as_plain_text(wire, value):
    assert decode(framed(wire))[0].groups[0].attributes == {"a": [value]}


@pytest.mark.parametrize(
    "data",
    [
        HEADER + b"\x21\0\1a\0\4\0\0\0\1\x03",
        framed(b"\x21\0\0\0\4\0\0\0\1"),
        framed(b"\x21\0\1a\0\2\0\1"),
        framed(b"\x22\0\1a\0\1\2"),
        framed(b"\x37\0\1a\0\0"),
        framed(b"\x34\0\1a\0\0"),
        framed(b"\x34\0\1a\0\0" + b"\x21\0\0\0\4\0\0\0\1" + b"\x37\0\0\0\0"),
        framed(b"\x34\0\1a\0\0" + b"\x4a\0\0\0\1s\x34\0\0\0\0" * 5000),
    ],
    ids=["no group", "no name", "short number", "boolean", "stray end", "open", "nameless member", "deep"],
)
def test_malformed_messages_are_refused(data):
    with pytest.raises(MalformedError):
        decode(data)


def test_damaged_messages_raise_only_our_error_or_survive_writing():
    chance = random.Random(8010)
    whole = framed(b"".join(wire for _, wire in CASES))
    read = 0
    for _ in range(5000):
        data = bytearray(whole)
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(data))
            data[at : at + chance.choice([0, 1, 1, 1, 5])] = chance.randbytes(chance.choice([0, 1, 1]))
        try:
            message, _ = decode(bytes(data))
        except MalformedError:
            continue
        read += 1
        assert decode(encode(message))[0] == message
    assert 100 < read < 4900
