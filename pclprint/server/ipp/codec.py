"""Moved to `pclprint.ipp.codec`."""

from pclprint.ipp.codec import HEADER, Attributes, Data, Group, Message, Resolution, Span, Value, decode, encode, values

__all__ = [
    "HEADER",
    "Attributes",
    "Data",
    "Group",
    "Message",
    "Resolution",
    "Span",
    "Value",
    "decode",
    "encode",
    "values",
]
