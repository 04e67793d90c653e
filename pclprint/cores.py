"""A list of tasks shared with the machine's other cores, with the same results as if it were not.

The caller takes the results in order from the first task on, while forked helpers work from the last backwards. A
helper leaves a task's warnings and items in a temporary file, and reports on a pipe where they start. Whatever a helper
has not begun, or fails at, the caller does itself, so errors are raised only there.
"""

import mmap
import os
import pickle
import signal
import struct
import sys
import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import Generic, NamedTuple, NoReturn, Self, TypeVar

from pclprint.errors import Problem, Warn

T = TypeVar("T")

Task = Callable[[Warn], Iterable[T]]
"""It changes nothing that the caller needs, and its items can be pickled."""

MOST_HELPERS = 3

_FREE, _CALLERS = 0, 255
"""Who has begun a task. Any other value is the number of a helper."""
_REPORT = struct.Struct("QQ")
"""A task, and where its results start."""
_LENGTH = struct.Struct("Q")
"""Of the pickle that follows. 0 ends a task."""

_busy = False
"""The cores are in use, so a task's own tasks are not shared again."""


def spare_cores() -> int:
    """None if other threads run, since a fork would copy their locks, and not them."""
    if _busy or sys.platform != "linux" or threading.active_count() > 1:
        return 0
    return min(len(os.sched_getaffinity(0)) - 1, MOST_HELPERS)


class SharedTasks(Generic[T]):
    """Use it in a `with` statement."""

    def __init__(self, tasks: Sequence[Task[T]]) -> None:
        self._tasks = tasks
        self._owners = mmap.mmap(-1, len(tasks) + 1)
        self._helpers: list[_Helper[T]] = []

    def __enter__(self) -> Self:
        global _busy
        self._owners[0] = _CALLERS
        with suppress(OSError):  # no room for a process or a file
            for number in range(1, min(spare_cores() + 1, len(self._tasks))):
                self._helpers.append(_Helper(self._tasks, self._owners, number))
                _busy = True
        return self

    def __exit__(self, *_: object) -> None:
        global _busy
        for helper in self._helpers:
            helper.close()
            _busy = False
        self._owners.close()

    def results(self, index: int, warn: Warn) -> Iterator[T]:
        helper = self._helpers[owner - 1] if (owner := self._owners[index]) not in (_FREE, _CALLERS) else None
        if helper and (start := helper.wait_for(index)) is not None:
            for step in helper.read(start):
                for problem in step.problems:
                    warn(problem)
                yield from step.items
        else:
            self._owners[index] = _CALLERS
            yield from self._tasks[index](warn)


class _Step(NamedTuple, Generic[T]):
    problems: list[Problem]
    items: list[T]
    """The one that they came before, or none at the end of the task."""


class _Helper(Generic[T]):
    def __init__(self, tasks: Sequence[Task[T]], owners: mmap.mmap, number: int) -> None:
        self._starts: dict[int, int] = {}
        self._file = tempfile.TemporaryFile(prefix="pclprint-")  # noqa: SIM115 (closed by close)
        caller = os.getpid()
        pipe: tuple[int, ...] = ()
        try:
            pipe = os.pipe()
            self._pid = os.fork()
        except OSError:
            for end in pipe:
                os.close(end)
            self._file.close()
            raise
        if not self._pid:
            self._work(tasks, owners, number, pipe[1], caller)
        os.close(pipe[1])
        self._reports = pipe[0]

    def wait_for(self, index: int) -> int | None:
        """Where a task's results start; None if the helper ends without them."""
        while index not in self._starts and (report := os.read(self._reports, _REPORT.size)):
            done, start = _REPORT.unpack(report)
            self._starts[done] = start
        return self._starts.get(index)

    def read(self, at: int) -> Iterator[_Step[T]]:
        file = self._file.fileno()
        while length := _LENGTH.unpack(os.pread(file, _LENGTH.size, at))[0]:
            yield pickle.loads(os.pread(file, length, at + _LENGTH.size))
            at += _LENGTH.size + length

    def close(self) -> None:
        with suppress(ProcessLookupError, ChildProcessError):
            os.kill(self._pid, signal.SIGKILL)
            os.waitpid(self._pid, 0)
        os.close(self._reports)
        self._file.close()

    def _work(self, tasks: Sequence[Task[T]], owners: mmap.mmap, number: int, reports: int, caller: int) -> NoReturn:
        global _busy
        _busy = True
        try:
            for index in reversed(range(len(tasks))):
                if owners[index] == _FREE:  # if two take it at once, it is merely done twice
                    owners[index] = number
                    start = self._file.tell()
                    self._write(tasks[index], caller)
                    os.write(reports, _REPORT.pack(index, start))
        finally:
            os._exit(0)

    def _write(self, task: Task[T], caller: int) -> None:
        problems: list[Problem] = []
        for items in chain(([item] for item in task(problems.append)), [[]]):
            if os.getppid() != caller:
                raise ProcessLookupError
            data = pickle.dumps(_Step(problems, items), pickle.HIGHEST_PROTOCOL)
            self._file.write(_LENGTH.pack(len(data)) + data)
            problems.clear()
        self._file.write(_LENGTH.pack(0))
        self._file.flush()
