"""The symbols of our typesetting, counted against muse2ps's for the same source."""

import pytest

from pclprint import JobOptions
from pclprint.errors import ignore
from pclprint.formats.grouping import open_documents
from tests.music.typeset.census import AT_POSITION, agreement, census
from tests.support import corpus_files

NOTES_TARGET, OTHERS_TARGET = 99.5, 97  # per cent


def counted(path):
    (document,) = open_documents([path], JobOptions(notesize=14), ignore)
    return census(record for page in document.pages() for record in page.records)


@pytest.mark.parametrize("path", corpus_files("musedata/*.m[ds][2d]"))
def test_symbols_agree_with_the_reference(path):
    found = agreement(counted(path), counted(path.with_suffix(".reference.mpg")))
    print(path.name, {kind: round(share, 2) for kind, share in found.items()})
    assert found
    targets = {kind: NOTES_TARGET if kind in AT_POSITION else OTHERS_TARGET for kind in found}
    short = {kind: share for kind, share in found.items() if share < targets[kind]}
    assert short == {}
