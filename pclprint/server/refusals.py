"""Why a request is turned away, in terms that HTTP, IPP and the raw port can each pass on."""

from http import HTTPStatus

from pclprint.errors import OptionError, PclprintError
from pclprint.server.settings import Settings
from pclprint.spool.errors import (
    InterruptedConversionError,
    NoSuchJobError,
    NoSuchPrinterError,
    QueueFullError,
    RejectingError,
    SpoolError,
    StateError,
)


class RefusalError(PclprintError):
    def __init__(self, status: HTTPStatus, message: str) -> None:
        super().__init__(message)
        self.status = status


def not_allowed(client: str) -> RefusalError:
    return RefusalError(HTTPStatus.FORBIDDEN, f"{client} is not in one of the networks in server.allow")


def too_large(settings: Settings) -> RefusalError:
    return RefusalError(
        HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
        f"a job may be at most {settings.max_job_megabytes} MB (server.max_job_megabytes)",
    )


def too_many_connections(settings: Settings) -> RefusalError:
    return RefusalError(
        HTTPStatus.SERVICE_UNAVAILABLE,
        f"{settings.max_connections} connections are open already (server.max_connections); try again shortly",
    )


def too_slow(settings: Settings) -> RefusalError:
    return RefusalError(
        HTTPStatus.REQUEST_TIMEOUT,
        f"the upload stalled for {settings.idle_seconds} s (server.idle_seconds), and nothing was printed",
    )


def queue_full(settings: Settings) -> RefusalError:
    return RefusalError(
        HTTPStatus.SERVICE_UNAVAILABLE,
        f"the queue is full, at {settings.max_queued_jobs} jobs (server.max_queued_jobs); try again later",
    )


_STATUSES: tuple[tuple[type[PclprintError], HTTPStatus], ...] = (
    (NoSuchJobError, HTTPStatus.NOT_FOUND),
    (NoSuchPrinterError, HTTPStatus.NOT_FOUND),
    (StateError, HTTPStatus.CONFLICT),
    (QueueFullError, HTTPStatus.SERVICE_UNAVAILABLE),
    (RejectingError, HTTPStatus.SERVICE_UNAVAILABLE),
    (InterruptedConversionError, HTTPStatus.SERVICE_UNAVAILABLE),
    (SpoolError, HTTPStatus.INSUFFICIENT_STORAGE),
    (OptionError, HTTPStatus.BAD_REQUEST),
)


def status_of(error: PclprintError) -> HTTPStatus:
    if isinstance(error, RefusalError):
        return error.status
    return next((status for kind, status in _STATUSES if isinstance(error, kind)), HTTPStatus.UNPROCESSABLE_ENTITY)
