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
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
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

    problems: list[Problem] = []
    with reading(sources, target):
        paths, names = [source.path for source in sources], [source.name for source in sources]
        keywords: dict[str, Any] = {"name": name, "skip": skip, "allow_pcl": allow_pcl, "names": names}
        job = prepare(paths, options, target, warn=problems.append, progress=_report, **keywords)
    return Conversion(job, tuple(map(str, problems)))


@contextmanager
def reading(sources: list[Source], target: Path) -> Iterator[None]:
    """Refuse what is not a plain file, and keep temporary files beside the `target` that is being made of them."""
    for source in sources:
        _check_plain(source)
    temporary_folder(target).mkdir(exist_ok=True)
    tempfile.tempdir = str(temporary_folder(target))
    try:
        yield
    finally:
        tempfile.tempdir = None
        shutil.rmtree(temporary_folder(target), ignore_errors=True)


def _report(progress: str) -> None:
    if _connection:
        _connection.send(progress)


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
