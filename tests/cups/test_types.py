"""What CUPS takes a file for, with our MIME types beside the system's own."""

import re
import subprocess

import pytest

from pclprint.cups import install
from tests.server.harness import PDF
from tests.server.scores import SCORES
from tests.support import corpus_files, program

LINEAR = b"L 0 0 18 Flute\nJ C 4 11 54 2 6913 0 0\nK 0 0 33\nK 0 0 34\nJ B 0 369 1 82 6913 0 0\n"
TEXTS = {name: score for name, score in SCORES.items() if name != "air.mxl"}
TEXTS["linear"] = ("application/x-musedata-linear", LINEAR)
SAVINGS = {
    "as it is": lambda data: data,
    "CRLF with a mark": lambda data: b"\xef\xbb\xbf" + data.replace(b"\n", b"\r\n"),
    "CR": lambda data: data.replace(b"\n", b"\r"),
    "UTF-16": lambda data: data.decode().encode("utf-16"),
    "UTF-16 big-endian": lambda data: ("\ufeff" + data.decode()).encode("utf-16-be"),
}


@pytest.fixture(scope="module")
def type_of(tmp_path_factory):
    """cupsfilter names the type as it says that it cannot make the type that we ask for, and runs no filter."""
    folder = tmp_path_factory.mktemp("cups")
    for file in install.files(install.Folders(folder / "filter", folder, folder)):
        install.write(file)
    (folder / "cups-files.conf").write_text(f"ServerRoot {folder}\nServerBin {folder}\n")

    def ask(path):
        command = [program("cupsfilter"), "-c", folder / "cups-files.conf", "-m", "text/css", "--list-filters", path]
        said = subprocess.run(command, capture_output=True, text=True, env={"LC_ALL": "C"}).stderr
        return "unknown" if "Unable to determine" in said else re.search(r"convert from (\S+)", said)[1]

    return ask


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", TEXTS)
def test_music_is_known_by_its_content_however_it_is_saved(type_of, tmp_path, name, saving):
    kind, data = TEXTS[name]
    (tmp_path / "score.txt").write_bytes(SAVINGS[saving](data))
    assert type_of(tmp_path / "score.txt") == kind


def test_compressed_musicxml_is_known(type_of, tmp_path):
    kind, data = SCORES["air.mxl"]
    (tmp_path / "air.mxl").write_bytes(data)
    assert type_of(tmp_path / "air.mxl") == kind


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (b"Rehearsal at 7.\nS 2 and X 14 are the rooms.\n", "text/plain"),
        (b"\0\0\1\xba" + bytes(range(256)), "unknown"),
        *[(PDF.ljust(1024, b"\n") + data, "application/pdf") for _, data in SCORES.values()],
        (b"%!PS\n" + SCORES["air.md2"][1], "application/postscript"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_keep_their_types(type_of, tmp_path, data, kind):
    (tmp_path / "file.mpg").write_bytes(data)
    assert type_of(tmp_path / "file.mpg") == kind


@pytest.mark.parametrize(
    "path",
    [file for pattern in ("pages/*.mpg", "musedata/*.m[ds][2d]", "kern/*.krn") for file in corpus_files(pattern)],
)
def test_published_files_are_known(type_of, path):
    like = {".msd": ".md2"}.get(path.suffix, path.suffix)
    assert type_of(path) == SCORES[f"air{like}"][0]
