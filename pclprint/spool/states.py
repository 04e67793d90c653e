"""IPP's job states, and the one table of the ways between them."""

from enum import StrEnum


class State(StrEnum):
    PENDING = "pending"
    HELD = "pending-held"
    PROCESSING = "processing"
    STOPPED = "processing-stopped"
    CANCELED = "canceled"
    ABORTED = "aborted"
    COMPLETED = "completed"


class Event(StrEnum):
    HOLD = "hold"
    RELEASE = "release"
    CANCEL = "cancel"
    START = "start"
    STALL = "stall"
    """The printer cannot be reached, or needs a person."""
    PROCEED = "proceed"
    REQUEUE = "requeue"
    """The job was interrupted, and it is known how much of it came out."""
    DOUBT = "doubt"
    """The job was interrupted, and it is not known how much of it came out."""
    FAIL = "fail"
    COMPLETE = "complete"


WAITING = (State.PENDING, State.HELD)
ACTIVE = (State.PROCESSING, State.STOPPED)
UNFINISHED = (*WAITING, *ACTIVE)
FINISHED = (State.CANCELED, State.ABORTED, State.COMPLETED)

TRANSITIONS: dict[Event, tuple[tuple[State, ...], State]] = {
    # event: (the states in which it may happen, the state that it leads to)
    Event.HOLD: (UNFINISHED, State.HELD),
    Event.RELEASE: ((State.HELD,), State.PENDING),
    Event.CANCEL: (UNFINISHED, State.CANCELED),
    Event.START: ((State.PENDING,), State.PROCESSING),
    Event.STALL: (ACTIVE, State.STOPPED),
    Event.PROCEED: (ACTIVE, State.PROCESSING),
    Event.REQUEUE: (ACTIVE, State.PENDING),
    Event.DOUBT: (ACTIVE, State.HELD),
    Event.FAIL: (UNFINISHED, State.ABORTED),
    Event.COMPLETE: (ACTIVE, State.COMPLETED),
}


def after(state: State, event: Event) -> State | None:
    """The state that `event` leads to, or None if it cannot happen in `state`."""
    sources, target = TRANSITIONS[event]
    return target if state in sources else None
