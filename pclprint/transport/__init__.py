"""Bytes to a printer, and word of what it did with them."""

from pclprint.transport.delivery import deliver, query_status
from pclprint.transport.outcome import (
    Cancel,
    Condition,
    Event,
    Outcome,
    PagesArrived,
    PagesConfirmed,
    Result,
    Starting,
    Status,
)
from pclprint.transport.uri import parse_uri

__all__ = [
    "Cancel",
    "Condition",
    "Event",
    "Outcome",
    "PagesArrived",
    "PagesConfirmed",
    "Result",
    "Starting",
    "Status",
    "deliver",
    "parse_uri",
    "query_status",
]
