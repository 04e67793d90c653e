"""What runs inside a conversion worker: it limits itself, then answers calls until its parent goes."""

import os
import pickle
import resource
import shutil
import signal
import stat
import sys
import tempfile
import threading
import time
import traceback
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

from pclprint.errors import InputError, PclprintError, Problem
from pclprint.options import JobOptions
from pclprint.pcl.prepared import PreparedJob
from pclprint.spool.folders import contents
from pclprint.spool.records import Source

SPENT_MEGABYTES = 64
"""Python seldom gives memory back, so a worker that has grown past this is replaced."""

PROGRESS_SECONDS = 0.5
"""How often a conversion may say how far it is. A shorter one says nothing."""

_connection: Connection | None = None
"""To the daemon, in a worker. It carries text for progress, and one `Reply` for each call."""


class Conversion(NamedTuple):
    job: PreparedJob
    warnings: tuple[str, ...]


class Reply(NamedTuple):
    result: Any = None
    error: BaseException | str | None = None
    """Text describes an exception that we do not raise on purpose."""
    spent: bool = False


def convert(
    sources: list[Source], options: JobOptions, target: Path, name: str, skip: int, allow_pcl: bool
) -> Conversion:
    from pclprint.job.convert import prepare  # here, because the daemon imports this module and should stay small

    due, process = time.monotonic() + PROGRESS_SECONDS, os.getpid()

    def report(progress: str) -> None:
        nonlocal due
        if _connection and time.monotonic() >= due and os.getpid() == process:  # a forked child shares the connection
            _connection.send(progress)
            due = time.monotonic() + PROGRESS_SECONDS

    for source in sources:
        _check_plain(source)
    problems: list[Problem] = []
    paths, names = [source.path for source in sources], [source.name for source in sources]
    temporary_folder(target).mkdir(exist_ok=True)
    tempfile.tempdir = str(temporary_folder(target))
    try:
        job = prepare(
            paths,
            options,
            target,
            name=name,
            warn=problems.append,
            skip=skip,
            allow_pcl=allow_pcl,
            names=names,
            progress=report,
        )
    finally:
        tempfile.tempdir = None
        shutil.rmtree(temporary_folder(target), ignore_errors=True)
    return Conversion(job, tuple(map(str, problems)))


def temporary_folder(target: Path) -> Path:
    """Where a conversion unpacks archives: inside the spool, where the daemon can clear up after a killed worker."""
    return target.with_name(f"{target.name}.tmp")


def _check_plain(source: Source) -> None:
    """A link could make the daemon print a file that its owner cannot read, and a pipe or a device could hang it."""
    try:
        found = contents(source.path)
    except FileNotFoundError:
        raise InputError("the document is no longer in the spool; submit it again", source.name) from None
    for path, status in found:
        name = str(source.name / path.relative_to(source.path))
        if stat.S_ISLNK(status.st_mode):
            raise InputError("this is a symbolic link, and links are refused; copy the file itself", name)
        if not (stat.S_ISREG(status.st_mode) or stat.S_ISDIR(status.st_mode)):
            raise InputError("this is a special file (a pipe, socket or device); only ordinary files print", name)
        if not os.access(path, os.R_OK):
            raise InputError("the daemon has no permission to read this; make it readable (chmod a+r)", name)


def serve(descriptor: int, megabytes: int) -> None:
    global _connection
    # A service manager signals every process of the service. Only the daemon decides when a worker ends.
    signal.signal(signal.SIGTERM, lambda *_: None)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    _limit(megabytes)
    os.set_inheritable(descriptor, False)
    _connection = connection = Connection(descriptor)
    if not connection.poll():
        _warm_up()
    try:
        while True:
            connection.send_bytes(_answer(connection.recv_bytes()))
    except (EOFError, ConnectionError):
        return


def _limit(megabytes: int) -> None:
    _, hard = resource.getrlimit(resource.RLIMIT_AS)
    wanted = megabytes * 2**20
    resource.setrlimit(resource.RLIMIT_AS, (wanted if hard == resource.RLIM_INFINITY else min(wanted, hard), hard))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    # A small machine may run out of memory before the limit is met. The kernel should then end us, not the daemon.
    if os.access(score := Path("/proc/self/oom_score_adj"), os.W_OK):
        score.write_text("1000")


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os.killpg(0, signal.SIGKILL)


def _warm_up() -> None:
    """Load what a page file needs while no job is waiting for it."""
    for module in ("pclprint.job.convert", "pclprint.music.documents.pages", "pclprint.music.draw"):
        import_module(module)


def _answer(request: bytes) -> bytes:
    try:
        function, arguments = pickle.loads(request)
        return pickle.dumps(Reply(function(*arguments), spent=_has_grown()))
    except (PclprintError, OSError) as error:
        reply = Reply(error=error, spent=_has_grown())
    except MemoryError:
        reply = Reply(error=MemoryError(), spent=True)
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        reply = Reply(error=f"{error!r} at {Path(place.filename).name}:{place.lineno}", spent=True)
    return pickle.dumps(reply)


def _has_grown() -> bool:
    try:
        size = int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize()
    except OSError:  # the peak will do, though it starts at the parent's
        size = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return size > SPENT_MEGABYTES * 2**20
