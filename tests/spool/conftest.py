import os
import shutil
from contextlib import ExitStack
from pathlib import Path

import pytest

from pclprint.spool.queue import Queue
from pclprint.virtual.emulator import Emulator
from tests.spool.support import Site


@pytest.fixture
def site(tmp_path):
    # Ports are used again, so what was learnt of one test's printer must not be taken to hold for the next.
    shutil.rmtree(Path(os.environ["PCLPRINT_CACHE"], "printers"), ignore_errors=True)
    site = Site(tmp_path)
    yield site
    site.close()


@pytest.fixture
def make_printer(site):
    """Starts an emulator, and makes it the site's printer."""
    with ExitStack() as running:

        def make(**keywords):
            printer = running.enter_context(Emulator(site.home / "tray", **keywords))
            site.configure(printer.uri)
            return printer

        yield make


@pytest.fixture
def queue(tmp_path):
    with Queue(tmp_path / "spool") as queue:
        yield queue
