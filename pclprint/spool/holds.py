"""When a hold ends: at a time of day, at a date and time, or at the start of one of IPP's periods."""

import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from pclprint.errors import OptionError

LONGEST_DAYS = 366


class _Period(NamedTuple):
    hours: frozenset[int] = frozenset(range(24))
    weekdays: frozenset[int] = frozenset(range(7))


_DAY_HOURS = frozenset(range(6, 18))
_NIGHT = _Period(frozenset(range(24)) - _DAY_HOURS)
PERIODS = {
    "day-time": _Period(_DAY_HOURS),
    "evening": _NIGHT,
    "night": _NIGHT,
    "second-shift": _Period(frozenset(range(16, 24))),
    "third-shift": _Period(frozenset(range(8))),
    "weekend": _Period(weekdays=frozenset((5, 6))),
}
"""In local time, with the hours that CUPS gives them."""

_CLOCK = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?", re.ASCII)


def hold_end(text: str, now: float, *, clock_is_utc: bool = False) -> float:
    """In seconds since the epoch. A time of day means the next such time; a period that has begun means now."""
    if period := PERIODS.get(text):
        moment = datetime.fromtimestamp(now)
        while moment.hour not in period.hours or moment.weekday() not in period.weekdays:
            moment = moment.replace(minute=0, second=0, microsecond=0) + timedelta(hours=1)
        return moment.timestamp()
    if clock := _CLOCK.fullmatch(text):
        hour, minute, second = map(int, clock.groups("0"))
        today = datetime.fromtimestamp(now, UTC if clock_is_utc else None)
        moment = today.replace(hour=hour, minute=minute, second=second, microsecond=0)
        return (moment + timedelta(days=moment.timestamp() < int(now))).timestamp()
    with suppress(ValueError, OverflowError, OSError):
        if (end := datetime.fromisoformat(text).timestamp()) <= now + LONGEST_DAYS * 24 * 60 * 60:
            return end
    raise OptionError(
        f"a hold ends at a time such as 18:30, at a date and time within {LONGEST_DAYS} days such as "
        f"{datetime.fromtimestamp(now):%Y-%m-%d}T18:30, or at {', '.join(PERIODS)}; not at {text[:40]!r}"
    )
