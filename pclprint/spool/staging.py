"""Documents on their way into the spool: whole and on the disk first, and only then part of a job."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, Protocol

from pclprint.errors import LimitError
from pclprint.spool.errors import SpoolError, StateError
from pclprint.spool.folders import copy, remove, stored_name, sync, sync_all
from pclprint.spool.records import Job
from pclprint.spool.store import Store

_CHUNK_BYTES = 256 * 1024


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class Staged(NamedTuple):
    """A document that belongs to no job yet."""

    path: Path
    name: str
    size: int


@contextmanager
def received(store: Store, stream: Readable, name: str, max_bytes: int, used: int = 0) -> Iterator[Staged]:
    path = store.folders.scratch()
    try:
        with _disk_errors():
            file = path.open("xb", buffering=0)
        with file:
            while chunk := stream.read(_CHUNK_BYTES):
                if used + file.tell() + len(chunk) > max_bytes:
                    raise LimitError(f"the job is larger than the limit of {max_bytes:,} bytes", name)
                with _disk_errors():
                    while chunk:  # a nearly full disk takes a part, and fails only on the rest
                        chunk = chunk[file.write(chunk) :]
        with _disk_errors():
            size = sync_all(path)
        yield Staged(path, name, size)
    finally:
        path.unlink(missing_ok=True)


@contextmanager
def copied(store: Store, job_id: int, index: int) -> Iterator[Staged]:
    """A copy of one of a finished job's documents."""
    path = store.folders.scratch()
    try:
        with _disk_errors():
            for _ in range(2):  # the daemon may be moving it to done/ at this moment
                source = store.sources(job_id)[index]
                try:
                    copy(source.path, path)
                    break
                except FileNotFoundError:
                    remove(path)
            else:
                raise StateError(f"cannot reprint job {job_id}: {source.path} has been removed")
            size = sync_all(path)
        yield Staged(path, source.name, size)
    finally:
        remove(path)


@contextmanager
def storing(store: Store, documents: Sequence[Staged]) -> Iterator[Callable[[int], Job]]:
    """A transaction, with a function that gives `documents` to a job. If it fails, they are removed."""
    moved: list[Path] = []

    def attach(job_id: int) -> Job:
        with _disk_errors():
            for document in documents:
                moved.append(document.path.rename(store.folders.documents / stored_name(document.name)))
                store.add_document(job_id, document.name, moved[-1].name, document.size)
            sync(store.folders.documents)
        return store.job(job_id)

    try:
        with store.database.transaction():
            yield attach
    except Exception:
        for path in moved:
            remove(path)
        raise


@contextmanager
def _disk_errors() -> Iterator[None]:
    """Tell the spool's failures from those of the caller's stream, which are OSErrors too."""
    try:
        yield
    except OSError as error:
        raise SpoolError(f"the job could not be stored: {error.strerror or error}") from error
