from contextlib import ExitStack, closing
from functools import partial

import pytest

from pclprint.transport import query_status
from pclprint.transport.stream import session
from pclprint.virtual.emulator import Emulator
from tests.transport.harness import LINKS, Delivery, Port, make_job
from tests.transport.usb_device import Bus, Device, UsbEmulator


@pytest.fixture(autouse=True)
def fresh_memory(tmp_path, monkeypatch):
    monkeypatch.setenv("PCLPRINT_CACHE", str(tmp_path / "cache"))


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def job(tmp_path):
    return partial(make_job, tmp_path)


@pytest.fixture
def quick(monkeypatch):
    """For a printer that will never answer."""
    monkeypatch.setattr(session, "ANSWER_SECONDS", 0.2)


@pytest.fixture
def start(stack):
    def start(job, uri, **keywords):
        delivery = Delivery(job, uri, **keywords)
        stack.callback(delivery.cancel.set)
        return delivery

    return start


@pytest.fixture
def port(stack):
    return lambda behave, **keywords: stack.enter_context(closing(Port(behave, **keywords)))


@pytest.fixture
def connect(tmp_path, stack, start, monkeypatch):
    """An emulator on the named link, with `start(job)`, `print(job)` and `status()` to reach it."""

    def connect(link, **keywords):
        monkeypatch.setattr(session, "ANSWER_SECONDS", 0.2 if keywords.get("mute") else 20)  # the machine may be busy
        backend = None
        if link == "usb":
            printer = UsbEmulator(tmp_path / "out", **keywords)
            printer.device = Device(printer)
            backend = Bus(printer.device)
        else:
            printer = Emulator(tmp_path / "out", pty=link == "serial", **keywords)
        printer.start = lambda job, **keywords: start(job, printer.uri, usb_backend=backend, **keywords)
        printer.print = lambda job: printer.start(job).outcome()
        printer.status = lambda: query_status(printer.uri, usb_backend=backend)
        return stack.enter_context(printer)

    return connect


@pytest.fixture(params=LINKS)
def link(request):
    return request.param
