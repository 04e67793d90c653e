"""What one release has stored opens in every later one."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from pclprint.options import JobOptions
from pclprint.spool.database import MIGRATIONS, Database
from pclprint.spool.errors import SpoolError
from pclprint.spool.queue import Queue
from tests.spool.support import pages_of, piece, tray
from tests.support import run


def restored(site, version):
    shutil.copytree(Path(__file__).with_name(f"version{version}"), site.spool)
    path = site.spool / "state/jobs.db"
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(path.with_suffix(".sql").read_text("utf-8"))
    return path


@pytest.fixture
def version1(site):
    return restored(site, 1)


def schema(database):
    return sorted(
        (name, " ".join((sql or "").split())) for name, sql in database.run("SELECT name, sql FROM sqlite_master")
    )


def test_a_version_1_spool_goes_on_where_it_stopped(site, version1, make_printer):
    assert [(it.name, it.location, it.paused) for it in site.queue.printers()] == [
        ("office", "Library", False),
        ("hall", "", True),
    ]
    assert (site.queue.job(1).warnings, site.queue.job(4).name) == (("done.mpg: a warning",), "Fauré.mpg")
    printer = make_printer()
    tables = f'[printers.office]\ndevice = "{printer.uri}"\n[printers.hall]\ndevice = "virtual:"'
    site.configure(tables=tables, keep_days=36500)
    site.start().wait(7, "completed")
    assert [job.state for job in site.queue.jobs()] == [
        *("completed", "aborted", "pending-held", "completed", "pending-held", "pending", "completed")
    ]
    site.command("release", 3, 5)
    site.command("reprint", 1)
    site.wait(8, "completed")
    assert tray(printer) == [(4, 1), (4, 1), (7, 1), *pages_of(3, 3)[1:], (5, 1), (1, 1)]


def test_a_version_1_job_can_be_moved_and_keeps_its_options(site, version1):
    assert {(job.priority, job.hold_until, job.stranded) for job in site.queue.jobs()} == {(50, None, False)}
    assert site.queue.move(6, "office").options == JobOptions(media="a4")
    assert site.queue.store.database.run("PRAGMA user_version")[0][0] == len(MIGRATIONS)


def test_a_version_2_spool_goes_on_where_it_stopped(site, make_printer):
    restored(site, 2)
    hall = site.queue.printer("hall")
    assert (hall.paused, hall.accepting, hall.message) == (True, False, "Changing the toner; Moving house")
    assert str(site.queue.roster.uuid("office")) == "04d5f848-1251-5284-ba9f-1530d3389407"
    printer = make_printer()
    tables = f'[printers.office]\ndevice = "{printer.uri}"\n[printers.hall]\ndevice = "virtual:"'
    site.configure(tables=tables, keep_days=36500)
    site.start().wait(5, "completed")
    assert [(job.id, job.stranded) for job in site.queue.jobs(["pending-held"])] == [(2, False), (6, False), (7, True)]
    site.command("release", 2)
    site.command("move", 7, "office")
    site.wait(7, "completed")
    assert tray(printer) == [(4, 1), (3, 3), (3, 1), (5, 1), (2, 3), (2, 4), (7, 1), (7, 1)]


@pytest.mark.parametrize("version", range(1, len(MIGRATIONS) + 1))
def test_a_migrated_spool_has_the_schema_of_a_new_one(site, tmp_path, version):
    """This fails if a released migration is edited, where a new one should have been added."""
    with closing(Database(restored(site, version))) as old, closing(Database(tmp_path / "new.db")) as new:
        assert schema(old) == schema(new)


def test_a_migration_runs_once_and_keeps_the_jobs(version1):
    later = (*MIGRATIONS, ("ALTER TABLE jobs ADD COLUMN staples INTEGER DEFAULT 0", "UPDATE jobs SET staples = id"))
    for _ in range(2):
        with closing(Database(version1, later)) as database:
            assert [staples for (staples,) in database.run("SELECT staples FROM jobs")] == [1, 2, 3, 4, 5, 6]
            assert database.run("PRAGMA user_version")[0][0] == len(later)


def test_a_migration_that_fails_changes_nothing(version1):
    with pytest.raises(SpoolError, match="no such table"):
        Database(version1, (*MIGRATIONS, ("DELETE FROM jobs", "DROP TABLE absent")))
    with Queue(version1.parents[1]) as queue:
        assert len(queue.jobs()) == 6


@pytest.mark.parametrize("command", ["serve", "jobs"])
def test_a_newer_spool_is_refused_and_left_as_it_is(site, version1, command):
    with closing(sqlite3.connect(version1)) as connection:
        connection.execute(f"PRAGMA user_version = {len(MIGRATIONS) + 1}")
    before = version1.read_bytes(), site.names("state/documents")
    result = run(command, "--spool", site.spool)
    assert (result.returncode, "written by a newer pclprint" in result.stderr) == (1, True)
    assert (version1.read_bytes(), site.names("state/documents")) == before


def test_the_remedy_for_a_damaged_database_keeps_the_documents(site, version1):
    version1.write_bytes(b"damaged" * 1000)
    result = run("serve", "--spool", site.spool)
    assert (result.returncode, "move the file away" in result.stderr) == (1, True)
    version1.unlink()
    site.start()
    assert (site.spool / "failed/held.mpg").read_bytes() == piece(5)
    assert (site.names("state/documents"), site.printed()) == ([], [])
