"""pytest fixtures for testing printer output. pytest loads this in every run, so it imports little."""

from __future__ import annotations

from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from pathlib import Path

    from pclprint.virtual.emulator import Emulator
    from pclprint.virtual.golden import GoldenPages


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("pclprint").addoption(
        "--update-golden", action="store_true", help="store the pages given to golden_pages as the right ones"
    )


@pytest.fixture
def golden_pages(request: pytest.FixtureRequest, tmp_path: Path) -> GoldenPages:
    """Compares pages with the pictures in `golden/` beside the test: `golden_pages(job_or_images, tolerance=0)`."""
    from pclprint.virtual.golden import GoldenPages

    test = request.node.nodeid.partition("::")[2].replace("::", "-")
    update = request.config.getoption("--update-golden")
    return GoldenPages(request.path.parent / "golden", f"{request.path.stem}-{test}", tmp_path, update=update)


@pytest.fixture
def make_pcl_printer(
    tmp_path_factory: pytest.TempPathFactory, monkeypatch: pytest.MonkeyPatch
) -> Iterator[Callable[..., Emulator]]:
    """Starts emulated PCL printers, given the keywords of `Emulator`, and switches them off after the test."""
    from pclprint.virtual.emulator import Emulator

    # Ports are reused, so what was learnt about one test's printer must not be taken to hold for the next.
    monkeypatch.setenv("PCLPRINT_CACHE", str(tmp_path_factory.mktemp("pclprint-cache")))
    with ExitStack() as running:

        def make(**keywords: Any) -> Emulator:
            return running.enter_context(Emulator(tmp_path_factory.mktemp("printed"), **keywords))

        yield make


@pytest.fixture
def pcl_printer(make_pcl_printer: Callable[..., Emulator]) -> Emulator:
    """An emulated PCL printer on a loopback port: print to its `uri`, then look at its `jobs` and `pages`."""
    return make_pcl_printer()
