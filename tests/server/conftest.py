from contextlib import ExitStack

import pytest

from pclprint.options import JobOptions
from pclprint.server.listeners import listening
from pclprint.spool.config import Config, PrinterConfig
from pclprint.spool.queue import Queue
from tests.server.harness import Client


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
