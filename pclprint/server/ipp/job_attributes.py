"""A job as IPP attributes."""

import time
from collections.abc import Collection
from datetime import UTC, datetime

from pclprint.cups.ticket import ipp_name
from pclprint.ipp.codec import Attributes, Group, values
from pclprint.ipp.codes import JOB_STATES, GroupTag, Tag
from pclprint.options import OPTIONS
from pclprint.server.ipp import attributes
from pclprint.server.ipp.attributes import date_time, integer, keywords, text
from pclprint.server.ipp.call import Call
from pclprint.spool.records import Job
from pclprint.spool.states import State

SUMMARY = ("job-uri", "job-id", "job-state", "job-state-reasons", "job-state-message")

_MESSAGE_BYTES = 1023


def job_group(call: Call, job: Job, requested: Collection[str] = SUMMARY) -> Group:
    groups = {"job-description": _description(call, job), "job-template": _template(job)}
    return Group(GroupTag.JOB, attributes.chosen(groups, requested))


def _description(call: Call, job: Job) -> Attributes:
    # With the warnings, since this is all that lpstat and most desktops show.
    message = text("; ".join(filter(None, (job.progress, job.reason, *job.warnings))), most_bytes=_MESSAGE_BYTES)
    reasons = [job.keyword]
    if job.warnings and not job.is_finished:
        reasons = [*[it for it in reasons if it != "none"], "warnings-detected"]
    times = {"creation": job.created, "processing": job.started, "completed": job.finished}
    description = {
        "job-uri": values(Tag.URI, attributes.own_uri(call.caller, "ipp", f"jobs/{job.id}")),
        "job-id": integer(job.id),
        "job-uuid": values(Tag.URI, call.queue.roster.uuid(f"job {job.id}").urn),
        "job-printer-uri": values(Tag.URI, attributes.printer_uri(call.caller, job.printer)),
        "job-name": text(job.name, Tag.NAME),
        "job-originating-user-name": text(job.user or "anonymous", Tag.NAME),
        "job-state": values(Tag.ENUM, JOB_STATES[job.state]),
        "job-state-reasons": keywords(*reasons),
        "job-state-message": message,
        "job-printer-state-message": message,
        "job-warnings-count": integer(len(job.warnings)),
        "number-of-documents": integer(job.documents),
        "job-k-octets": integer(-(-job.size // 1024)),
        "job-impressions": integer(job.pages // job.options.copies or None),
        "job-impressions-completed": integer(job.pages_done),
        "job-media-sheets-completed": integer(-(-job.pages_done // 2) if job.options.two_sided else job.pages_done),
        "job-printer-up-time": integer(time.time()),
        **{f"time-at-{event}": integer(seconds) for event, seconds in times.items()},
        **{f"date-time-at-{event}": date_time(seconds) for event, seconds in times.items()},
    }
    if job.warnings:
        description["job-detailed-status-messages"] = [text(it, most_bytes=_MESSAGE_BYTES)[0] for it in job.warnings]
    return description


def _template(job: Job) -> Attributes:
    given = {option: value for option in OPTIONS if (value := getattr(job.options, option)) not in (None, "")}
    template = {ipp_name(OPTIONS[name]): attributes.option_values(OPTIONS[name], it) for name, it in given.items()}
    template["media-col"] = attributes.media_col_of(job.options)
    template["job-priority"] = integer(job.priority)
    template["job-hold-until"] = keywords("indefinite" if job.state is State.HELD else "no-hold")
    if job.hold_until is not None:
        template["job-hold-until"] = text(f"{datetime.fromtimestamp(job.hold_until, UTC):%H:%M:%S}", Tag.NAME)
        template["job-hold-until-time"] = date_time(job.hold_until)
    return template
