import pytest

from pclprint.spool.queue import Queue
from tests.spool.support import Site


@pytest.fixture
def site(tmp_path):
    site = Site(tmp_path)
    yield site
    site.close()


@pytest.fixture
def queue(tmp_path):
    with Queue(tmp_path / "spool") as queue:
        yield queue
