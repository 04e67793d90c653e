"""Bytes to a printer, and word of what it did with them.

A *link* is a way of reaching a printer, named by a URI's scheme. Each is one module in `links/` and one line in
`schemes.SCHEMES`. Its `parse` turns a URI into a `Device`, which can `deliver` a job and give its `status`.

    URI -schemes-> Device -deliver-> events on the way, and an Outcome

Most links only move bytes, and leave the rest to `stream/`, which asks the printer in PJL and paces the job. LPD and
IPP hand a whole job to a server. Whichever it is, three rules hold:

- A job is called sent or printed only when the other end has taken all of it.
- An `Outcome` says what is known of each page, and no more. `counting` turns a printer's count into sides.
- What is remembered of a printer (`memory`) may save time, but never costs a job. What is known of a model is data
  (`quirks.toml`).

Every wait can be cancelled, and none has a deadline while the printer may only be waiting for a person.
"""

from pclprint.transport.delivery import deliver, query_fate, query_status
from pclprint.transport.outcome import (
    Accepted,
    Cancel,
    Condition,
    Counted,
    Event,
    Fate,
    Outcome,
    PagesArrived,
    PagesConfirmed,
    Result,
    Starting,
    Status,
)
from pclprint.transport.schemes import parse_uri

__all__ = [
    "Accepted",
    "Cancel",
    "Condition",
    "Counted",
    "Event",
    "Fate",
    "Outcome",
    "PagesArrived",
    "PagesConfirmed",
    "Result",
    "Starting",
    "Status",
    "deliver",
    "parse_uri",
    "query_fate",
    "query_status",
]
