"""Signals as a cancel, so that a job is ended properly and never between a write and its count."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def cancel_on(*names: str) -> Iterator[threading.Event]:
    """Only the main thread can catch signals. One that is being ignored, as under nohup, stays ignored."""
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    cancel = threading.Event()
    in_main_thread = threading.current_thread() is threading.main_thread()
    wanted = [number for number in numbers if in_main_thread and signal.getsignal(number) not in (signal.SIG_IGN, None)]
    before = {number: signal.signal(number, lambda *_: cancel.set()) for number in wanted}
    try:
        yield cancel
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def deferred_interrupt() -> Iterator[threading.Event]:
    """Ctrl-C sets the event, and raises `KeyboardInterrupt` when the block ends, unless the program handles it."""
    usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    with cancel_on(*["SIGINT"] * usual) as cancel:
        yield cancel
    if cancel.is_set():
        raise KeyboardInterrupt
