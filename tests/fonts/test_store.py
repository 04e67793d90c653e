"""The cache on disk: it may save time, and must never do anything else."""

import os
import random
import subprocess
import sys
from pathlib import Path

import pytest

from pclprint.fonts import store
from pclprint.fonts.store import Store, cache_folder
from tests.support import damaged

NUMBERS = {f"key{index}": [index, -index, 1 << (40 + index)] for index in range(12)}

PRINT = """
import sys, zlib
from pclprint.fonts import MUSIC_CODES, music_glyph
from pclprint.music.lettering import set_text
shapes = [music_glyph(code, 14) for code in sorted(MUSIC_CODES)] + [music_glyph(72, 6)]
text = set_text("Dvo\\u0159\\u00e1k, pi\\\\u8 !33|dolce \\\\01 \\u00bd \\u6f22", 37, 14)
marks = [(it.left, it.top, it.rows) for it in shapes] + [(x, it.left, it.top, it.rows) for x, _, it in text.stamps]
print(zlib.crc32(repr(marks).encode()), *sorted({"PIL", "fontTools", "verovio", "tomllib"} & set(sys.modules)))
"""


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.setenv("PCLPRINT_CACHE", str(tmp_path))
    return tmp_path / "glyphs/test.cache"


def made():
    """Look every key up in a new Store, and count the ones that had to be made."""
    keys, cache = [], Store("test")
    for key, numbers in NUMBERS.items():
        assert cache.numbers(key, lambda key=key, numbers=numbers: keys.append(key) or numbers) == numbers
    return len(keys)


def start(folder):
    environment = {**os.environ, "PCLPRINT_CACHE": str(folder)}
    return subprocess.Popen([sys.executable, "-c", PRINT], env=environment, stdout=subprocess.PIPE, text=True)


def result(process):
    output, _ = process.communicate(timeout=200)
    assert process.returncode == 0
    return output.split()


def test_what_was_made_once_is_kept(file):
    assert [made(), made()] == [len(NUMBERS), 0]


def test_processes_share_a_cache_and_a_warm_one_loads_no_font_library(tmp_path):
    together = [result(process) for process in [start(tmp_path) for _ in range(3)]]
    alone = result(start("/dev/null/no-cache"))
    assert alone[1:] == ["PIL", "tomllib"]
    # One of them may have caught another in mid-line and started the file afresh.
    later = [result(start(tmp_path)) for _ in range(2)]
    assert {checksum for checksum, *_ in together + later} == {alone[0]}
    assert later[-1][1:] == []


@pytest.mark.parametrize("seed", range(5))
def test_a_damaged_file_changes_nothing_and_heals(file, seed):
    made()
    sound, rng = file.read_bytes(), random.Random(seed)
    for _ in range(40):
        file.write_bytes(rng.choice([damaged(sound, rng), sound[: rng.randrange(len(sound))], rng.randbytes(300)]))
        made()
        made()
        assert made() == 0


def test_another_version_is_not_believed_and_does_not_pile_up(file, monkeypatch):
    made()
    size = file.stat().st_size
    monkeypatch.setattr(store, "fingerprint", lambda: 1)
    assert [made(), made()] == [len(NUMBERS), 0]
    assert file.stat().st_size == size


def test_a_huge_file_is_replaced(file):
    made()
    os.truncate(file, 100 * store.FILE_BYTES)
    assert [made(), made()] == [len(NUMBERS), 0]


def test_a_read_only_cache_is_used_and_left_alone(file, monkeypatch):
    made()
    kept = b"".join(file.read_bytes().splitlines(keepends=True)[:5]) + b"rubbish\n"
    file.write_bytes(kept)

    # Permissions do not bind root, who often runs the tests.
    def refuse(*arguments, **keywords):
        raise PermissionError

    real_open = os.open
    monkeypatch.setattr(Path, "unlink", refuse)
    monkeypatch.setattr(
        os, "open", lambda path, flags, *mode: (refuse if flags & os.O_WRONLY else real_open)(path, flags)
    )
    assert [made(), made()] == [len(NUMBERS) - 5] * 2
    assert file.read_bytes() == kept


@pytest.mark.parametrize("squatter", [os.mkfifo, os.mkdir, lambda path: path.symlink_to("../precious")])
def test_something_else_under_the_name_is_left_alone(file, squatter):
    file.parent.mkdir()
    precious = file.parent.parent / "precious"
    precious.write_text("mine")
    squatter(file)
    assert [made(), made()] == [len(NUMBERS)] * 2
    assert precious.read_text() == "mine"


def test_where_the_cache_is(tmp_path, monkeypatch):
    monkeypatch.setenv("PCLPRINT_CACHE", "/chosen")
    monkeypatch.setenv("XDG_CACHE_HOME", "/xdg")
    monkeypatch.setenv("HOME", str(tmp_path))
    assert cache_folder() == Path("/chosen")
    monkeypatch.delenv("PCLPRINT_CACHE")
    assert cache_folder() == Path("/xdg/pclprint")
    monkeypatch.delenv("XDG_CACHE_HOME")
    assert cache_folder().is_relative_to(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path / "nowhere"))
    assert cache_folder() is None
    assert made() == len(NUMBERS)
