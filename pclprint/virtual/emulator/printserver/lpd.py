"""The server's side of LPD (RFC 1179). Any queue's name will do."""

import re
import socket

from pclprint import limits
from pclprint.virtual.emulator.printserver.spooler import Spooler

PATH = "/lp"
_LONGEST_LINE = 1024
_YES, _NO = b"\0", b"\1"


def serve(connection: socket.socket, spooler: Spooler, uri: str) -> None:
    with connection.makefile("rb") as stream:
        command = stream.readline(_LONGEST_LINE)[:1]
        if command in (b"\3", b"\4"):
            state = spooler.stopped() or ("printing" if spooler.busy else "ready")
            connection.sendall(f"{spooler.behaviour.model}: {state}\n".encode())
        if command != b"\2":
            return
        connection.sendall(_YES)
        while file := re.fullmatch(rb"([\2\3])([0-9]{1,18}) .*\n", stream.readline(_LONGEST_LINE)):
            if (size := int(file[2])) > limits.FILE_BYTES:
                connection.sendall(_NO)
                return
            connection.sendall(_YES)
            content = stream.read(size)
            if stream.read(1) != b"\0":
                return  # half a file is dropped
            if file[1] == b"\3":
                spooler.submit(spooler.create(""), content)
            connection.sendall(_YES)
