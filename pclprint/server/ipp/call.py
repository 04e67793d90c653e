"""One operation under way: the request, who makes it, and the document that comes with it."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from io import BytesIO

from pclprint.ipp.codec import Attributes, Group
from pclprint.ipp.codes import Status
from pclprint.server.access import Caller
from pclprint.server.ipp.request import COMPRESSIONS, IppError, Request
from pclprint.server.receiver import Receiver
from pclprint.spool.queue import Queue, Readable
from pclprint.spool.records import Job, Printer


@dataclass
class Call:
    request: Request
    caller: Caller
    receiver: Receiver
    body: Readable
    start: BytesIO
    """The part of the document that was read with the attributes."""
    ignored: Attributes = field(default_factory=dict)

    @property
    def queue(self) -> Queue:
        return self.receiver.queue

    def printer(self) -> Printer:
        return self.queue.printer(self.request.printer_name())

    def job(self) -> Job:
        return self.queue.job(self.request.job_id())

    def document(self) -> Readable:
        """Raises IppError at once for a compression that we lack."""
        compression = self.request.compression()
        return _Decompressed(self, COMPRESSIONS[compression]) if compression else self

    def read(self, size: int, /) -> bytes:
        return self.start.read(size) or self.body.read(size)


Operations = dict[int, Callable[[Call], list[Group] | None]]


class _Decompressed:
    """A little at a time, so that the limit on a job's size holds for what comes out."""

    def __init__(self, stream: Readable, window_bits: int) -> None:
        self._stream = stream
        self._window_bits = window_bits
        self._inflater: zlib._Decompress | None = None

    def read(self, size: int, /) -> bytes:
        while True:
            inflater = self._inflater
            if inflater is None or inflater.eof:  # gzip may have several members
                if not (packed := (inflater and inflater.unused_data) or self._stream.read(size)):
                    return b""
                inflater = self._inflater = zlib.decompressobj(self._window_bits)
            else:
                packed = inflater.unconsumed_tail or self._stream.read(size)
            try:
                if data := inflater.decompress(packed, size):
                    return data
            except zlib.error:
                raise IppError(Status.COMPRESSION_ERROR, "the compressed document is damaged") from None
            if not packed and not inflater.eof:
                raise IppError(Status.COMPRESSION_ERROR, "the compressed document is cut short")
