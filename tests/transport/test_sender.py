"""Cancelling: the job stops, and the printer is ready for the next."""

import os
import signal
import threading

import pytest

from pclprint.transport import PagesConfirmed, Result, deliver, memory
from pclprint.transport.framing import command_bounds
from pclprint.transport.stream import sender, session
from tests.transport.harness import only_read, pictures, printed, until
from tests.transport.usb_device import Bus


class CancelAt:
    """Set once this many bytes have been written to any link."""

    def __init__(self, count, monkeypatch):
        self._left, step = count, session.Session.step

        def counted(line, data=b"", **keywords):
            written = step(line, data[: self._left] if self._left > 0 else data, **keywords)
            self._left -= written
            return written

        monkeypatch.setattr(session.Session, "step", counted)

    def is_set(self):
        return self._left <= 0


def cancel_at(printer, job, count, monkeypatch, grace):
    backend = Bus(printer.device) if hasattr(printer, "device") else None
    with monkeypatch.context() as patch:
        patch.setattr(sender, "CUT_SECONDS", 20)
        return deliver(job, printer.uri, cancel=CancelAt(count, patch), grace=grace, usb_backend=backend)


def test_a_cancel_in_binary_data_finishes_the_sheet_in_hand(connect, link, job, monkeypatch):
    printer, sent, following = connect(link), job(6, sides="two-sided-long-edge"), job(1)
    outcome = cancel_at(printer, sent, sent.page_ends[1] + 3000, monkeypatch, grace=20)
    assert outcome.cancelled and (outcome.result, outcome.sent, outcome.torn) == (Result.FAILED, 4, False)
    printer.wait_until_idle()
    assert printer.print(following).result is Result.CONFIRMED
    assert printed(printer) == pictures(sent)[:4] + pictures(following)
    assert not any(it.problems for it in printer.jobs)


@pytest.mark.parametrize("ready_made", [False, True])
def test_without_time_for_the_sheet_it_finishes_the_command(connect, link, job, monkeypatch, ready_made):
    printer, sent, following = connect(link), job(3, shapes=3), job(1)
    place = sent.page_ends[0] + 3000
    first, last = command_bounds(sent.path.read_bytes(), 0, place)
    assert first < place - 1000 and place + 1000 < last
    if ready_made:
        sent = sent._replace(page_ends=(), ready_made=True)
    assert cancel_at(printer, sent, place, monkeypatch, grace=0).cancelled
    printer.wait_for_jobs()
    assert printer.print(following).result is Result.CONFIRMED
    assert printed(printer.jobs[0])[0] == pictures(sent)[0]
    assert printed(printer.jobs[1]) == pictures(following)
    assert not any(it.problems or it.cut_short for it in printer.jobs)


def test_a_cancel_in_the_header_or_footer_leaves_whole_commands(connect, job, monkeypatch):
    printer, sent = connect("serial"), job(1)
    header_starts = len(session.Conversation().greeting(for_job=True))
    for count in (5, header_starts - 9, header_starts + 4, header_starts + 30, header_starts + sent.page_ends[0] + 165):
        cancel_at(printer, sent, count, monkeypatch, grace=20)
        assert printer.print(sent).result is Result.CONFIRMED, count
        assert printed(printer.jobs[-1]) == pictures(sent)
    assert [problem for it in printer.jobs for problem in it.problems] == []
    assert not any(it.cut_short for it in printer.jobs)


def test_a_cancel_works_while_the_printer_takes_nothing(connect, link, job):
    """michaelrsweet/pappl#163: cancel hung. What the printer is still owed is made good before the next job."""
    printer, following = connect(link, mute=True, buffer=4096), job(1, name="following")
    printer.fail("offline")
    delivery = printer.start(job(12, shapes=6))
    until(lambda: printer._printer.engine.full and delivery.processor_share(0.2) < 0.02)
    outcome = delivery.cancelled()
    assert outcome.cancelled and outcome.result is Result.FAILED
    printer.clear()
    assert printer.print(following).delivered
    until(lambda: printer.jobs[-1].name == "following" and printer.jobs[-1].finished)
    assert printed(printer.jobs[-1]) == pictures(following)
    assert not printer.jobs[-1].problems


def test_a_cancel_stops_a_long_job_short(connect, link, job):
    printer = connect(link, buffer=2**20)
    printer.fail("jam", 2)
    delivery = printer.start(job(30))
    until(lambda: delivery.conditions)
    outcome = delivery.cancelled()
    printer.clear()
    printer.wait_for_jobs()
    assert len(printer.pages) == outcome.sent < 20


def test_ctrl_c_ends_the_job_before_it_is_raised(connect, job):
    def interrupt(event):
        if isinstance(event, PagesConfirmed) and not interrupted:
            interrupted.append(os.kill(os.getpid(), signal.SIGINT))

    assert threading.current_thread() is threading.main_thread()
    printer, interrupted = connect("serial"), []
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            deliver(job(20), printer.uri, on_event=interrupt, grace=20)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    (ended,) = printer.wait_for_jobs()
    assert 0 < len(ended.pages) < 20 and not ended.cut_short and not ended.problems


def test_a_cancel_while_waiting_for_an_answer_starts_nothing(port, job, start, monkeypatch):
    monkeypatch.setattr(session, "ANSWER_SECONDS", 1000)
    printer = port(only_read)
    delivery = start(job(1), printer.uri)
    until(lambda: printer.received and b"DONE" in printer.received[0])
    assert delivery.cancelled().result is Result.NOT_STARTED
    assert b"@PJL JOB" not in printer.all_received()
    assert memory.recall(printer.uri).answers is None
