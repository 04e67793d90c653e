"""SIGHUP, sent to a real daemon."""

import re
import signal

import pytest

from tests.server.harness import Client
from tests.spool.support import pages_of, piece, tray, until, unused_port


def reload(site):
    """Returns what was logged."""
    before = len(site.log)
    site.process.send_signal(signal.SIGHUP)
    until(lambda: re.search("read again|is kept", site.log[before:]))
    return site.log[before:]


def printer_table(name, device="virtual:", more=""):
    return f'[printers.{name}]\ndevice = "{device}"\n{more}\n'


def test_printers_options_and_ports_are_taken_on(site):
    site.configure(tables=printer_table("desk"))
    site.start()
    site.configure(tables=printer_table("desk", more="copies = 2") + printer_table("hall") + '[server]\nhttp = "0"')
    port = re.search(r"http://127.0.0.1:(\d+)", reload(site))[1]
    site.drop("a", piece(1))
    site.drop("b", piece(2), site.incoming / "hall")
    site.finished(2)
    assert (site.printed("printed/desk"), site.printed("printed/hall")) == ([(1, 1)] * 2, [(2, 1)])
    client = Client(("127.0.0.1", int(port)))
    assert [printer["name"] for printer in client.get("/api/printers").json] == ["desk", "hall"]
    site.configure(tables=printer_table("desk"))
    reload(site)
    with pytest.raises(ConnectionRefusedError):
        client.connect()


def test_a_wrong_configuration_leaves_the_old_one(site, make_printer):
    taken = make_printer().uri.removeprefix("socket://")
    site.configure(tables='[server]\nhttp = "0"')
    client = Client(("127.0.0.1", int(re.search(r"http://127.0.0.1:(\d+)", site.start().log)[1])))
    for settings, words in [
        ({"tables": "[printers"}, "not valid TOML"),
        ({"tables": printer_table("hall", more='media = "huge"')}, "printers.hall.media"),
        ({"tables": printer_table("hall") + "[server]\nalow = 1"}, "server.alow"),
        ({"tables": printer_table("hall") + f'[server]\nhttp = "0"\nraw = "{taken}"'}, "already in use"),
        ({"spool": "elsewhere"}, "restart it"),
    ]:
        site.configure(**settings)
        assert re.search(f"the old configuration is kept.*{words}", reload(site))
    site.config.unlink()
    assert "is kept" in reload(site)
    assert client.upload({"a": piece(1)}).json["printer"] == "default"
    assert site.finished(1)[0].state == "completed"


def test_a_job_that_is_flowing_goes_on_to_its_end(site, make_printer):
    printer = make_printer(page_seconds=0.2)
    site.submit("long", piece(1, 8))
    site.submit("next", piece(2))
    site.start()
    printer.wait_for_pages(1)
    site.configure("virtual:")
    reload(site)
    printer.behaviour.page_seconds = 0
    site.finished(2)
    assert (tray(printer), site.printed()) == (pages_of(1, 8), [(2, 1)])


def test_a_job_that_waits_for_a_wrong_address_goes_to_the_right_one(site):
    site.configure(f"socket://127.0.0.1:{unused_port()}")
    site.start().drop("tune", piece(1))
    site.wait(1, "processing-stopped")
    site.configure("virtual:")
    reload(site)
    site.finished(1)
    assert site.printed() == [(1, 1)]


def test_jobs_wait_for_a_printer_that_has_gone_until_it_is_back_or_they_are_moved(site):
    site.configure(tables=printer_table("old", f"socket://127.0.0.1:{unused_port()}"))
    site.start()
    for mark in (1, 2):
        site.drop(f"{mark}", piece(mark))
        site.wait(mark, "processing-stopped", "pending")
    site.configure(tables=printer_table("new"))
    reload(site)
    site.wait(1, "pending-held")
    assert site.command("jobs").count("printer old is no longer in the configuration") == 2
    assert site.command("move", 2, "new") == "job 2 (2) moved to new\n"
    site.wait(2, "completed")
    site.configure(tables=printer_table("old"))
    reload(site)
    site.finished(2)
    assert (site.printed("printed/old"), site.printed("printed/new")) == ([(1, 1)], [(2, 1)])


def test_the_hot_folder_works_while_an_address_is_awaited(site):
    site.configure(tables='[server]\nhttp = "192.0.2.1:8631"\nallow = ["192.0.2.0/24"]')
    site.start().drop("tune", piece(1))
    site.finished(1)
    assert "does not have that address yet; trying again" in site.log
