from datetime import UTC, datetime

import pytest

from pclprint.errors import OptionError
from pclprint.spool.holds import hold_end

THURSDAY = datetime(2030, 5, 2, 14, 20)


@pytest.mark.parametrize(
    ("text", "end"),
    [
        ("18:30", "02T18:30"),
        ("8:05:09", "03T08:05:09"),
        ("2030-05-20T08:00", "20T08:00"),
        ("day-time", "02T14:20"),
        ("night", "02T18:00"),
        ("third-shift", "03T00:00"),
        ("weekend", "04T00:00"),
    ],
)
def test_a_hold_ends_at_the_next_such_time(text, end):
    assert datetime.fromtimestamp(hold_end(text, THURSDAY.timestamp())) == datetime.fromisoformat(f"2030-05-{end}")


def test_cups_gives_a_time_of_day_in_utc():
    now = THURSDAY.replace(tzinfo=UTC).timestamp()
    assert hold_end("15:20:00", now, clock_is_utc=True) == now + 3600


@pytest.mark.parametrize("text", ["soon", "24:00", "2040-01-01", "0001-01-01", ""])
def test_what_is_no_time_is_refused(text):
    with pytest.raises(OptionError, match="a hold ends at"):
        hold_end(text, THURSDAY.timestamp())
