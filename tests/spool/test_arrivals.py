"""The rules for a complete file, on a clock of our own."""

from pathlib import Path

import pytest

from pclprint.spool.arrivals import Arrivals, Hint, Sighting, is_temporary

MOVED, CREATED, WRITTEN, CLOSED = Hint.MOVED, Hint.CREATED, Hint.WRITTEN, Hint.CLOSED
SAVED = [CREATED, WRITTEN, CLOSED]


def seen(signature=1, held=False, **facts):
    return Sighting(signature, held, **facts)


def taken(*steps):
    """Each step is a time, a name, a sighting and events. Return each name with the time at which it is taken."""
    arrivals, folder, result = Arrivals(settle_seconds=5), {}, []
    for tick in range(2000):
        now, hints = tick / 20, {}
        for when, name, sighting, events in steps:
            if round(when * 20) == tick:
                folder[Path(name)], hints[Path(name)] = sighting, events
        arrivals.update(now, folder, hints)
        for path in arrivals.complete(now + 1e-6):
            arrivals.forget(path)
            del folder[path]
            result.append((path.name, now))
    return result


@pytest.mark.parametrize(
    ("when", "steps"),
    [
        pytest.param(0.1, [(0, seen(), [MOVED])], id="moved in"),
        pytest.param(0.15, [(0, seen(), []), (0.05, seen(), [MOVED])], id="listed before its event"),
        pytest.param(5, [(0, seen(), SAVED)], id="copied"),
        pytest.param(5, [(0, seen(), [])], id="events lost"),
        pytest.param(0, [(0, seen(age=3600), [])], id="came while the daemon was down"),
        pytest.param(0.1, [(0, seen(backdated=3600), SAVED)], id="copied with its date"),
        pytest.param(5, [(0, seen(backdated=3600), [])], id="old date but never seen to close"),
        pytest.param(10, [(0, seen(ragged=True, backdated=3600), SAVED)], id="old date but unfinished"),
        pytest.param(10, [(0, seen(ragged=True), SAVED)], id="empty, or stops in a line"),
        pytest.param(14, [(0, seen(), SAVED), (4, seen(2), [WRITTEN, CLOSED])], id="reopened"),
        pytest.param(
            30,
            [(0, seen(), SAVED), (3, seen(2), [WRITTEN, CLOSED]), (12, seen(3), [WRITTEN, CLOSED])],
            id="pauses that grow",
        ),
        pytest.param(85, [(0, seen(held=True), [CREATED, WRITTEN]), (80, seen(), [CLOSED])], id="held open"),
        pytest.param(35, [(0, seen(held=None), [CREATED, WRITTEN]), (30, seen(held=None), [CLOSED])], id="by another"),
        pytest.param(60, [(0, seen(held=None), [CREATED, WRITTEN])], id="its closing lost"),
        pytest.param(7, [(0, seen(held=True), [MOVED]), (2, seen(2), [WRITTEN, CLOSED])], id="moved while open"),
        pytest.param(5.05, [(0, seen(), [MOVED]), (0.05, seen(2), [])], id="changed after the move"),
        pytest.param(2.1, [(0, seen(), SAVED), (2, seen(2), [MOVED])], id="replaced on save"),
    ],
)
def test_when_a_file_is_taken(when, steps):
    assert taken(*((time, "a", sighting, events) for time, sighting, events in steps)) == [("a", when)]


@pytest.mark.parametrize(("events", "gap"), [([MOVED], 0.05), (SAVED, 0.5)])
def test_files_dropped_together_come_in_name_order(events, gap):
    names = ["no10", "Z", "no2", "a"]
    steps = [(index * gap, name, seen(), events) for index, name in enumerate(names)]
    assert [name for name, _ in taken(*steps)] == ["a", "no2", "no10", "Z"]


def test_a_doubtful_file_keeps_its_place_among_those_dropped_with_it():
    assert taken((0, "a", seen(ragged=True), SAVED), (0, "b", seen(), SAVED)) == [("a", 10), ("b", 10)]


def test_a_slow_copy_holds_up_no_other_file():
    steps = (0, "a", seen(held=True), [CREATED]), (0, "b", seen(), SAVED), (1, "c", seen(), [MOVED])
    assert taken(*steps) == [("c", 1.1), ("b", 5)]


def test_an_endless_stream_does_not_starve_its_first_file():
    assert taken(*((index / 20, f"{index}", seen(), [MOVED]) for index in range(200)))[0] == ("0", 2.1)


@pytest.mark.parametrize(
    "name", [".a.mpg", "._a", "a.mpg~", "#a#", "~$a", "a.TMP", "a.mpg.part", "a.crdownload", "Thumbs.db", "a.error.txt"]
)
def test_temporary_names(name):
    assert is_temporary(name)


@pytest.mark.parametrize("name", ["a.mpg", "01", "violin part", "tmp.krn", "part", "Prelude in C#"])
def test_ordinary_names(name):
    assert not is_temporary(name)
