"""The web page in headless Chromium. Screenshots are left in each test's temporary folder."""

import threading
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select

from pclprint.options import JobOptions
from pclprint.spool.states import Event
from tests.server.browser import chromium
from tests.server.desktop import document
from tests.server.harness import MIDI, dots, expected_pages, page_file, wait_for
from tests.server.scores import SCORES, duet


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("chromium")) as browser:
        yield browser


@pytest.fixture
def page(browser, tmp_path):
    yield browser
    browser.driver.save_screenshot(tmp_path / "end.png")
    complaints = browser.complaints()
    browser.driver.get("about:blank")
    assert complaints == []


def visit(page, client, **screen):
    page.visit(f"http://{client.host}/", **screen)
    page.find("#connection", "Live")


def job(number, part=""):
    return f'.job[data-id="{number}"] {part}'


def width_of(page, picture):
    return wait_for(lambda: page.find(picture).get_property("naturalWidth"))


def tab_to(page, name):
    for _ in range(40):
        if page.focused == name:
            return
        page.press(Keys.TAB)
    pytest.fail(f"Tab does not reach {name}")


def test_upload_preview_print_and_cancel(page, live, printer, study, tmp_path):
    visit(page, live)
    page.choose(study)
    assert width_of(page, "#page") == 2550
    page.click("#next")
    page.find("#page-number", "Page 2 of 3")
    page.find("[name=pages]").send_keys("2-3", Keys.ENTER)
    page.find("#page-number", "of 2")
    page.driver.save_screenshot(tmp_path / "preview.png")
    assert live.jobs() == []

    printer.fail("paper-out", at=2)
    page.click("#print", "Print 2 pages")
    page.find(job(1, ".done"), "1 of 2 pages")
    page.find(".printer", "Out of paper")
    assert width_of(page, job(1, "img")) > 100

    page.drop(study)
    page.click("#print", "Print 3 pages")
    page.find(job(2), "Waiting")
    page.driver.save_screenshot(tmp_path / "queue.png")
    page.click(job(2, "button"), "Cancel")
    page.find(f"#finished {job(2)}", "Cancelled")
    printer.clear()
    page.find(f"#finished {job(1)}", "Printed")
    assert [dots(it.read_bytes()) for it in printer.pages] == expected_pages(study)[1:]

    page.click(job(1, ".pdf"))
    assert wait_for(lambda: (pdf := page.downloads / "study.pdf").exists() and pdf.read_bytes())[:5] == b"%PDF-"


def test_everything_can_be_done_by_keyboard(page, client, queue, study):
    visit(page, client)
    tab_to(page, "Choose files")
    page.choose(study)
    page.find("#print", "Print 3 pages")
    page.press(Keys.END, Keys.LEFT)
    page.find("#page-number", "Page 2 of 3")
    tab_to(page, "Copies")
    page.press("2", Keys.ENTER)
    tab_to(page, "Print 6 pages")
    assert queue.jobs() == []
    page.press(Keys.ENTER)
    page.find(job(1), "2 copies")
    for action, row, shown in [
        ("Hold study.mpg", job(1), "Held"),
        ("Release study.mpg", job(1), "Waiting"),
        ("Cancel study.mpg", job(1), "Cancelled"),
        ("Reprint study.mpg", job(2), "Waiting"),
        ("Pause Concert hall", ".printer", "Paused"),
        ("Resume Concert hall", '.printer[data-name="hall"]', "Ready"),
        ("Preview study.mpg", "#page-number", "Page 1 of 3"),
    ]:
        tab_to(page, action)
        page.press(Keys.SPACE)
        page.find(row, shown)
    page.press(Keys.ESCAPE)
    wait_for(lambda: page.focused == "Preview study.mpg")
    assert [it.state for it in queue.jobs()] == ["canceled", "pending"]


def test_a_dropped_folder_is_one_job_in_numeric_order(page, client, queue, tmp_path):
    (tmp_path / "pages").mkdir()
    for name in ("10", "2", ".DS_Store"):
        (tmp_path / "pages" / name).write_bytes(page_file(title=name))
    visit(page, client)
    page.drop(tmp_path / "pages")
    page.click("#print", "Print 2 pages")
    page.find(job(1))
    assert [source.name for source in queue.sources(1)] == ["2", "10"]


def test_every_format_is_previewed_and_another_is_explained(page, client, tmp_path):
    visit(page, client)
    for name, (_, data) in SCORES.items():
        (tmp_path / name).write_bytes(data)
        page.drop(tmp_path / name)
        page.find(f'#page[alt="Page 1 of {name}"]')
        page.click("#preview-close")
    (tmp_path / "scan.mpg").write_bytes(MIDI)
    page.drop(tmp_path / "scan.mpg")
    page.find("#preview-message", "scan.mpg: this is a MIDI")
    assert not page.find("#print").is_enabled()


def test_names_and_reasons_stay_text_and_fit_a_phone(page, client, queue):
    name = "<img src=x><b>Air</b>" + "W" * 100
    client.upload({"a": page_file()}, name=name, user="<i>library</i>")
    client.raw(MIDI)
    visit(page, client, width=320, height=640, phone=True, colours="dark")
    assert page.find(job(1, ".name")).text == name
    page.find(job(1, ".facts"), "<i>library</i>")
    page.find(job(2, ".reason"), "this is a MIDI")
    assert page.script("return document.documentElement.scrollWidth") == 320
    page.click(job(1, ".thumbnail"))
    assert 250 < page.find("#page").rect["width"] <= 320


def test_a_visitor_from_elsewhere_is_asked_for_the_password(page, serve, queue):
    client = serve(password="crème")
    visit(page, client, headers={"X-Forwarded-For": "192.0.2.7"})
    page.click(".printer button", "Pause")
    page.find("#password").send_keys("creme", Keys.ENTER)
    page.find("#unlock-reason", "wrong")
    assert not queue.printer().paused
    page.find("#password").send_keys("crème", Keys.ENTER)
    page.click(".printer button", "Resume")
    wait_for(lambda: not queue.printer().paused)


def test_a_set_is_chosen_with_its_options(page, client, queue, tmp_path):
    (tmp_path / "duet.md2").write_bytes(duet())
    visit(page, client)
    page.choose(tmp_path / "duet.md2")
    page.find("#print", "Print 1 page")
    page.find("[name=set]").send_keys("score=1,oboe=2", Keys.ENTER)
    page.find("#print", "Print 3 pages")
    page.click("[name=booklet]")
    Select(page.find("[name=media]")).select_by_visible_text("Other…")
    page.press("240x320mm", Keys.ENTER)
    page.click("#more-options summary")
    page.find("[name=transpose]").send_keys("up a bit", Keys.ENTER)
    page.find("#preview-message", "transpose must be an interval")
    page.find("[name=transpose]").clear()
    page.find("[name=transpose]").send_keys("-m3", Keys.ENTER)
    page.click("[name=fit]")
    page.find("#ticket [name=priority]").send_keys("80")
    page.find("#page-number", "of 6")
    wait_for(lambda: page.find("#paper").get_attribute("aria-busy") == "false")
    page.driver.save_screenshot(tmp_path / "options.png")
    page.click("#print", "Print 6 pages")
    page.find(job(1, ".facts"), "set: score=1,oboe=2")
    chosen = JobOptions(set="score=1,oboe=2", booklet=True, media="240x320mm", transpose="-m3", fit=True)
    assert (queue.job(1).options, queue.job(1).priority) == (chosen, 80)
    queue.store.apply(1, Event.START)
    queue.store.show_progress(1, "Oboe: page 2")
    page.find(job(1, ".status"), "Oboe: page 2")


def test_a_pdf_is_previewed(page, client, tmp_path):
    visit(page, client)
    page.drop(document(tmp_path / "bars.pdf", pages=2))
    page.find('#page[alt="Page 1 of bars.pdf"]')
    page.find("#print", "Print 2 pages")


def test_an_administrator_manages_jobs_and_printers(page, client, queue, tmp_path):
    def in_dialog(opener, button, screenshot="", **fields):
        page.click(opener)
        for name, value in fields.items():
            field = page.find(f"dialog[open] [name={name}]")
            if field.tag_name == "select":
                Select(field).select_by_value(value)
            else:
                page.script("arguments[0].value = arguments[1]", field, value)
        if screenshot:
            page.driver.save_screenshot(tmp_path / screenshot)
        page.click(f"dialog[open] [value={button}]")

    for user in ("viola", "oboe", "oboe", "horn"):
        client.upload({f"{user}.mpg": page_file()}, user=user)
    desk, hall = (f'.printer[data-name="{name}"]' for name in ("desk", "hall"))
    visit(page, client)
    in_dialog(job(4, ".manage"), "priority", "job.png", priority="90")
    page.find("#queue .job:first-child", "priority 90")
    in_dialog(job(4, ".manage"), "hold", until=f"{datetime.now() + timedelta(days=2):%Y-%m-%dT%H:%M}")
    page.find(job(4, ".reason"), "Until")
    in_dialog(job(1, ".manage"), "move", printer="hall")
    page.find(job(1, ".facts"), "Concert hall")
    in_dialog(f"{desk} .manage", "cancel", "printer.png", user="oboe")
    page.find(f"#finished {job(3)}", "Cancelled")
    in_dialog(f"{desk} .manage", "reject", reason="Moving house")
    page.find(desk, "Not accepting jobs")
    in_dialog(f"{hall} .manage", "pause", reason="Changing the toner")
    page.find(hall, "Changing the toner")
    in_dialog(f"{desk} .manage", "move", printer="hall")
    page.find(hall, "2 jobs")
    page.driver.save_screenshot(tmp_path / "queue.png")
    in_dialog(f"{desk} .manage", "accept")
    wait_for(lambda: queue.printer("desk").accepting)

    queue.reconfigure(replace(queue.config, printers=queue.config.printers[:1]))
    queue.roster.record()
    page.find(job(1, ".reason"), "no longer in the configuration")
    page.driver.save_screenshot(tmp_path / "stranded.png")
    in_dialog(job(1, ".manage"), "move", printer="desk")
    wait_for(lambda: queue.job(1).printer == "desk")
    assert [it.state for it in queue.jobs()] == ["pending", "canceled", "canceled", "pending-held"]


def test_a_visitor_cancels_their_own_job_without_the_password(page, serve, queue, study):
    client = serve(password="crème", trust_loopback=False)
    client.upload({"another's": page_file()}, user="library")
    visit(page, client)
    page.choose(study)
    page.click("#print", "Print 3 pages")
    page.click(job(2, "button"), "Cancel")
    page.find(f"#finished {job(2)}", "Cancelled")
    page.click(job(1, "button"), "Cancel")
    page.find("#unlock-reason", "password")
    assert queue.job(1).state == "pending"


def test_the_page_says_when_the_daemon_has_gone(page, live):
    visit(page, live)
    live.process.terminate()
    page.find("#connection", "No connection")


def test_another_site_can_neither_submit_nor_cancel(page, client, queue, tmp_path, caplog):
    client.upload({"a": page_file()})
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as other:
        threading.Thread(target=other.serve_forever, daemon=True).start()
        page.visit(f"http://127.0.0.1:{other.server_port}/")
        other.shutdown()
    raw_port = "{}:{}".format(*client.raw_address)
    for target in (f"{client.host}/api/jobs", f"{client.host}/api/jobs/1/cancel", raw_port):
        send = "fetch(arguments[0], {method: 'POST', mode: 'no-cors', body: arguments[1]}).catch(() => {})"
        page.script(send, f"http://{target}", page_file().decode())
    wait_for(lambda: caplog.text.count("another web site") == 2 and "this is the raw port" in caplog.text)
    assert [it.state for it in queue.jobs()] == ["pending"]
