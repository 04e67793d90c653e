"""Folders and archives as people make them."""

import zipfile

import pytest

from pclprint import limits
from pclprint.errors import Code, InputError, LimitError
from pclprint.formats.folders import found_in
from pclprint.formats.inputs import is_clutter
from tests.samples import MUSEDATA, PAGE, saved


def found(path):
    warnings = []
    folders = found_in(path, "w", "", warnings.append)
    assert all(it.code is Code.FILE_SKIPPED for it in warnings)
    return [[it.file.name[2:] for it in folder] for folder in folders], sorted(it.source[2:] for it in warnings)


def folder_of(path, files):
    for name, text in files.items():
        saved(path / "w" / name, text)
    return path / "w"


def archive_of(path, files):
    with zipfile.ZipFile(path / "w.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return path / "w.zip"


either = pytest.mark.parametrize("made", [folder_of, archive_of])


@either
def test_notes_and_covers_are_passed_over_with_a_warning(made, tmp_path):
    files = {"1.md": MUSEDATA, "2.md": MUSEDATA, "README.md": "Bowings follow.", "cover.pdf": "%PDF-1.4", "todo": ""}
    assert found(made(tmp_path, files)) == ([["1.md", "2.md"]], ["README.md", "cover.pdf", "todo"])


@either
@pytest.mark.parametrize("names", [("01", "02"), ("flute.mpg", "oboe.mpg")])
def test_a_damaged_page_is_not_taken_for_a_note(made, names, tmp_path):
    with pytest.raises(InputError, match=f"w/{names[1]}: the file is empty"):
        found(made(tmp_path, dict(zip(names, (PAGE, ""), strict=True))))


@either
def test_a_work_as_published_prints_its_source_once(made, tmp_path):
    files = {f"op1/stage2/{movement}/{part}": MUSEDATA for movement in ("10", "2") for part in ("01", "02")}
    files |= {
        "op1/outputs/score/pages/01": PAGE,
        "op1/midi1/01.mid": "MThd",
        "__MACOSX/op1/._x": "",
        "op1/#recycle/1": PAGE,
    }
    folders, skipped = found(made(tmp_path, files))
    assert folders == [[f"op1/stage2/{movement}/{part}" for part in ("01", "02")] for movement in ("2", "10")]
    assert skipped == ["op1/midi1", "op1/outputs"]


@either
def test_a_folder_of_nothing_printable_says_why(made, tmp_path):
    with pytest.raises(InputError, match="w/tune: this is a MIDI file"):
        found(made(tmp_path, {"tune": "MThd"}))


@either
def test_depth_and_number_are_limited(made, tmp_path, monkeypatch):
    with pytest.raises(LimitError, match="deeper"):
        found(made(tmp_path, {"a/" * 9 + "1": PAGE}))
    monkeypatch.setattr(limits, "FOLDER_FILES", 2)
    with pytest.raises(LimitError, match="limit of 2 files"):
        found(made(tmp_path, dict.fromkeys("123", PAGE)))


def test_an_archive_is_limited_by_its_unpacked_size(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 2**20)
    with pytest.raises(LimitError, match="unpacked"):
        found(archive_of(tmp_path, {"1": "@" * 2**21}))


def test_a_members_name_leads_nowhere(tmp_path, monkeypatch):
    (inside := tmp_path / "a/inside").mkdir(parents=True)
    monkeypatch.setattr("tempfile.tempdir", str(inside))
    (folder,) = found_in(archive_of(tmp_path, {"../1": PAGE, f"/{tmp_path.name}/../../2": PAGE}), "w", "", print)[:1]
    assert {it.file.path.parent for it in folder} == {inside}
    assert sorted(it.name for it in tmp_path.iterdir()) == ["a", "w.zip"]


def test_a_damaged_archive_is_refused(tmp_path):
    path = archive_of(tmp_path, {"1": PAGE})
    path.write_bytes(path.read_bytes()[:40] + bytes(20) + path.read_bytes()[60:])
    with pytest.raises(InputError, match="damaged"):
        found(path)


@pytest.mark.parametrize(
    "name",
    [
        *("#recycle", "#Recycle", "$RECYCLE.BIN", "$Recycle.Bin", "RECYCLER", "@Recycle", "#snapshot", "@eaDir"),
        *("System Volume Information", "Network Trash Folder", "FOUND.000", "Trash-1000", "trashbox"),
        *("a.mpg:Zone.Identifier", "a.mpg\uf03aZone.Identifier", "a.mpgZone.Identifier", "a.mpg:Zone.Identifier:$DATA"),
    ],
)
def test_what_a_share_keeps_for_itself_is_clutter(name):
    assert is_clutter(name)


@pytest.mark.parametrize(
    "name", ["#1 hit.mpg", "recycled song.mpg", "Trash can rag", "Act 1: Overture.krn", "found.mpg"]
)
def test_music_with_such_words_in_its_name_is_not(name):
    assert not is_clutter(name)
