"""Reading and drawing pages on another core, while the caller encodes those before them.

A forked helper sends each page down a pipe, whose size keeps it from running far ahead. It sends each shape once, and
leaves the slurs to the caller, which shares the work about evenly. If it fails in any way, the caller starts again and
makes the rest of the pages itself. So the results are the same without it, and only the caller raises errors.
"""

import marshal
import os
import signal
from collections import Counter
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from itertools import chain, islice, repeat
from typing import Any, BinaryIO, NoReturn

from pclprint.cores import spare_cores
from pclprint.errors import Code, Problem, Warn
from pclprint.music.draw import Draft
from pclprint.sheet import BLANK, Bookmark, Rule, Shape, Sheet, Stamp, Word, bitmap, combine

Drafts = Callable[[Warn], Generator[Draft, None, None]]
"""It may be called twice, and changes nothing that the caller needs."""

_MOST_SHAPES = 8000
"""After so many, both ends forget them."""
_PIPE_BYTES = 256 * 1024
_LENGTH_BYTES = 4

_new = tuple.__new__


class _Relay:
    """A `Warn` that can be turned elsewhere, and that counts what it has passed on."""

    def __init__(self, warn: Warn) -> None:
        self.warn = warn
        self.told: Counter[Problem] = Counter()

    def __call__(self, problem: Problem) -> None:
        self.told[problem] += 1
        self.warn(problem)

    def unless_told(self, problem: Problem) -> None:
        self.told[problem] -= 1
        if self.told[problem] < 0:
            self.warn(problem)


def drawn_ahead(drafts: Drafts, warn: Warn) -> Iterator[Draft]:
    """What `drafts(warn)` gives. The caller makes the first page, since the layout before it uses all the cores."""
    relay, pages = _Relay(warn), 1
    rest = drafts(relay)
    first = list(islice(rest, 1))
    if not (first and spare_cores() and (helper := _start(rest, relay))):
        yield from chain(first, rest)
        return
    pid, pipe = helper
    try:
        yield first.pop()
        for problems, draft in _received(pipe):
            for problem in problems:
                relay(problem)
            if draft is None:
                return
            pages += 1
            yield draft
    finally:
        rest.close()  # the helper has moved the offsets of its files
        pipe.close()
        with suppress(ProcessLookupError, ChildProcessError):
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)
    yield from islice(drafts(relay.unless_told), pages, None)


def _start(drafts: Iterator[Draft], relay: _Relay) -> tuple[int, BinaryIO] | None:
    """None if there is no room for a pipe or a process."""
    import fcntl

    ends: tuple[int, ...] = ()
    try:
        ends = os.pipe()
        with suppress(OSError):
            fcntl.fcntl(ends[1], fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
        pid = os.fork()
    except OSError:
        for end in ends:
            os.close(end)
        return None
    os.close(ends[bool(pid)])
    if not pid:
        _send(drafts, relay, ends[1])
    return pid, os.fdopen(ends[0], "rb")


class _Numbers(dict[Shape, int]):
    """Numbers shapes as they are met, and gathers what makes each new one."""

    def __init__(self) -> None:
        super().__init__({BLANK: 0})
        self.new: list[Any] = []

    def __missing__(self, shape: Shape) -> int:
        parts = [(x, y, self[part]) for x, y, part in shape.parts]
        self.new.append(parts or (shape.left, shape.top, shape.width, shape.rows))
        number = self[shape] = len(self)
        return number


def _send(drafts: Iterator[Draft], relay: _Relay, end: int) -> NoReturn:
    try:
        with os.fdopen(end, "wb") as pipe:
            problems: list[Problem] = []
            relay.warn = problems.append

            def send(page: Any) -> None:
                data = marshal.dumps(([(str(code), *rest) for code, *rest in problems], page))
                pipe.write(len(data).to_bytes(_LENGTH_BYTES) + data)
                pipe.flush()
                problems.clear()

            numbers = _Numbers()
            for (stamps, rules, resolution, words, bookmarks), slurs in drafts:
                xs, ys, shapes = zip(*stamps, strict=True) if stamps else ((), (), ())
                numbered = list(map(numbers.__getitem__, shapes))
                others = [list(map(tuple, marks)) for marks in (rules, words, bookmarks)]
                send((numbers.new, xs, ys, numbered, *others, resolution, slurs))
                numbers.new.clear()
                if len(numbers) > _MOST_SHAPES:
                    numbers = _Numbers()
            send(None)
    finally:
        os._exit(0)


def _received(pipe: BinaryIO) -> Iterator[tuple[list[Problem], Draft | None]]:
    """The last has no page, unless the helper has failed."""
    shapes = [BLANK]
    while (length := int.from_bytes(pipe.read(_LENGTH_BYTES))) and len(data := pipe.read(length)) == length:
        said, page = marshal.loads(data)
        problems = [Problem(Code(code), *rest) for code, *rest in said]
        if page is None:
            yield problems, None
            return
        new_shapes, xs, ys, numbers, rules, words, bookmarks, resolution, slurs = page
        for made_of in new_shapes:
            if type(made_of) is list:
                shapes.append(combine([_new(Stamp, (x, y, shapes[number])) for x, y, number in made_of]))
            else:
                shapes.append(bitmap(*made_of))
        stamps = _all(Stamp, zip(xs, ys, map(shapes.__getitem__, numbers), strict=True))
        sheet = Sheet(stamps, _all(Rule, rules), resolution, _all(Word, words), _all(Bookmark, bookmarks))
        yield problems, Draft(sheet, slurs)
        if len(shapes) > _MOST_SHAPES:
            shapes = [BLANK]


def _all(kind: type[Any], values: Any) -> list[Any]:
    return list(map(_new, repeat(kind), values))
