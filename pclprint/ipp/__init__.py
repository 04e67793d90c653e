"""IPP's messages, for the daemon's server and for the ipp:// link alike.

A *message* is a request or a response: a code, then *groups* of named *attributes*, each a list of tagged *values*.
`codes` names the numbers, and `codec` turns messages into bytes and back. Nothing here does I/O.
"""
