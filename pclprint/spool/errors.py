"""What the queue refuses. Each has its own class, because IPP and HTTP answer each with its own status."""

from pclprint.errors import PclprintError


class SpoolError(PclprintError):
    """The spool cannot be used: the disk is full, permission is lacking, or the database is damaged or too new."""


class NoSuchJobError(PclprintError):
    """There never was such a job, or it has expired."""


class NoSuchPrinterError(PclprintError):
    """No printer has that name."""


class StateError(PclprintError):
    """The job's state does not allow what was asked."""


class QueueFullError(PclprintError):
    """As many jobs are waiting as the caller allows."""


class RejectingError(PclprintError):
    """The printer has been told to take no new jobs."""


class InterruptedConversionError(PclprintError):
    """The conversion was stopped from outside. It says nothing about the file."""


class CrashedConversionError(PclprintError):
    """The conversion worker died, or met a fault of our own."""
