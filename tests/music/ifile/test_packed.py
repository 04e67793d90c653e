import pickle

from pclprint.formats.textfile import TextFile
from pclprint.music.ifile.packed import packed
from pclprint.music.ifile.writer import linear_lines
from pclprint.music.musedata import read_work
from pclprint.music.typeset import typeset
from tests.support import ROOT, fail


def test_a_packed_part_has_the_same_records():
    for path in (ROOT / "examples/trio/1.md2", ROOT / "tests/golden/scores/study.md2"):
        for part in typeset(read_work([TextFile(path)], fail), 14).parts:
            small = pickle.loads(pickle.dumps(packed(part)))
            assert list(linear_lines(small)) == list(linear_lines(part))
            assert (len(small.records), list(small.lines)) == (len(part.records), list(part.lines))
