"""The operations that make jobs, and those that list them."""

from io import BytesIO

from pclprint.ipp.codec import Group
from pclprint.ipp.codes import Operation, Status
from pclprint.server.ipp.call import Call, Operations
from pclprint.server.ipp.job_attributes import job_group
from pclprint.server.ipp.request import WHICH_JOBS, IppError
from pclprint.server.receiver import short
from pclprint.server.refusals import RefusalError
from pclprint.spool.errors import SpoolError, StateError
from pclprint.spool.records import Job, Submission
from pclprint.spool.states import UNFINISHED, State

MOST_JOBS_LISTED = 1000


def _submission(call: Call) -> Submission:
    request, printer = call.request, call.queue.roster.find(call.request.printer_name())
    request.compression()
    submission, call.ignored = request.submission(printer.options)
    call.receiver.check_room(printer.name)
    return submission._replace(origin=call.caller.address, printer=printer.name, sender_key=call.caller.key)


def _validate_job(call: Call) -> None:
    _submission(call)


def _print_job(call: Call) -> list[Group]:
    submission = _submission(call)
    with call.receiver.received(call.document(), submission.name) as document:
        call.receiver.check_format(document, call.receiver.named_format(submission))
        job = call.receiver.submit([document], submission._replace(name=document.name))
    return [job_group(call, job)]


def _create_job(call: Call) -> list[Group]:
    return [job_group(call, call.receiver.create(_submission(call)))]


def _open_job(call: Call) -> Job:
    """A job is its sender's until the last document has come."""
    job = call.job()
    if job.state is State.CANCELED:
        raise IppError(Status.JOB_CANCELED, f"job {job.id} was cancelled")
    if not job.receiving:
        raise StateError(f"job {job.id} takes no more documents")
    if job.origin != call.caller.address:
        call.caller.check_manager()
    return job


def _send_document(call: Call) -> list[Group]:
    request, receiver = call.request, call.receiver
    if (last := request.number("last-document")) is None:
        raise IppError(Status.BAD_REQUEST, "Send-Document needs last-document")
    stream, job = call.document(), _open_job(call)
    try:
        with receiver.received(stream, request.text("document-name") or job.name, used=job.size) as document:
            if document.path.stat().st_size or not job.documents:  # an empty one may close the job
                receiver.check_format(document, job.options.format)
                _warn_of_running_on(call, job)
            job = receiver.add(job, document, last=bool(last))
    except (RefusalError, SpoolError, IppError) as refusal:
        receiver.fail(job, str(refusal))
        raise
    return [job_group(call, job)]


def _warn_of_running_on(call: Call, job: Job) -> None:
    """The values of multiple-document-handling that say how to collate also ask for a new sheet for each document."""
    runs_on = job.documents and job.options.two_sided and not (job.options.set or job.options.booklet)
    if runs_on and "collate" in (call.queue.store.asked(job.id) or ()):
        call.queue.add_warning(job.id, "a document may begin on the back of the one before; send each as a job")


def _close_job(call: Call) -> list[Group]:
    return [job_group(call, call.queue.add_document(_open_job(call).id, BytesIO()))]


def _get_job_attributes(call: Call) -> list[Group]:
    return [job_group(call, call.job(), call.request.texts("requested-attributes") or ["all"])]


def _get_jobs(call: Call) -> list[Group]:
    request, ids = call.request, call.request.numbers("job-ids")
    printer = None if request.is_for_all() else call.printer().name
    if (states := WHICH_JOBS.get(request.text("which-jobs") or ("all" if ids else "not-completed"))) is None:
        unsupported = {"which-jobs": request.operation["which-jobs"]}
        raise IppError(Status.ATTRIBUTES_NOT_SUPPORTED, "that value of which-jobs is not supported", unsupported)
    if ids:
        jobs = [job for job in map(call.queue.job, ids[:MOST_JOBS_LISTED]) if job.state in states]
    else:
        most = MOST_JOBS_LISTED if states != UNFINISHED else None
        jobs = call.queue.jobs(states, printer=printer, limit=most, newest_first=states != UNFINISHED)
    if request.number("my-jobs"):
        jobs = [job for job in jobs if job.user == short(request.text("requesting-user-name"))]
    jobs = jobs[max((request.number("first-index") or 0) - 1, 0) :][: max(request.number("limit") or 0, 0) or None]
    requested = request.texts("requested-attributes") or ["job-uri", "job-id"]
    return [job_group(call, job, requested) for job in jobs]


OPERATIONS: Operations = {
    Operation.PRINT_JOB: _print_job,
    Operation.VALIDATE_JOB: _validate_job,
    Operation.CREATE_JOB: _create_job,
    Operation.SEND_DOCUMENT: _send_document,
    Operation.CLOSE_JOB: _close_job,
    Operation.GET_JOB_ATTRIBUTES: _get_job_attributes,
    Operation.GET_JOBS: _get_jobs,
}
