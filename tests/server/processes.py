"""The real daemon as a process, and the environment in which real client programs talk only to it."""

import json
import os
import re
import subprocess
from contextlib import contextmanager

from tests.server.harness import DEADLINE, Client, wait_for
from tests.support import PCLPRINT, program


@contextmanager
def running(command, log, **keywords):
    with log.open("wb") as output:
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, **keywords)
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(30)
        finally:
            process.kill()


@contextmanager
def daemon(folder, printers, **server):
    """`pclprint serve` on free ports. `printers` maps each name to its table. Yields a Client, with its `process`."""
    lines = ['spool = "spool"', "retry_seconds = 0.25"]
    for name, table in [*[(f"printers.{name}", table) for name, table in printers.items()], ("server", server)]:
        lines += [f"[{name}]", *[f"{key} = {json.dumps(value)}" for key, value in table.items()]]
    folder.mkdir(exist_ok=True)
    config, log = folder / "pclprint.toml", folder / "daemon.log"
    config.write_text("\n".join(lines))
    command = [*PCLPRINT, "serve", "--config", config, "--http", "127.0.0.1:0", "--raw", "127.0.0.1:0"]
    with running(command, log) as process:
        wait_for(lambda: " ready\n" in log.read_text() or process.poll() is not None)
        assert process.poll() is None, log.read_text()
        ports = [re.search(rf"on {scheme}://127.0.0.1:(\d+)", log.read_text())[1] for scheme in ("http", "socket")]
        client = Client(*[("127.0.0.1", int(port)) for port in ports])
        client.process = process
        yield client
    assert "Traceback" not in log.read_text(), log.read_text()


def cups_program(server, name, *arguments, check=True):
    """Run one of CUPS's clients. Even what it asks of its default server goes to ours, not to the system's."""
    environment = {"PATH": os.defpath, "LC_ALL": "C", "CUPS_SERVER": str(server), "HOME": "/nonexistent"}
    finished = subprocess.run(
        [program(name), *map(str, arguments)],
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=DEADLINE,
        start_new_session=True,  # with no terminal, it cannot stop to ask for a password
    )
    assert (finished.returncode == 0) is check, finished.stdout
    return finished.stdout
