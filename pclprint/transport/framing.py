"""What goes round a job's PCL, and where that PCL can be cut without leaving a printer in mid-command."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from mmap import mmap

from pclprint.pcl.pjl import UEL, job_footer, job_header
from pclprint.pcl.prepared import PreparedJob
from pclprint.transport.outcome import Outcome, Result

CHUNK = 65536
RESET = b"\x1bE"
LONGEST_DATA = 32767
"""The most binary data that one PCL command can announce."""

_LONGEST_COMMAND = 256
_NUMBER = rb"[-+]?[0-9]*(?:\.[0-9]*)?"
_COMMAND = re.compile(rb"\x1b(?:[!-/][`-~]?(?:%s[`-~])*%s[@-^]|[0-~])" % (_NUMBER, _NUMBER))
_WITH_DATA = re.compile(rb"\x1b(?:[!-/][`-~](?:%s[`-~])*\+?([0-9]{1,9})W|(?:\*b|&p)\+?([0-9]{1,9})[VX])" % _NUMBER)


def plain_frame(job: PreparedJob) -> tuple[bytes, bytes]:
    """Header and footer for a link on which nothing answers."""
    if job.ready_made:
        with job.path.open("rb") as source:
            if UEL in source.read(_LONGEST_COMMAND):
                return b"", b""
    return (job_header(job.name, settings=job.settings), job_footer(job.name)) if job.pjl else (b"", b"")


def command_bounds(pcl: bytes | mmap, start: int, offset: int) -> tuple[int, int]:
    """The command, with its binary data, that `offset` falls inside; or `offset` twice if it falls between two.

    `start` is any earlier place between commands.
    """
    while (found := _WITH_DATA.search(pcl, start, offset + _LONGEST_COMMAND)) and found.start() < offset:
        start = min(found.end() + int(found[1] or found[2]), len(pcl))
        if start > offset:
            return found.start(), start
    escape = pcl.rfind(b"\x1b", max(start, offset - _LONGEST_COMMAND), offset)
    if escape >= 0 and (found := _COMMAND.match(pcl, escape)) and found.end() > offset:
        return found.span()
    return offset, offset


def framed_size(job: PreparedJob) -> int:
    return sum(map(len, plain_frame(job))) + job.path.stat().st_size


def framed_chunks(job: PreparedJob) -> Iterator[bytes]:
    header, footer = plain_frame(job)
    yield header
    with job.path.open("rb") as source:
        while chunk := source.read(CHUNK):
            yield chunk
    yield footer


def broken_upload(job: PreparedJob, written: int, reason: str) -> Outcome:
    """A server was written this much of `framed_chunks`. Some print as they read, so any of that may come out."""
    offset, pages = written - len(plain_frame(job)[0]), len(job.page_ends)
    if offset <= 0:
        return Outcome(Result.NOT_STARTED, reason, pages, duplex=job.duplex)
    sent = bisect_right(job.page_ends, offset)
    return Outcome(Result.FAILED, reason, pages, sent=sent, torn=sent < pages, duplex=job.duplex)


def whole_upload(job: PreparedJob, result: Result, reason: str = "") -> Outcome:
    pages = len(job.page_ends)
    confirmed = pages if result is Result.CONFIRMED else 0
    return Outcome(result, reason, pages, confirmed, arrived=pages, sent=pages, duplex=job.duplex)
