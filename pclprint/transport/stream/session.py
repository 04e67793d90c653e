"""A channel and the conversation on it, kept moving together: every wait listens, and every wait can be cancelled."""

import math
import time
from collections.abc import Callable

from pclprint.transport import memory
from pclprint.transport.device import Cancelled, LinkLost
from pclprint.transport.framing import RESET
from pclprint.transport.languages import Identity
from pclprint.transport.outcome import Cancel
from pclprint.transport.stream.channel import Channel
from pclprint.transport.stream.conversation import END_ANY_JOB, Conversation

ANSWER_SECONDS = 2.0
BRIEF_SECONDS = 0.1
"""The wait for something that this printer has not done before."""
GREETING_SECONDS = 20.0
"""The longest that answers may keep trickling in, on a slow line."""
_SHORTEST_TICK, _LONGEST_TICK = 0.002, 0.1


class Session:
    def __init__(self, channel: Channel, cancel: Cancel) -> None:
        self.channel = channel
        self.pjl = Conversation()
        self.habits = memory.recall(channel.key)
        self.cancel: Cancel | None = cancel
        self.on_step: Callable[[], None] = lambda: None
        self.written = 0
        self.unsent = 0
        self.rest = b""
        """What is still to be written of the last message, if a cancel or a deadline cut it short."""
        self.moved_at = self.heard_at = time.monotonic()
        self._tick = _SHORTEST_TICK
        self._reset_sent = False

    @property
    def identity(self) -> Identity:
        """A device ID is believed before PJL, which an adapter or a print server may be answering."""
        own = self.channel.identity
        return own._replace(model=own.model or self.pjl.model, languages=own.languages or self.pjl.languages)

    def learn(self, **habits: bool | int | str | None) -> None:
        before, self.habits = self.habits, memory.Habits._make({**self.habits._asdict(), **habits}.values())
        if self.habits != before:
            memory.remember(self.channel.key, self.habits)

    def step(self, data: bytes = b"", longest: float = math.inf) -> int:
        """One exchange. The longer nothing happens, the longer each one sleeps."""
        if self.cancel and self.cancel.is_set():
            raise Cancelled
        written, reply = self.channel.exchange(data, min(self._tick, longest))
        self.written += written
        unsent, now = self.channel.unsent(), time.monotonic()
        moved = written or unsent != self.unsent
        if moved or not (data or unsent):
            self.moved_at = now
        self.unsent = unsent
        if reply:
            self.heard_at = now
            self.pjl.feed(reply)
        self._tick = _SHORTEST_TICK if moved or reply else min(self._tick * 2, _LONGEST_TICK)
        self.on_step()
        return written

    def send(self, data: bytes, deadline: float = math.inf) -> bool:
        """By default there is no deadline: a printer out of paper may stop reading for as long as it likes."""
        self.rest = data
        while self.rest and time.monotonic() < deadline:
            self.rest = self.rest[self.step(self.rest) :]
        return not self.rest

    def wait(self, done: Callable[[], object], seconds: float = math.inf) -> bool:
        deadline = time.monotonic() + seconds
        while not done():
            if (left := deadline - time.monotonic()) <= 0:
                return False
            self.step(longest=left)
        return True

    def drain(self, deadline: float = math.inf) -> bool:
        return self.wait(lambda: not self.unsent, deadline - time.monotonic())

    def _push(self, data: bytes, patience: float) -> bool:
        """Send and drain, giving up only when the printer has taken nothing for `patience` seconds."""
        self.moved_at, self.rest = time.monotonic(), data
        while self.rest or self.unsent:
            if time.monotonic() > self.moved_at + patience:
                return False
            self.rest = self.rest[self.step(self.rest) :]
        return True

    def finish_cut_job(self, *, pjl: bool, patience: float = math.inf) -> bool:
        """Finish a job that was cut off. NULs complete any binary data, and beyond it a printer ignores them."""
        if self.habits.missing_bytes is not None:
            if not self._push(bytes(self.habits.missing_bytes) + RESET + (END_ANY_JOB if pjl else b""), patience):
                return False
            self.learn(missing_bytes=None)
        return True

    def check_open(self) -> None:
        """Raise `LinkLost` or `Cancelled` now, if either is due, while no page is at stake."""
        self.step(longest=0)
        if self.channel.closed_its_half and not self._reset_sent:
            self._reset_sent = True
            self._push(RESET, ANSWER_SECONDS)

    def greet(self, *, for_job: bool, patience: float = math.inf) -> None:
        """Ask the printer about itself. One that was mute before is asked too, but hardly waited for."""
        if not self._push(self.pjl.greeting(for_job=for_job), patience):
            return
        asked_at = time.monotonic()
        in_vain = for_job and self.habits.answers is False

        def over() -> bool:
            quiet = time.monotonic() > max(asked_at, self.heard_at) + ANSWER_SECONDS
            return self.pjl.greeted or not self.channel.two_way or quiet

        try:
            first_word = BRIEF_SECONDS if in_vain else ANSWER_SECONDS
            if self.wait(lambda: self.pjl.answers or not self.channel.two_way, first_word):
                self.wait(over, GREETING_SECONDS)
            self.check_open()
        except LinkLost:
            if not self.pjl.answers and time.monotonic() > asked_at + 2 * BRIEF_SECONDS:
                self.learn(answers=False)  # it drops idle connections: waiting again would fail again
            raise
        if self.pjl.answers:
            self.learn(answers=True)
