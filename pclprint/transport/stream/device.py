"""A device that is reached through a `Channel`."""

import math
import mmap
import time
from abc import abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress

from pclprint.errors import Code, DeviceError, Problem
from pclprint.pcl.prepared import PreparedJob
from pclprint.transport.conditions import STOPPED
from pclprint.transport.device import Cancelled, Context, Device, LinkLost
from pclprint.transport.network import pause
from pclprint.transport.outcome import Outcome, Result, Status
from pclprint.transport.stream import session as timing
from pclprint.transport.stream.channel import Channel
from pclprint.transport.stream.sender import Sender
from pclprint.transport.stream.session import Session

RETURN_SECONDS = 15.0
"""How long a printer that leaves the bus as it wakes is waited for."""
_RETURN_POLL_SECONDS = 0.25
_MOST_RETURNS = 3


class StreamDevice(Device):
    @abstractmethod
    def open(self, context: Context) -> Channel:
        """Raises `DeviceError`."""

    def turn(self, context: Context, patience: float) -> AbstractContextManager[None]:
        """Keeps other senders out, where opening the channel does not."""
        return nullcontext()

    def deliver(self, job: PreparedJob, context: Context) -> Outcome:
        with _mapped(job) as pcl, self.turn(context, math.inf):
            outcome, may_return = self._send(job, pcl, context, self._open(context, absent=False))
            for _ in range(_MOST_RETURNS):
                if not may_return or outcome.sent or outcome.confirmed or (outcome.torn and not outcome.pages):
                    break
                broken = outcome
                try:
                    outcome, may_return = self._send(job, pcl, context, self._open(context, absent=True))
                except (DeviceError, Cancelled):
                    return broken._replace(cancelled=context.cancel.is_set())
                if broken.torn:
                    message = "the printer left the bus during page 1, which was sent again; a spoilt sheet may lead"
                    outcome = outcome._replace(problems=(Problem(Code.PRINTER, message, job.name), *outcome.problems))
                    if outcome.result is Result.NOT_STARTED:
                        outcome = broken
            return outcome

    def _send(
        self, job: PreparedJob, pcl: bytes | mmap.mmap, context: Context, channel: Channel
    ) -> tuple[Outcome, bool]:
        try:
            sender = Sender(job, pcl, Session(channel, context.cancel), context.on_event, assume_pcl=self.assume_pcl)
            return sender.run(context.grace), sender.may_return
        finally:
            channel.close(hurry=context.cancel.is_set())

    def _open(self, context: Context, *, absent: bool) -> Channel:
        """A printer that is on its way back is at first missing, and then for a moment closed to us."""
        deadline = time.monotonic() + RETURN_SECONDS
        while True:
            try:
                return self.open(context)
            except DeviceError as error:
                absent |= isinstance(error, LinkLost) and error.may_return
                if not absent or time.monotonic() > deadline:
                    raise
            pause(_RETURN_POLL_SECONDS, context.cancel)

    def status(self, context: Context, *, pjl: bool) -> Status:
        with self.turn(context, timing.ANSWER_SECONDS):
            channel = self._open(context, absent=False)
            try:
                session = Session(channel, context.cancel)
                if pjl and channel.two_way and (self.assume_pcl or channel.identity.speaks_pcl is not False):
                    _ask(session)
                return _status(session)
            finally:
                channel.close(hurry=context.cancel.is_set())


def _ask(session: Session) -> None:
    with suppress(Cancelled):
        if session.finish_cut_job(pjl=True, patience=timing.ANSWER_SECONDS):
            session.greet(for_job=False, patience=timing.ANSWER_SECONDS)
        if session.channel.connected:
            with suppress(LinkLost):  # its closing is what we wait for, so that a job can follow at once
                session.channel.half_close()
                session.wait(lambda: False, 5 * timing.BRIEF_SECONDS)


def _status(session: Session) -> Status:
    channel, status, identity = session.channel, session.pjl.status(), session.identity
    if not status.code and (conditions := channel.conditions()):
        status = status._replace(state=STOPPED, conditions=tuple(sorted(conditions)))
    return status._replace(
        answers=status.answers or bool(identity.model),
        model=status.model or identity.model,
        languages=identity.languages,
        speaks_pcl=identity.speaks_pcl,
    )


@contextmanager
def _mapped(job: PreparedJob) -> Iterator[bytes | mmap.mmap]:
    if not job.path.stat().st_size:
        yield b""
        return
    with job.path.open("rb") as source, mmap.mmap(source.fileno(), 0, access=mmap.ACCESS_READ) as pcl:
        yield pcl
