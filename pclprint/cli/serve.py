"""`pclprint serve`: the daemon, in the foreground."""

import logging
import signal
import threading
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

import click

from pclprint.cli.queue import find_config, spool_options
from pclprint.spool.config import Config
from pclprint.spool.daemon import Daemon
from pclprint.spool.notify import log_to_stderr, notify, watchdog_seconds
from pclprint.transport import parse_uri

_HEALTH_SECONDS = 2

log = logging.getLogger(__name__)


@click.command()
@spool_options
@click.option("-d", "--device", metavar="DEVICE", help="The default printer; a virtual one in DIR/printed/ otherwise.")
@click.option("--http", metavar="HOST:PORT", help="Serve IPP and the web page.")
@click.option("--raw", metavar="HOST:PORT", help="Take one job for each connection, as a printer's port 9100 does.")
def serve(spool: Path | None, config_file: Path | None, device: str | None, http: str | None, raw: str | None) -> None:
    """Run the spooler, printing whatever is put in DIR/incoming/."""
    config = find_config(spool, config_file) or Config(spool=spool or Config.spool)
    if device is not None:
        parse_uri(device)
        config = replace(config, printers=(replace(config.printers[0], device=device), *config.printers[1:]))
    log_to_stderr()
    stop = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        if number is not signal.SIGHUP or signal.getsignal(number) is not signal.SIG_IGN:  # nohup keeps its meaning
            # From a thread, since the handler may interrupt code that holds the event's lock.
            signal.signal(number, lambda *_: threading.Thread(target=stop.set).start())
    with closing(Daemon(config)) as daemon, ExitStack() as listeners:
        if config.server is not None or http is not None or raw is not None:
            from pclprint.server.listeners import listening

            listeners.enter_context(listening(daemon.queue, config.server or {}, http=http, raw=raw))
        daemon.start()
        notify("READY=1")
        log.info("ready")
        while not stop.wait(min(watchdog_seconds() or _HEALTH_SECONDS, _HEALTH_SECONDS)):
            daemon.check()
            notify("WATCHDOG=1")
        notify("STOPPING=1")
    log.info("stopped")
