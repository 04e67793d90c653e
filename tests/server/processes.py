"""The real daemon as a process, and the environment in which real client programs talk only to it."""

import json
import os
import re
import signal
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


def write_config(folder, printers, **server):
    """`printers` maps each name to its table. The ports are free ones, unless `server` names them."""
    lines = ['spool = "spool"', "retry_seconds = 0.25"]
    server = {"http": "127.0.0.1:0", "raw": "127.0.0.1:0"} | server
    for name, table in [*[(f"printers.{name}", table) for name, table in printers.items()], ("server", server)]:
        lines += [f"[{name}]", *[f"{key} = {json.dumps(value)}" for key, value in table.items()]]
    folder.mkdir(exist_ok=True)
    (folder / "pclprint.toml").write_text("\n".join(lines))
    return folder / "pclprint.toml"


@contextmanager
def daemon(folder, printers, **server):
    """`pclprint serve`, set up by `write_config`. Yields a Client, with its `process`, `folder` and `log`."""
    config, log = write_config(folder, printers, **server), folder / "daemon.log"
    with running([*PCLPRINT, "serve", "--config", config], log) as process:
        wait_for(lambda: " ready\n" in log.read_text() or process.poll() is not None)
        assert process.poll() is None, log.read_text()
        ports = [re.search(rf"on {scheme}://127.0.0.1:(\d+)", log.read_text())[1] for scheme in ("http", "socket")]
        client = Client(*[("127.0.0.1", int(port)) for port in ports])
        client.process, client.folder, client.log = process, folder, log
        yield client
    assert "Traceback" not in log.read_text(), log.read_text()


def reload(client):
    """Send SIGHUP, and return what is logged until the daemon has dealt with it."""
    before = len(client.log.read_text())
    client.process.send_signal(signal.SIGHUP)
    wait_for(lambda: re.search("read again|old configuration is kept", client.log.read_text()[before:]))
    return client.log.read_text()[before:]


def cups_program(server, name, *arguments, check=True, cwd=None, seconds=DEADLINE):
    """Run one of CUPS's clients. Even what it asks of its default server goes to ours, not to the system's."""
    environment = {"PATH": os.defpath, "LC_ALL": "C", "CUPS_SERVER": str(server), "HOME": "/nonexistent"}
    finished = subprocess.run(
        [program(name), *map(str, arguments)],
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        cwd=cwd,
        timeout=seconds,
        start_new_session=True,  # with no terminal, it cannot stop to ask for a password
    )
    assert (finished.returncode == 0) is check, finished.stdout
    return finished.stdout
