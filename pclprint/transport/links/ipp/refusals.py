"""A server's refusals, and what each kind implies."""

from http import HTTPStatus

from pclprint.errors import DeviceError
from pclprint.ipp.codes import Status


class Refusal(DeviceError):
    """The server has answered that it did not do what was asked."""

    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status


class HttpRefusal(Refusal):
    """`status` is HTTP's."""


def is_busy(refusal: Refusal) -> bool:
    return refusal.status in (Status.BUSY, Status.TEMPORARY_ERROR, Status.UNAVAILABLE, Status.NOT_ACCEPTING_JOBS)


def blames_the_job(refusal: Refusal) -> bool:
    """Then no later try would fare better, and other jobs might."""
    return refusal.status in (
        HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
        Status.TOO_LARGE,
        Status.FORMAT_NOT_SUPPORTED,
        Status.FORMAT_ERROR,
        Status.ATTRIBUTES_NOT_SUPPORTED,
        Status.CONFLICTING_ATTRIBUTES,
        Status.JOB_CANCELED,
    )


def precedes_printing(refusal: Refusal) -> bool:
    """Any other refusal of a document may come half-way, from a printer that prints as it reads."""
    return isinstance(refusal, HttpRefusal) or refusal.status in (
        Status.BUSY,
        Status.NOT_ACCEPTING_JOBS,
        Status.FORBIDDEN,
        Status.NOT_AUTHENTICATED,
        Status.NOT_AUTHORIZED,
        Status.FORMAT_NOT_SUPPORTED,
    )
