"""The program that runs Verovio. It imports nothing of pclprint, so that it starts quickly.

Standard input has a line of JSON and then the source. Each page goes to standard output as a `HEADER` and its SVG.
Whatever Verovio prints goes to standard error.
"""

import fcntl
import json
import os
import resource
import select
import signal
import struct
import sys

TYPE_CHECKING = False  # Importing typing would slow the start.
if TYPE_CHECKING:
    from collections.abc import Iterator

    import verovio

HEADER = struct.Struct(">BQ")
"""Which of the request's layouts was chosen, and the length of the SVG."""

REFUSED = 3
"""The exit status when Verovio cannot read the source."""

_SHORT = 12
"""Pages. A longer piece is not laid out again to save one."""


def _end_with_parent(parent_pipe: int) -> None:
    """Have the kernel signal us when the pipe's other end closes. A thread could not watch: Verovio holds the GIL."""
    signal.signal(signal.SIGIO, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGIO])
    fcntl.fcntl(parent_pipe, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(parent_pipe, fcntl.F_SETFL, os.O_ASYNC)
    watch = select.poll()
    watch.register(parent_pipe)
    if watch.poll(0):
        sys.exit(1)


def _lower(limit: int, value: int) -> None:
    soft, hard = resource.getrlimit(limit)
    resource.setrlimit(limit, (value if soft == resource.RLIM_INFINITY else min(value, soft), hard))


def _engraved(toolkit: "verovio.toolkit", layouts: list[dict[str, object]]) -> "Iterator[tuple[int, str]]":
    """Each page, and its layout: the first, unless that leaves a last page half empty and another does without it."""
    count, choice = toolkit.getPageCount(), 0
    drawn = {number: toolkit.renderToSVG(number) for number in (count - 1, count) if number > 0 and count <= _SHORT}
    systems = [svg.count('class="system"') for svg in drawn.values()]
    tries: list[tuple[int, dict[str, object]]] = []
    if systems == [1]:  # The staves of a lone system would be pulled apart to fill the page.
        tries = [(0, {"justifyVertically": False})]
    elif len(systems) == 2 and 2 * systems[1] <= systems[0] and len(layouts) > 1:
        tries = [*enumerate(layouts[1:], 1), (0, layouts[0])]
    for index, options in tries:
        choice, drawn = index, {}
        toolkit.setOptions(options)
        toolkit.redoLayout()
        if toolkit.getPageCount() < count:
            break
    for number in range(1, toolkit.getPageCount() + 1):
        yield choice, drawn.get(number) or toolkit.renderToSVG(number)


def main() -> None:
    request = json.loads(sys.stdin.buffer.readline())
    _end_with_parent(request["parent_pipe"])
    # These go to a whole group or service, and it is for the parent to say whether they end the job.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    _lower(resource.RLIMIT_CORE, 0)
    _lower(resource.RLIMIT_CPU, request["seconds"])
    if sys.platform == "linux":
        _lower(resource.RLIMIT_AS, request["megabytes"] << 20)
    pages = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    source = sys.stdin.buffer.read().decode()

    sys.path.append(request["packages"])
    import verovio

    toolkit = verovio.toolkit()
    toolkit.setOptions(request["layouts"][0])
    if not toolkit.loadData(source):
        os._exit(REFUSED)
    for choice, text in _engraved(toolkit, request["layouts"]):
        svg = text.encode(errors="replace")
        pages.write(HEADER.pack(choice, len(svg)) + svg)
        pages.flush()
    os._exit(0)  # Taking a large score apart again takes Verovio a while.


if __name__ == "__main__":
    main()
