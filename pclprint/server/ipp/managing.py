"""The operations that change jobs and printers. Anyone may cancel their own jobs; the rest is for a manager."""

import logging
import time

from pclprint.errors import printable
from pclprint.ipp.codec import Group, values
from pclprint.ipp.codes import Operation, Status, Tag
from pclprint.server.ipp.call import Call, Operations
from pclprint.server.ipp.job_attributes import job_group
from pclprint.server.ipp.request import SETTABLE, IppError
from pclprint.server.receiver import short
from pclprint.spool.errors import NoSuchJobError
from pclprint.spool.records import Job
from pclprint.spool.states import ACTIVE, State

log = logging.getLogger(__name__)

_IDENTIFIED_SECONDS = 60


class Identifications:
    """Identify-Printer's message, which the web page displays beside the printer for a while."""

    def __init__(self) -> None:
        self._latest: dict[str, tuple[float, str]] = {}

    def identify(self, call: Call) -> None:
        name = call.printer().name
        if others := [it for it in call.request.texts("identify-actions") if it != "display"]:
            call.ignored = {"identify-actions": values(Tag.KEYWORD, *others)}
        message = short(call.request.text("message")) or f"{call.request.user or call.caller.address} is looking for it"
        self._latest[name] = time.monotonic() + _IDENTIFIED_SECONDS, message
        log.info("printer %s is asked to identify itself: %s", name, printable(message))

    def current(self, printer: str) -> str:
        until, message = self._latest.get(printer, (0, ""))
        return message if time.monotonic() < until else ""


def _unfinished(call: Call, user: str | None = None) -> list[Job]:
    """Those of the printer that the request is for, or of all."""
    request = call.request
    printer = None if request.is_for_all() else request.printer_name() or call.printer().name
    jobs = call.queue.unfinished(printer, user)
    if ids := request.numbers("job-ids"):
        if others := set(ids) - {job.id for job in jobs}:
            unsupported = {"job-ids": values(Tag.INTEGER, *sorted(others))}
            raise IppError(Status.NOT_POSSIBLE, f"job {min(others)} is not one that this can cancel", unsupported)
        jobs = [job for job in jobs if job.id in ids]
    return jobs


def _cancel_job(call: Call) -> None:
    if call.request.job_id():
        job = call.job()
    elif jobs := _unfinished(call):  # job 0 is how `lprm` and `cancel PRINTER` name the current one
        job = min(jobs, key=lambda it: (it.state not in ACTIVE, it.state is State.HELD))
    else:
        raise NoSuchJobError("there is no unfinished job")
    # A client need not give its user's name again to take back a job that it is still sending.
    if call.request.user or not (job.receiving and job.origin == call.caller.address):
        call.caller.check_may_cancel([job], call.request.user)
    call.queue.cancel(job.id)


def _cancel_my_jobs(call: Call) -> None:
    user = call.request.user
    call.queue.cancel_all(call.caller.cancellable(_unfinished(call, user), user))


def _cancel_jobs(call: Call) -> None:
    """Purge-Jobs does the same. A finished job stays until it expires, so that it can be printed again."""
    if call.request.number("my-jobs"):
        _cancel_my_jobs(call)
        return
    call.caller.check_may_cancel(jobs := _unfinished(call), call.request.user)
    call.queue.cancel_all(jobs)


def _managed_job(call: Call) -> int:
    job_id = call.request.job_id()
    call.caller.check_manager()
    return job_id


def _hold_job(call: Call) -> None:
    hold = call.request.hold()
    call.ignored = hold.ignored
    call.queue.hold(_managed_job(call), hold.until)


def _release_job(call: Call) -> None:
    call.queue.release(_managed_job(call))


def _set_job_attributes(call: Call) -> None:
    request, queue, job_id = call.request, call.queue, _managed_job(call)
    hold = request.hold()
    if (others := {name: items for name, items in request.job.items() if name not in SETTABLE}) or not request.job:
        raise IppError(Status.ATTRIBUTES_NOT_SUPPORTED, f"only {', '.join(SETTABLE)} can be changed", others)
    if hold.ignored:
        raise IppError(Status.ATTRIBUTES_NOT_SUPPORTED, hold.warning, hold.ignored)
    with queue.store.database.transaction():
        if (priority := request.priority()) is not None:
            queue.set_priority(job_id, priority)
        if hold.held:
            queue.hold(job_id, hold.until)
        elif request.job.keys() - {"job-priority"} and (priority is None or queue.job(job_id).state is State.HELD):
            queue.release(job_id)


def _reprint(call: Call) -> list[Group]:
    """Restart-Job too makes a new job, since nothing leads out of a finished state."""
    most = call.receiver.settings.max_queued_jobs
    return [job_group(call, call.queue.reprint(_managed_job(call), origin=call.caller.address, max_jobs=most))]


def _move_job(call: Call) -> None:
    request = call.request
    target = call.queue.roster.find(request.printer_name("job-printer-uri")).name
    call.caller.check_manager()
    if request.operation.keys() & {"job-uri", "job-id"}:
        call.queue.move(request.job_id(), target)
    else:
        call.queue.move_all(request.printer_name() or call.printer().name, target)


def _managed_printer(call: Call) -> str:
    name = call.printer().name
    call.caller.check_manager()
    return name


def _pause(call: Call) -> None:
    call.queue.pause(_managed_printer(call), _reason(call))


def _resume(call: Call) -> None:
    call.queue.resume(_managed_printer(call))


def _reject(call: Call) -> None:
    call.queue.reject(_managed_printer(call), _reason(call))


def _accept(call: Call) -> None:
    call.queue.accept(_managed_printer(call))


def _reason(call: Call) -> str:
    return call.request.text("printer-state-message") or call.request.text("printer-message-from-operator")


OPERATIONS: Operations = {
    Operation.CANCEL_JOB: _cancel_job,
    Operation.CANCEL_MY_JOBS: _cancel_my_jobs,
    Operation.CANCEL_JOBS: _cancel_jobs,
    Operation.PURGE_JOBS: _cancel_jobs,
    Operation.HOLD_JOB: _hold_job,
    Operation.RELEASE_JOB: _release_job,
    Operation.SET_JOB_ATTRIBUTES: _set_job_attributes,
    Operation.RESTART_JOB: _reprint,
    Operation.RESUBMIT_JOB: _reprint,
    Operation.CUPS_MOVE_JOB: _move_job,
    Operation.PAUSE_PRINTER: _pause,
    Operation.RESUME_PRINTER: _resume,
    Operation.DISABLE_PRINTER: _reject,
    Operation.ENABLE_PRINTER: _accept,
    Operation.CUPS_REJECT_JOBS: _reject,
    Operation.CUPS_ACCEPT_JOBS: _accept,
}
