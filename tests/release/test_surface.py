"""A program written against a release keeps working: all that each release offered is still offered."""

from pathlib import Path

import pytest

from tests.release.surface import facts

RELEASES = sorted(Path(__file__).parent.glob("*.txt"))


@pytest.fixture(scope="module")
def offered(tmp_path_factory):
    return set(facts(tmp_path_factory.mktemp("surface")))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_all_that_a_release_offered_is_still_there(release, offered):
    assert [fact for fact in release.read_text().splitlines() if fact not in offered] == []
