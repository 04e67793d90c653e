"""Printing over any link that is a stream of bytes: a socket, USB, a serial or a parallel port.

A link provides a `StreamDevice`, which opens a `Channel`. The rest is the same for all:

    Channel       moves bytes, and never blocks for long
    Conversation  what to ask in PJL, and what the replies add up to; no I/O
    Session       a channel and its conversation, kept moving together
    Tracker       bytes written and pages reported, as events and an Outcome
    Sender        greets the printer, sends the job a few sheets ahead of its reports, and stops tidily on a cancel
    Completion    after the last byte, waits for proof that the printer has read it all, and judges the result

The *greeting* is the questions that come before a job. A printer *answers* if it echoes them, and is *mute* if not.
"""
