import pytest

from pclprint.transport import Outcome, Result


@pytest.mark.parametrize(
    ("facts", "counted", "expected"),
    [
        ({"confirmed": 3, "sent": 3}, None, 3),
        ({"confirmed": 3, "sent": 3, "duplex": True}, None, 2),
        ({"confirmed": 3, "arrived": 6, "sent": 6}, None, None),
        ({"confirmed": 3, "arrived": 6, "sent": 6}, 5, 5),
        ({"confirmed": 3, "arrived": 6, "sent": 6}, 2, None),
        ({"confirmed": 3, "arrived": 6, "sent": 6}, 7, None),
        ({"confirmed": 3, "arrived": 6, "sent": 6, "torn": True}, 7, 6),
        ({"confirmed": 3, "arrived": 4, "sent": 6}, 5, None),
        ({"confirmed": 2, "arrived": 5, "sent": 5, "duplex": True}, 6, 4),
        ({"confirmed": 8, "arrived": 9, "sent": 9, "duplex": True}, 10, 9),
    ],
)
def test_where_to_resume(facts, counted, expected):
    outcome = Outcome(Result.FAILED, pages=9, counter=100, **facts)
    assert outcome.resume_at(None if counted is None else 100 + counted) == expected
