"""Asking a server about one of its jobs."""

from typing import NamedTuple

from pclprint.ipp import codes
from pclprint.ipp.codec import Attributes, values
from pclprint.ipp.codes import JOB_STATES, Operation, Tag
from pclprint.transport.links.ipp.client import Answer, Client
from pclprint.transport.links.ipp.refusals import Refusal, is_busy
from pclprint.transport.outcome import Fate

_JOB_ATTRIBUTES = (
    "job-impressions-completed",
    "job-state",
    "job-state-message",
    "job-state-reasons",
    "job-uuid",
    "time-at-creation",
    "time-at-processing",
)
_JOB_STATE_NAMES = {number: name for name, number in JOB_STATES.items()}
ENDED = ("canceled", "aborted", "completed")
HALTED = ("pending-held", "processing-stopped")


class Ticket(NamedTuple):
    job_id: int
    mark: str = ""
    """Tells it from a job that has the same number after the server has restarted."""

    @classmethod
    def read(cls, text: str) -> "Ticket":
        number, _, mark = text.partition(" ")
        return cls(int(number), mark)

    def __str__(self) -> str:
        return f"{self.job_id} {self.mark}"

    @property
    def attributes(self) -> Attributes:
        return {"job-id": values(Tag.INTEGER, self.job_id)}


class JobState(NamedTuple):
    name: str
    answer: Answer

    @property
    def mark(self) -> str:
        return self.answer.text("job-uuid") or str(self.answer.number("time-at-creation") or "")

    @property
    def never_began(self) -> bool:
        return self.answer.has_no_value("time-at-processing") and not self.answer.number("job-impressions-completed")

    def has_reason(self, *reasons: str) -> bool:
        return any(reason in reasons for reason in self.answer.texts("job-state-reasons"))

    @property
    def printed_well(self) -> bool:
        return self.name == "completed" and not self.has_reason("job-completed-with-errors", "completed-with-errors")


def ask_job(client: Client, ticket: Ticket) -> JobState | None:
    """None if the server has forgotten the job, or will not tell."""
    wanted = {"requested-attributes": values(Tag.KEYWORD, *_JOB_ATTRIBUTES)}
    try:
        answer = client.call(Operation.GET_JOB_ATTRIBUTES, ticket.attributes | wanted)
    except Refusal as refusal:
        if is_busy(refusal) or refusal.status == codes.Status.INTERNAL_ERROR:
            raise
        return None
    state = JobState(_JOB_STATE_NAMES.get(answer.number("job-state") or 0, ""), answer)
    return state if state.name and ticket.mark in ("", state.mark) else None


def fate_of(client: Client, ticket: Ticket, *, accepted: bool) -> Fate:
    state = ask_job(client, ticket)
    if state and state.name not in ENDED and not accepted:
        try:
            client.call(Operation.CANCEL_JOB, ticket.attributes)
        except Refusal as refusal:
            if refusal.status != codes.Status.NOT_POSSIBLE:  # which means that it has ended, or is ending
                return Fate.UNKNOWN
        state = ask_job(client, ticket)
    if state is None:
        return Fate.UNKNOWN
    if state.name not in ENDED:
        return Fate.UNDER_WAY
    if state.name == "completed":  # some servers print half a document, and call that completed
        return Fate.PRINTED if accepted and state.printed_well else Fate.UNKNOWN
    # A job that was accepted and then cancelled was cancelled by someone, who would not want it sent again.
    return Fate.NOT_PRINTED if state.never_began and not accepted else Fate.UNKNOWN
