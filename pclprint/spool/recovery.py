"""After a job has broken off: asking its printer how far it got."""

import time
from collections.abc import Callable, Iterator

from pclprint import transport
from pclprint.errors import DeviceError
from pclprint.spool.attempt import COUNTER_TRUST_SECONDS, Attempt, Verdict
from pclprint.spool.progress import describe
from pclprint.transport.conditions import IDLE, UNKNOWN, WAITING

Wait = Callable[[str, tuple[str, ...]], None]
"""Given a reason and the printer's conditions, it returns when the printer may be asked again."""


def inquire(attempt: Attempt, device: str, cancel: transport.Cancel, wait: Wait) -> Verdict:
    """No other job may go to the printer meanwhile, because it would move the page counter."""
    if device != attempt.device or not attempt.is_open:
        return attempt.verdict()
    if attempt.ticket:
        return _by_ticket(attempt, cancel, wait)
    if attempt.counter is not None:
        return _by_counter(attempt, _statuses(attempt, cancel, wait), wait)
    return attempt.verdict()


def _by_ticket(attempt: Attempt, cancel: transport.Cancel, wait: Wait) -> Verdict:
    while True:
        try:
            fate = transport.query_fate(attempt.device, attempt.ticket, accepted=attempt.accepted, cancel=cancel)
        except DeviceError as error:
            wait(f"{attempt.reason}; {error}", (WAITING,))
            continue
        if fate is not transport.Fate.UNDER_WAY:
            return attempt.verdict_by_fate(fate)
        wait(f"{attempt.reason}; waiting for the server to finish with it", ())


def _statuses(attempt: Attempt, cancel: transport.Cancel, wait: Wait) -> Iterator[transport.Status]:
    """A printer that cannot be reached is waited for without end: no later job could print either."""
    while True:
        try:
            status = transport.query_status(attempt.device, cancel=cancel)
        except DeviceError as error:
            wait(f"{attempt.reason}; {error}", (WAITING,))
            continue
        if cancel.is_set():  # the answer may have been cut short, and `wait` raises
            wait(attempt.reason, ())
        yield status


def _by_counter(attempt: Attempt, statuses: Iterator[transport.Status], wait: Wait) -> Verdict:
    heard = time.monotonic()
    while (status := next(statuses)).state != IDLE:
        if status.state != UNKNOWN:
            heard = time.monotonic()
            if time.time() - attempt.seen < COUNTER_TRUST_SECONDS:  # once lost from sight, it stays suspect
                attempt = attempt._replace(seen=time.time())
        elif time.monotonic() - heard > COUNTER_TRUST_SECONDS:
            break  # until then, our question may be waiting behind pages for which there is no paper
        stoppage = describe(dict.fromkeys(status.conditions, status.detail))
        stoppage = stoppage or "waiting for the printer to finish what it has"
        wait(f"{attempt.reason}; {stoppage}", status.conditions)
    return attempt.verdict(status.counter, time.time())
