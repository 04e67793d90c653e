"""`convert`, `print` over a network and the pytest fixtures, with all that only Unix has taken away."""

import os
import subprocess
import sys

import pytest

from tests.samples import SAMPLES, saved
from tests.support import ROOT, run
from tests.transport.servers import IppServer, LpdServer

EXAMPLE = ROOT / "examples/greensleeves.mpg"

# The standard library chooses its own way by the platform's name, so its modules are loaded first.
BLOCKER = """
import sys
import asyncio, getpass, multiprocessing.connection, selectors, shutil, subprocess, tempfile, os, select, signal, socket
for name in "fcntl termios tty pty pwd grp resource syslog".split():
    sys.modules[name] = None
for module, names in (
    (signal, "SIGHUP SIGUSR1 SIGUSR2 SIGIO SIGXCPU SIGPIPE SIGALRM SIGURG pthread_sigmask setitimer"),
    (os, "fork forkpty openpty mkfifo major minor O_NOCTTY O_NONBLOCK setsid killpg pread"),
    (select, "poll epoll"),
    (selectors, "PollSelector EpollSelector"),
):
    for name in names.split():
        delattr(module, name)
selectors.DefaultSelector = selectors.SelectSelector
"""


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    """The environment of a Python that lacks them."""
    folder = tmp_path_factory.mktemp("without-unix")
    (folder / "sitecustomize.py").write_text(BLOCKER)
    environment = os.environ | {"PYTHONPATH": str(folder)}
    assert subprocess.run([sys.executable, "-c", "import fcntl"], env=environment, capture_output=True).returncode
    return environment


@pytest.mark.parametrize(("kind", "output"), [("pages", "job.pcl"), ("musedata", "job.pdf"), ("humdrum", "job.pdf")])
def test_convert(bare, tmp_path, kind, output):
    result = run("convert", saved(tmp_path / "score", SAMPLES[kind]), "-o", tmp_path / output, env=bare)
    assert result.returncode == 0 and (tmp_path / output).stat().st_size, result.stderr


@pytest.mark.parametrize("server", [LpdServer, IppServer])
def test_print_to_a_server(bare, server):
    with server() as printer:
        result = run("print", EXAMPLE, "-d", printer.uri, env=bare)
    assert result.returncode == 0 and b"@PJL EOJ" in printer.jobs[0].data, result.stderr


def test_the_fixtures_and_a_raw_port(bare, tmp_path):
    (tmp_path / "test_theirs.py").write_text(
        "import pclprint, pclprint.transport.links.dnssd\n"
        "def test_it(pcl_printer, golden_pages):\n"
        "    pcl_printer.fail('paper-out', 1, clear_after=0.1)\n"
        f"    assert pclprint.print_files({str(EXAMPLE)!r}, pcl_printer.uri).confirmed\n"
        "    golden_pages(pcl_printer.jobs[0].raw)\n"
    )
    command = [sys.executable, "-m", "pytest", "-q", "--update-golden"]
    result = subprocess.run(command, cwd=tmp_path, env=bare, capture_output=True, text=True)
    assert "1 passed" in result.stdout, result.stdout + result.stderr


def test_a_link_that_needs_unix_says_so(bare):
    result = run("status", "-d", "serial:COM1", env=bare)
    assert result.returncode == 2 and "cannot be used on this system" in result.stderr
