"""The program that runs Verovio. It imports nothing of pclprint, so that it starts quickly.

Its argument is JSON with its limits. A request on standard input is a line of JSON and then a text, and the reply on
standard output is a `HEADER` and a text. Whatever Verovio prints goes to standard error.
"""

import json
import os
import signal
import struct
import sys

TYPE_CHECKING = False  # Importing typing would slow the start.
if TYPE_CHECKING:
    from typing import Any

    import verovio

HEADER = struct.Struct(">Q")
"""The length of the reply."""

REFUSED = 3
"""The exit status when Verovio cannot read a text."""

_LOG_BYTES = 64 << 20


def _end_with_parent(parent_pipe: int) -> None:
    """Have the kernel signal us when the pipe's other end closes. A thread could not watch: Verovio holds the GIL."""
    import fcntl

    signal.signal(signal.SIGIO, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGIO])
    fcntl.fcntl(parent_pipe, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(parent_pipe, fcntl.F_SETFL, os.O_ASYNC | os.O_NONBLOCK)
    try:
        os.read(parent_pipe, 1)
    except BlockingIOError:
        return
    sys.exit(1)


def _set_limits(seconds: int, megabytes: int) -> None:
    import resource

    limits = {resource.RLIMIT_CORE: 0, resource.RLIMIT_CPU: seconds, resource.RLIMIT_FSIZE: _LOG_BYTES}
    if sys.platform == "linux":
        limits[resource.RLIMIT_AS] = megabytes << 20
    for limit, value in limits.items():
        soft, hard = resource.getrlimit(limit)
        resource.setrlimit(limit, (value if soft == resource.RLIM_INFINITY else min(value, soft), hard))


def _reply(toolkit: "verovio.toolkit", request: "dict[str, Any]", text: str) -> str:
    if request["do"] == "draw":
        return str(toolkit.renderToSVG(request["system"] + 1))
    if request["do"] == "filter":
        return str(toolkit.convertHumdrumToHumdrum(text))
    toolkit.setOptions(request["options"])
    if not toolkit.loadData(text):
        os._exit(REFUSED)
    return str(toolkit.getMEI() if request["do"] == "import" else toolkit.getPageCount())


def main() -> None:
    settings = json.loads(sys.argv[1])
    try:
        _end_with_parent(settings["parent_pipe"])
        _set_limits(settings["seconds"], settings["megabytes"])
    except (ImportError, AttributeError):
        pass  # Not Unix. The parent still keeps the time, and the end of our input ends us.
    # These go to a whole group or service, and it is for the parent to say whether they end the job.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    sys.path.append(settings["packages"])
    import verovio

    toolkit = None
    while line := sys.stdin.buffer.readline():
        request = json.loads(line)
        text = sys.stdin.buffer.read(request["length"]).decode()
        if request["do"] != "draw":
            toolkit = verovio.toolkit(False)
            toolkit.setResourcePath(request["resources"])
        reply = _reply(toolkit, request, text).encode(errors="replace")
        replies.write(HEADER.pack(len(reply)) + reply)
        replies.flush()
    os._exit(0)  # Taking a large score apart again takes Verovio a while.


if __name__ == "__main__":
    main()
