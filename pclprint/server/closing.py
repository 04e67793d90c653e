"""How the server stops without costing a sender its job.

CUPS takes a document for delivered even if the connection breaks under it, and disables a queue whose request gets no
answer. So once the ports are closed, the open connections are served a little longer. Each is told to close with its
next answer, unless a job still awaits its documents. Only then are those that remain cut.
"""

import math
import time
from collections.abc import Callable

LONGEST_SECONDS = 10
QUIET_SECONDS = 1
"""A client that has said nothing for this long is not between two requests for one job."""


class Closing:
    def __init__(self, awaits_documents: Callable[[], bool]) -> None:
        self.is_cut = False
        """The end of a stream is now our doing, and not its sender's."""
        self._awaits_documents = awaits_documents
        self._has_begun = False
        self._active_at = -math.inf

    def note_activity(self) -> None:
        self._active_at = time.monotonic()

    def is_last_answer(self) -> bool:
        return self._has_begun and not self._awaits_documents()

    def drain(self, has_clients: Callable[[], bool]) -> None:
        self._has_begun = True
        deadline = time.monotonic() + LONGEST_SECONDS
        while has_clients() and (now := time.monotonic()) < deadline:
            if now > self._active_at + QUIET_SECONDS and not self._awaits_documents():
                break
            time.sleep(0.02)
        self.is_cut = True
