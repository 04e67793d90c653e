"""`pclprint`, but killed just before the Nth thing that it does to the world outside: `doomed.py TRACE N serve ...`

Counting starts with SIGUSR1. Each step is written to the file TRACE. N may be 0, for none.
"""

import os
import signal
import sqlite3
import sys
import threading

from pclprint.cli import main

trace = os.open(sys.argv[1], os.O_WRONLY | os.O_CREAT | os.O_TRUNC | os.O_APPEND)
last_step = int(sys.argv[2])
steps = None
turn = threading.Lock()


def arm(*_):
    global steps
    steps = 0
    os.write(trace, b"armed\n")


def step(words):
    global steps
    with turn:
        if steps is not None:
            steps += 1
            write(trace, f"{words}\n".encode())
            if steps == last_step:
                os.kill(os.getpid(), signal.SIGKILL)


def on_statement(statement):
    """The log's lines are rows too, and come at times of their own. A transaction's other rows are one step."""
    if statement == "BEGIN IMMEDIATE":
        pending.clear()
    elif statement == "COMMIT":
        if pending:
            step(f"commit {'; '.join(pending)}")
    elif statement.startswith(("INSERT", "UPDATE", "DELETE")) and " events " not in statement:
        pending.append(" ".join(statement.split()[:3]))
        if not connection.in_transaction:
            step(f"commit {pending.pop()}")


def connect(*arguments, **keywords):
    global connection
    connection = real_connect(*arguments, **keywords)
    connection.set_trace_callback(on_statement)
    return connection


def on_audit(event, arguments):
    if event in ("os.rename", "os.remove") and os.environ["PCLPRINT_CACHE"] not in str(arguments[0]):
        step(f"{event[3:]} {arguments[0]}")


def write_or_send(descriptor, data):
    if os.readlink(f"/proc/self/fd/{descriptor}").startswith("socket:"):  # noqa: PTH115
        step("send")
    return write(descriptor, data)


def sync(descriptor):
    if steps is not None:  # a kill cannot tell before from after, so this is no step
        write(trace, f"sync {os.readlink(f'/proc/self/fd/{descriptor}')}\n".encode())  # noqa: PTH115
    real_sync(descriptor)


pending = []
real_connect, sqlite3.connect = sqlite3.connect, connect
write, os.write = os.write, write_or_send
real_sync, os.fsync = os.fsync, sync
sys.addaudithook(on_audit)
signal.signal(signal.SIGUSR1, arm)
main(sys.argv[3:])
