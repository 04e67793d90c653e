"""The web page in headless Chromium. Screenshots are left in each test's temporary folder."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from selenium.webdriver import Keys

from tests.server.browser import chromium
from tests.server.harness import MIDI, dots, expected_pages, page_file, wait_for
from tests.server.scores import SCORES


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
