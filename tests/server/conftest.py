from contextlib import ExitStack

import pytest

from pclprint.options import JobOptions
from pclprint.spool.config import Config, PrinterConfig
from pclprint.spool.queue import Queue
from pclprint.virtual.emulator import Emulator
from tests.server.harness import Client, listening, page_file
from tests.server.processes import daemon


@pytest.fixture
def queue(tmp_path):
    """No daemon prints from it, so its jobs stay as they were stored."""
    printers = (
        PrinterConfig("desk"),
        PrinterConfig("hall", options=JobOptions(media="a4"), description="Concert hall"),
    )
    with Queue(Config(spool=tmp_path / "spool", printers=printers)) as queue:
        yield queue


@pytest.fixture
def serve(queue):
    with ExitStack() as stack:
        yield lambda **table: Client(
            *stack.enter_context(listening(queue, table, http="127.0.0.1:0", raw="127.0.0.1:0"))
        )


@pytest.fixture
def client(serve):
    return serve()


@pytest.fixture
def printer(tmp_path):
    with Emulator(tmp_path / "printed") as emulator:
        yield emulator


@pytest.fixture
def live(tmp_path, printer):
    """A real daemon, whose default printer is the emulator."""
    printers = {"desk": {"device": printer.uri}, "hall": {"device": "virtual:", "description": "Concert hall"}}
    with daemon(tmp_path / "site", printers) as client:
        yield client


@pytest.fixture
def study(tmp_path):
    (tmp_path / "study.mpg").write_bytes(page_file(3))
    return tmp_path / "study.mpg"
