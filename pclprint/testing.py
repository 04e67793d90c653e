"""pytest fixtures for testing against an emulated printer. pytest loads this in every run, so it imports little."""

from __future__ import annotations

from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from pclprint.virtual.emulator import Emulator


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
