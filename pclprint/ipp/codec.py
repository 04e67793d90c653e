"""IPP messages to and from bytes (RFC 8010). No I/O."""

from __future__ import annotations

from struct import Struct
from typing import NamedTuple, TypeAlias

from pclprint.errors import InputError
from pclprint.ipp.codes import GroupTag, Tag

HEADER = Struct(">BBHi")
_LENGTH = Struct(">H")
_INTEGER = Struct(">i")
_RANGE = Struct(">ii")
_RESOLUTION = Struct(">iib")

_FIRST_VALUE_TAG = 0x10
_STRING_TAGS = range(0x40, 0x60)
_WITHOUT_LANGUAGE: dict[int, Tag] = {Tag.TEXT_WITH_LANGUAGE: Tag.TEXT, Tag.NAME_WITH_LANGUAGE: Tag.NAME}
_DEEPEST_COLLECTION = 8


class Span(NamedTuple):
    first: int
    last: int


class Resolution(NamedTuple):
    across: int
    down: int
    unit: int


Data: TypeAlias = "int | str | bytes | Span | Resolution | Attributes"


class Value(NamedTuple):
    tag: int
    data: Data = b""
    """Bytes for every type that we need not understand."""


Attributes: TypeAlias = dict[str, list[Value]]


class Group(NamedTuple):
    tag: int
    attributes: Attributes


class Message(NamedTuple):
    version: tuple[int, int]
    code: int
    """The operation of a request, or the status of a response."""
    request_id: int
    groups: list[Group]


class MalformedError(InputError):
    """The bytes are not an IPP message."""


def values(tag: Tag, *items: Data) -> list[Value]:
    return [Value(tag, item) for item in items]


def decode(data: bytes) -> tuple[Message, int]:
    """The message at the start of `data`, and the offset of the document that follows it."""
    reader = _Reader(data)
    major, minor, code, request_id = HEADER.unpack(reader.take(HEADER.size))
    groups: list[Group] = []
    current: list[Value] | None = None
    while (tag := reader.tag()) != GroupTag.END:
        if tag < _FIRST_VALUE_TAG:
            groups.append(Group(tag, {}))
            current = None
            continue
        if (name := _text(reader.field())) and groups:
            current = groups[-1].attributes[name] = []
        if current is None:
            raise MalformedError("an IPP value belongs to no attribute or group")
        current.append(_read_value(reader, tag, depth=0))
    return Message((major, minor), code, request_id, groups), reader.offset


class _Reader:
    def __init__(self, data: bytes) -> None:
        self.data = data
        self.offset = 0

    def take(self, count: int) -> bytes:
        self.offset += count
        if self.offset > len(self.data):
            raise MalformedError("the IPP attributes are cut short, or too long")
        return self.data[self.offset - count : self.offset]

    def tag(self) -> int:
        return self.take(1)[0]

    def field(self) -> bytes:
        return self.take(*_LENGTH.unpack(self.take(_LENGTH.size)))


def _text(raw: bytes) -> str:
    # A file name in some other encoding is no reason to refuse the job.
    return raw.decode(errors="replace")


def _numbers(layout: Struct, raw: bytes) -> tuple[int, ...]:
    if len(raw) != layout.size:
        raise MalformedError(f"an IPP number has {len(raw)} bytes in place of {layout.size}")
    return layout.unpack(raw)


def _read_value(reader: _Reader, tag: int, depth: int) -> Value:
    raw = reader.field()
    match tag:
        case Tag.INTEGER | Tag.ENUM:
            return Value(tag, *_numbers(_INTEGER, raw))
        case Tag.BOOLEAN:
            if raw not in (b"\0", b"\1"):
                raise MalformedError("an IPP boolean is neither 0 nor 1")
            return Value(tag, raw == b"\1")
        case Tag.RANGE:
            return Value(tag, Span(*_numbers(_RANGE, raw)))
        case Tag.RESOLUTION:
            return Value(tag, Resolution(*_numbers(_RESOLUTION, raw)))
        case Tag.TEXT_WITH_LANGUAGE | Tag.NAME_WITH_LANGUAGE:
            inner = _Reader(raw)
            inner.field()
            return Value(_WITHOUT_LANGUAGE[tag], _text(inner.field()))
        case Tag.BEGIN_COLLECTION:
            return Value(tag, _read_members(reader, depth + 1))
        case Tag.END_COLLECTION | Tag.MEMBER_NAME:
            raise MalformedError("a part of an IPP collection stands outside one")
    return Value(tag, _text(raw) if tag in _STRING_TAGS else raw)


def _read_members(reader: _Reader, depth: int) -> Attributes:
    if depth > _DEEPEST_COLLECTION:
        raise MalformedError(f"IPP collections are nested more than {_DEEPEST_COLLECTION} deep")
    members: Attributes = {}
    current: list[Value] | None = None
    while True:
        tag = reader.tag()
        if tag < _FIRST_VALUE_TAG or reader.field():
            raise MalformedError("an IPP collection is not closed")
        if tag == Tag.END_COLLECTION:
            reader.field()
            return members
        if tag == Tag.MEMBER_NAME:
            current = members[_text(reader.field())] = []
        elif current is None:
            raise MalformedError("a value in an IPP collection has no name")
        else:
            current.append(_read_value(reader, tag, depth))


def encode(message: Message) -> bytes:
    parts = [HEADER.pack(*message.version, message.code, message.request_id)]
    for group in message.groups:
        parts.append(bytes([group.tag]))
        parts += [_attribute(name, items) for name, items in group.attributes.items()]
    return b"".join([*parts, bytes([GroupTag.END])])


def _attribute(name: str, items: list[Value]) -> bytes:
    """Only the first value carries the name."""
    return b"".join(_value("" if index else name, value) for index, value in enumerate(items))


def _value(name: str, value: Value) -> bytes:
    tag, data = value
    if not isinstance(data, dict):
        return _record(tag, name, _raw(data))
    members = [_record(Tag.MEMBER_NAME, "", _raw(member)) + _attribute("", items) for member, items in data.items()]
    return b"".join([_record(tag, name, b""), *members, _record(Tag.END_COLLECTION, "", b"")])


def _record(tag: int, name: str, raw: bytes) -> bytes:
    label = _raw(name)
    return bytes([tag]) + _LENGTH.pack(len(label)) + label + _LENGTH.pack(len(raw)) + raw


def _raw(data: int | str | bytes | Span | Resolution) -> bytes:
    match data:
        case bool():
            return bytes([data])
        case int():
            return _INTEGER.pack(data)
        case str():
            # Replacement characters can make decoded text longer than its length field could say.
            return data.encode(errors="replace")[:0x7FFF]
        case Span():
            return _RANGE.pack(*data)
        case Resolution():
            return _RESOLUTION.pack(*data)
    return data
