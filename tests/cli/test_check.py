from tests.samples import PAGE, saved
from tests.support import run


def test_every_file_is_checked_and_faults_name_their_line(tmp_path):
    saved(tmp_path / "good", PAGE)
    saved(tmp_path / "bad", PAGE.replace("K 0 0 34", "K 0 x 34"))
    saved(tmp_path / "empty", "")
    done = run("check", "empty", "bad", "good", cwd=tmp_path)
    assert done.returncode == 1
    assert done.stderr.splitlines() == [
        "empty: the file is empty",
        "bad:7: field 3 (dy) must be a whole number, not 'x'",
    ]


def test_warnings_fail_only_if_strict(tmp_path):
    wide = saved(tmp_path / "wide", PAGE.replace("S 0 200", "S 0 600"))
    assert [run("check", wide, *more).returncode for more in ([], ["--strict"])] == [0, 1]
    assert run("check", wide, "--strict", "--media", "ledger").returncode == 0


def test_a_pcl_job_is_checked_by_the_virtual_printer(tmp_path):
    (tmp_path / "job").write_bytes(b"\x1bE\x1b(7XA\f\x1bE")
    done = run("check", tmp_path / "job")
    assert done.returncode == 1
    assert "font" in done.stderr


def test_a_name_cannot_drive_the_terminal(tmp_path):
    assert run("check", "a\x1b[2J\nb", cwd=tmp_path).stderr.startswith(r"a\x1b[2J\nb: cannot be read")
