import json

from tests.support import ROOT, run

SONG = ROOT / "examples/greensleeves.md2"


def test_parts_are_listed_as_part_takes_them():
    parts = json.loads(run("parts", SONG, "--json", check=True).stdout)
    assert [(part["number"], part["name"]) for part in parts] == [(1, "Voice"), (2, "Piano")]
    assert run("parts", SONG).stdout.split() == ["1", "Voice", "2", "Piano"]
    by_number, by_name = (run("convert", SONG, "-o", "-", "--part", it, text=False, check=True) for it in (1, "Voice"))
    assert by_number.stdout == by_name.stdout


def test_a_page_file_has_none():
    result = run("parts", SONG.with_suffix(".mpg"))
    assert (result.returncode, result.stdout) == (1, "")
    assert "use the source" in result.stderr
