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
    import verovio

HEADER = struct.Struct(">BQ")
"""Which of the request's layouts was chosen, and the length of the SVG."""

REFUSED = 3
"""The exit status when Verovio cannot read the source."""

_MOST_PAGES_TO_REFIT = 12
_SYSTEM = 'class="system"'


def _end_with_parent(lifeline: int) -> None:
    """Have the kernel signal us when the pipe's other end closes. A thread could not watch: Verovio holds the GIL."""
    signal.signal(signal.SIGIO, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGIO])
    fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
    watch = select.poll()
    watch.register(lifeline)
    if watch.poll(0):
        sys.exit(1)


def _lower(limit: int, value: int) -> None:
    soft, hard = resource.getrlimit(limit)
    resource.setrlimit(limit, (value if soft == resource.RLIM_INFINITY else min(value, soft), hard))


def _choose_layout(toolkit: "verovio.toolkit", layouts: list[dict[str, object]]) -> int:
    """Keep to the first, unless its last page is at most half full and another layout does without that page."""
    pages = toolkit.getPageCount()
    if len(layouts) == 1 or not 1 < pages <= _MOST_PAGES_TO_REFIT:
        return 0
    full, last = (toolkit.renderToSVG(number).count(_SYSTEM) for number in (pages - 1, pages))
    if 2 * last > full:
        return 0
    for choice in (*range(1, len(layouts)), 0):
        toolkit.setOptions(layouts[choice])
        toolkit.redoLayout()
        if toolkit.getPageCount() < pages:
            break
    return choice


def _drawn(toolkit: "verovio.toolkit", number: int) -> str:
    svg: str = toolkit.renderToSVG(number)
    if toolkit.getPageCount() == 1 and svg.count(_SYSTEM) == 1:  # Its staves would be pulled apart to fill the page.
        toolkit.setOptions({"justifyVertically": False})
        toolkit.redoLayout()
        svg = toolkit.renderToSVG(number)
    return svg


def main() -> None:
    request = json.loads(sys.stdin.buffer.readline())
    _end_with_parent(request["lifeline"])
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
    choice = _choose_layout(toolkit, request["layouts"])
    for number in range(1, toolkit.getPageCount() + 1):
        svg = _drawn(toolkit, number).encode(errors="replace")
        pages.write(HEADER.pack(choice, len(svg)) + svg)
        pages.flush()
    os._exit(0)  # Taking a large score apart again takes Verovio a while.


if __name__ == "__main__":
    main()
