import io
import random
import zipfile

import pytest

from pclprint.errors import InputError
from pclprint.formats.detect import detect
from pclprint.formats.table import FORMATS
from tests.samples import SAMPLES, saved
from tests.support import corpus_files, damaged


def archive(*names):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as file:
        for name in names:
            file.writestr(name, "")
    return data.getvalue()


@pytest.mark.parametrize("kind", SAMPLES)
@pytest.mark.parametrize("name", ["x.mpg", "x.KRN", "01"])
def test_the_content_decides(kind, name, tmp_path):
    assert detect(saved(tmp_path / name, SAMPLES[kind])).name == kind


@pytest.mark.parametrize(
    ("data", "kind"),
    [(b"\x1bE", "pcl"), (b"\x1b%-12345X@PJL\n", "pcl"), (archive("META-INF/container.xml"), "mxl")],
    ids=["pcl", "pjl", "mxl"],
)
def test_binary_kinds(data, kind, tmp_path):
    (tmp_path / "file").write_bytes(data)
    assert detect(tmp_path / "file").name == kind


@pytest.mark.parametrize("start", [b"\r\n\x1bE", b"\x1b9\x1bE"])
def test_pcl_may_start_with_a_line_end_or_any_escape(start, tmp_path):
    (tmp_path / "file").write_bytes(start)
    assert detect(tmp_path / "file").name == "pcl"


def test_plain_text_is_pcl_only_where_the_caller_says_so(tmp_path):
    path = saved(tmp_path / "letter", "Dear all,\r\n")
    assert detect(path, stated="pcl").name == detect(path, "letter.PCL").name == "pcl"
    with pytest.raises(InputError, match="no format"):
        detect(path)


def test_a_long_comment_hides_nothing(tmp_path):
    assert detect(saved(tmp_path / "file", "@ a remark\n" * 20_000 + SAMPLES["musedata"])).name == "musedata"


OTHERS = {
    "an MPEG video": b"\0\0\x01\xba\x44\0\x04\0" + bytes(100),
    "a PostScript": b"%!PS-Adobe-3.0\n",
    "a MIDI file": b"MThd\0\0\0\6",
    "is empty": b"",
    "empty": b"\xef\xbb\xbf \r\n\x1a",
    "HTML": b"<!DOCTYPE html>\n<html><body>Not found</body></html>",
    "an office document": archive("[Content_Types].xml"),
    "MuseScore": archive("META-INF/container.xml", "score.mscx"),
    "damaged or cut off": archive("META-INF/container.xml")[:40],
    "binary file": b"\x7fELF\2\1\1\0\0\0\0\0\0\0\0\0\3\0>\0\1\0\0\0",
    "no format that we know": b"Dear all,\nthe parts are in the post.\n",
}


@pytest.mark.parametrize("words", OTHERS)
def test_anything_else_is_named(words, tmp_path):
    (tmp_path / "score.mpg").write_bytes(OTHERS[words])
    with pytest.raises(InputError, match=f"score.mpg: .*{words}"):
        detect(tmp_path / "score.mpg")


@pytest.mark.parametrize("path", [*corpus_files("*/*.mpg"), *corpus_files("*/*.m[ds][2d]"), *corpus_files("*/*.krn")])
def test_real_files(path):
    assert detect(path).name == {".mpg": "pages", ".krn": "humdrum"}.get(path.suffix, "musedata")


def test_damaged_files_are_mostly_still_known_and_never_crash(tmp_path):
    rng, known = random.Random(1), 0
    originals = [text.encode() for text in SAMPLES.values()] + [archive("META-INF/container.xml")]
    for _ in range(500):
        (tmp_path / "file").write_bytes(damaged(rng.choice(originals), rng))
        try:
            known += detect(tmp_path / "file") in FORMATS
        except InputError:
            continue
    assert known > 250
