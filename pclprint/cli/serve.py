"""`pclprint serve`: the daemon, in the foreground."""

import logging
import signal
import time
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING

import click

from pclprint.cli.queue import find_config, spool_options
from pclprint.errors import PclprintError
from pclprint.spool.config import Config
from pclprint.spool.configfile import usual_file
from pclprint.spool.confinement import check_confinement
from pclprint.spool.daemon import Daemon
from pclprint.spool.notify import log_to_stderr, notify, watchdog_seconds
from pclprint.transport import parse_uri

if TYPE_CHECKING:
    from pclprint.server.listeners import Listeners

_HEALTH_SECONDS = 2

log = logging.getLogger(__name__)


@click.command()
@spool_options
@click.option("-d", "--device", metavar="DEVICE", help="The default printer; a virtual one in DIR/printed/ otherwise.")
@click.option("--http", metavar="HOST:PORT", help="Serve IPP and the web page.")
@click.option("--raw", metavar="HOST:PORT", help="Take one job for each connection, as a printer's port 9100 does.")
def serve(spool: Path | None, config_file: Path | None, device: str | None, http: str | None, raw: str | None) -> None:
    """Run the spooler, printing whatever is put in DIR/incoming/. SIGHUP has it read its configuration again."""
    config_file = config_file or (None if spool else usual_file())

    def read() -> Config:
        config = (find_config(spool, config_file) if config_file else None) or Config(spool=spool or Config.spool)
        if device is None:
            return config
        parse_uri(device)
        return replace(config, printers=(replace(config.printers[0], device=device), *config.printers[1:]))

    signals: SimpleQueue[int] = SimpleQueue()  # unlike an Event, it is safe in a handler
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        signal.signal(number, lambda number, _: signals.put(number))
    log_to_stderr()
    check_confinement(config := read())
    with closing(Daemon(config)) as daemon, closing(_Network(daemon, http, raw)) as network:
        network.configure(config)
        daemon.start()
        notify("READY=1")
        log.info("ready")
        while True:
            with suppress(Empty):
                if signals.get(timeout=min(watchdog_seconds() or _HEALTH_SECONDS, _HEALTH_SECONDS)) != signal.SIGHUP:
                    break
                _reload(read, daemon, network)
            daemon.check()
            notify("WATCHDOG=1")
        notify("STOPPING=1")
    log.info("stopped")


class _Network:
    """The server's code is loaded only when something is to listen."""

    def __init__(self, daemon: Daemon, http: str | None, raw: str | None) -> None:
        self._queue = daemon.queue
        self._flags = {key: flag for key, flag in (("http", http), ("raw", raw)) if flag is not None}
        self._listeners: Listeners | None = None

    def configure(self, config: Config) -> None:
        if self._listeners is None and (config.server is not None or self._flags):
            from pclprint.server.listeners import Listeners

            self._listeners = Listeners(self._queue, **self._flags)
        if self._listeners:
            self._listeners.configure(config.server or {})

    def close(self) -> None:
        if self._listeners:
            self._listeners.close()


def _reload(read: Callable[[], Config], daemon: Daemon, network: _Network) -> None:
    notify(f"RELOADING=1\nMONOTONIC_USEC={time.monotonic_ns() // 1000}")
    try:
        check_confinement(config := read())
        daemon.check_reload(config)
        network.configure(config)
    except PclprintError as error:
        log.error("the old configuration is kept, since the new one is wrong: %s", error)
    else:
        daemon.reload(config)
        log.info("the configuration has been read again")
    notify("READY=1")
