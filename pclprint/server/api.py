"""The JSON routes, which are all that the web page uses."""

import re
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict
from http import HTTPStatus
from pathlib import PurePosixPath
from tempfile import SpooledTemporaryFile
from typing import IO, BinaryIO

from flask import Flask, Response, jsonify, request, send_file
from werkzeug.formparser import parse_form_data

from pclprint import __version__, limits
from pclprint.cups.choices import all_choices, printer_choices
from pclprint.cups.ticket import option_named, read_ticket
from pclprint.errors import OptionError
from pclprint.formats.table import FORMATS, PCL, titles
from pclprint.options import OPTIONS, JobOptions, Option
from pclprint.profiles import load_profile
from pclprint.server.access import Caller
from pclprint.server.ipp.attributes import printer_uri
from pclprint.server.ipp.managing import Identifications
from pclprint.server.previews import Preview, Previews
from pclprint.server.receiver import Receiver, short, storing
from pclprint.server.refusals import RefusalError
from pclprint.spool.folders import file_name
from pclprint.spool.holds import hold_end
from pclprint.spool.queue import Readable
from pclprint.spool.records import PRIORITIES, USUAL_PRIORITY, Job, Printer, Source, Submission
from pclprint.spool.states import FINISHED, UNFINISHED, State

MOST_FILES = 1000

_MOST_FIELDS = 100
_FIELD_BYTES = 500_000
_FILE_BYTES_IN_MEMORY = 500_000
_JOB = "/api/jobs/<int(max=2147483647):job_id>"
_PREVIEW = "/api/previews/<preview_id>"
_WHICH = {"unfinished": UNFINISHED, "finished": FINISHED, "all": tuple(State)}
_USUAL_LIMIT = 1000
_SWITCH = {"": False, "false": False, "0": False, "true": True, "1": True}


class Api:
    def __init__(
        self, receiver: Receiver, previews: Previews, caller: Callable[[], Caller], identifications: Identifications
    ) -> None:
        self._receiver = receiver
        self._queue = receiver.queue
        self._previews = previews
        self._caller = caller
        self._identifications = identifications

    def add_routes(self, app: Flask) -> None:
        app.get("/api/server")(self.server)
        app.get("/api/printers")(self.printers)
        app.post("/api/printers/<name>/<any(pause, resume, reject, accept):action>")(self.manage_printer)
        app.post("/api/printers/<name>/move")(self.move_all)
        app.get("/api/jobs")(self.jobs)
        app.post("/api/jobs")(self.submit)
        app.post("/api/jobs/cancel")(self.cancel_all)
        app.get(_JOB)(self.job)
        app.post(f"{_JOB}/cancel")(self.cancel)
        app.post(f"{_JOB}/<any(hold, release, move, priority):action>")(self.manage_job)
        app.post(f"{_JOB}/reprint")(self.reprint)
        app.get(f"{_JOB}/preview")(self.preview_job)
        app.post("/api/previews")(self.preview_upload)
        for base in (_JOB, _PREVIEW):
            app.get(f"{base}/pages/<int:number>.png")(self.page)
            app.get(f"{base}/thumbnail.png")(self.thumbnail)
            app.get(f"{base}/pdf")(self.pdf)

    def server(self) -> Response:
        settings = self._receiver.settings
        formats = [format for format in FORMATS if settings.allow_pcl or format is not PCL]
        return jsonify(
            version=__version__,
            options=[_option_json(option) for option in OPTIONS.values()],
            formats=[{key: getattr(it, key) for key in ("name", "title", "mime", "endings")} for it in formats],
            format_titles=titles(),
            **{
                key: {value: choice.label for value, choice in OPTIONS[name].choices.items()}
                for key, name in (("media", "media"), ("sides", "sides"), ("trays", "tray"))
            },
            limits={
                "job_bytes": settings.max_job_bytes,
                "queued_jobs": settings.max_queued_jobs,
                "copies": limits.COPIES,
                "notesizes": [limits.NOTESIZES[0], limits.NOTESIZES[-1]],
                "priorities": [PRIORITIES[0], PRIORITIES[-1]],
            },
        )

    def printers(self) -> Response:
        return jsonify([self._printer_json(printer) for printer in self._queue.printers()])

    def manage_printer(self, name: str, action: str) -> Response:
        self._caller().check_manager()
        if action in ("pause", "reject"):
            (printer,) = getattr(self._queue, action)(name, request.values.get("reason", "").strip())
        else:
            (printer,) = getattr(self._queue, action)(name)
        return jsonify(self._printer_json(printer))

    def move_all(self, name: str) -> Response:
        self._caller().check_manager()
        return _jobs_json(self._queue.move_all(name, _needed("printer")))

    def jobs(self) -> Response:
        which, limit = request.args.get("which", "all"), request.args.get("limit", str(_USUAL_LIMIT))
        if which not in _WHICH:
            raise OptionError(f"which must be one of {', '.join(_WHICH)}")
        if not re.fullmatch(r"[0-9]{1,4}", limit):
            raise OptionError("limit must be a whole number below 10000")
        if (printer := request.args.get("printer") or None) not in self._queue.roster.former():
            self._queue.roster.find(printer)
        newest_first = which != "unfinished"
        return _jobs_json(self._queue.jobs(_WHICH[which], printer=printer, limit=int(limit), newest_first=newest_first))

    def job(self, job_id: int) -> Response:
        return jsonify(self._queue.job(job_id).as_json())

    def submit(self) -> tuple[Response, HTTPStatus]:
        with self._upload(self._receiver.check_room) as (documents, submission):
            job = self._receiver.submit(documents, submission)
        return jsonify(job.as_json()), HTTPStatus.CREATED

    def cancel(self, job_id: int) -> Response:
        self._caller().check_may_cancel([self._queue.job(job_id)], short(request.values.get("user", "")))
        return jsonify(self._queue.cancel(job_id).as_json())

    def cancel_all(self) -> Response:
        if unknown := set(request.values) - {"printer", "user"}:  # a slip must not widen it to everybody's jobs
            raise OptionError(f"jobs are chosen by printer and user, not by {min(unknown)[:40]!r}")
        user = request.values.get("user")
        jobs = self._queue.unfinished(request.values.get("printer"), user)
        if user is None:
            self._caller().check_may_cancel(jobs, "")
        else:
            jobs = self._caller().cancellable(jobs, user)
        return _jobs_json(self._queue.cancel_all(jobs))

    def manage_job(self, job_id: int, action: str) -> Response:
        self._caller().check_manager()
        actions: dict[str, Callable[[], Job]] = {
            "hold": lambda: self._queue.hold(job_id, _hold_end(request.values.get("until", ""))),
            "release": lambda: self._queue.release(job_id),
            "move": lambda: self._queue.move(job_id, _needed("printer")),
            "priority": lambda: self._queue.set_priority(job_id, _priority(_needed("priority"))),
        }
        return jsonify(actions[action]().as_json())

    def reprint(self, job_id: int) -> tuple[Response, HTTPStatus]:
        caller = self._caller()
        caller.check_manager()
        job = self._queue.reprint(job_id, origin=caller.address, max_jobs=self._receiver.settings.max_queued_jobs)
        return jsonify(job.as_json()), HTTPStatus.CREATED

    def preview_job(self, job_id: int) -> Response:
        return jsonify(_preview_json(self._preview(job_id=job_id), f"/api/jobs/{job_id}"))

    def preview_upload(self) -> tuple[Response, HTTPStatus]:
        with self._upload() as (documents, submission):
            options = self._queue.job_options(submission.printer, submission.options)
            allow_pcl = self._receiver.settings.allow_pcl
            preview = self._previews.of_upload(documents, options, submission.name, allow_pcl=allow_pcl)
        return jsonify(_preview_json(preview, f"/api/previews/{preview.id}")), HTTPStatus.CREATED

    def page(self, number: int, job_id: int = 0, preview_id: str = "") -> Response:
        return _png(self._previews.page(self._preview(job_id, preview_id), number))

    def thumbnail(self, job_id: int = 0, preview_id: str = "") -> Response:
        return _png(self._previews.thumbnail(self._preview(job_id, preview_id)))

    def pdf(self, job_id: int = 0, preview_id: str = "") -> Response:
        preview = self._preview(job_id, preview_id)
        name = re.sub(r"\.\w{1,8}$", "", file_name(preview.name)) + ".pdf"
        return send_file(self._previews.pdf(preview), "application/pdf", as_attachment=True, download_name=name)

    def _preview(self, job_id: int = 0, preview_id: str = "") -> Preview:
        return self._previews.find(preview_id) if preview_id else self._previews.of_job(self._queue.job(job_id))

    @contextmanager
    def _upload(self, check: Callable[[str], None] | None = None) -> Iterator[tuple[list[Source], Submission]]:
        """A form with files, or a bare document. The other fields may be in the form or in the query.

        `check` is given the printer's name before any document is looked at.
        """
        with ExitStack() as stack:
            fields, streams = self._form(stack)
            submission = self._submission(fields)
            if check:
                check(str(submission.printer))
            named_format = self._receiver.named_format(submission)
            documents, size = [], 0
            for stream, own_name in streams:
                documents.append(stack.enter_context(self._receiver.received(stream, own_name, used=size)))
                size += documents[-1].path.stat().st_size
                self._receiver.check_format(documents[-1], named_format)
            others = f" and {len(documents) - 1} more" if len(documents) > 1 else ""
            yield documents, submission._replace(name=submission.name or documents[0].name + others)

    def _form(self, stack: ExitStack) -> tuple[dict[str, str], list[tuple[Readable, str]]]:
        """The fields, and each document with its name. `request.files` would leave open those of a broken form."""

        def new_file(*_: object, **__: object) -> IO[bytes]:
            folder = str(self._queue.store.folders.work)
            return stack.enter_context(SpooledTemporaryFile(_FILE_BYTES_IN_MEMORY, dir=folder))

        fields = request.args.to_dict()
        if request.mimetype != "multipart/form-data":
            return fields, [(request.stream, fields.get("name", ""))]
        with storing():
            _, form, files = parse_form_data(
                request.environ, new_file, max_form_memory_size=_FIELD_BYTES, max_form_parts=MOST_FILES + _MOST_FIELDS
            )
        if not files:
            raise RefusalError(HTTPStatus.BAD_REQUEST, "the form holds no whole file; send one as `file`")
        return fields | form.to_dict(), [
            (file.stream, _base_name(file.filename)) for _, file in files.items(multi=True)
        ]

    def _submission(self, fields: dict[str, str]) -> Submission:
        name, user, hold, until, priority, printer_name = (
            fields.pop(key, "") for key in ("name", "user", "hold", "hold_until", "priority", "printer")
        )
        if hold not in _SWITCH:
            raise OptionError("hold must be true or false")
        caller, printer = self._caller(), self._queue.roster.find(printer_name or None)
        return Submission(
            short(name),
            user,
            caller.address,
            printer.name,
            _chosen_options(printer.options, fields),
            held=_SWITCH[hold],
            hold_until=_hold_end(until),
            priority=_priority(priority) if priority else USUAL_PRIORITY,
            sender_key=caller.key,
        )

    def _printer_json(self, printer: Printer) -> dict[str, object]:
        profile = load_profile(printer.options.profile)
        offered = {it.name: printer_choices(it, printer.options, profile) for it in OPTIONS.values() if it.choices}
        return {
            "name": printer.name,
            "description": printer.description,
            "location": printer.location,
            "default": printer.is_default,
            "state": printer.state,
            "reasons": printer.reasons,
            "message": printer.message,
            "paused": printer.paused,
            "accepting": printer.accepting,
            "queued": printer.queued,
            "options": asdict(printer.options),
            "choices": {name: list(choices) for name, choices in offered.items()},
            "identification": self._identifications.current(printer.name),
            "uri": printer_uri(self._caller(), printer.name),
        }


def _base_name(path: str | None) -> str:
    return PurePosixPath(path or "").name


def _needed(key: str) -> str:
    if not (value := request.values.get(key)):
        raise OptionError(f"give `{key}` in the query or the form")
    return value


def _hold_end(text: str) -> float | None:
    return hold_end(text, time.time()) if text else None


def _priority(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text):
        raise OptionError(f"priority must be a whole number from {PRIORITIES[0]} to {PRIORITIES[-1]}")
    return int(text)


def _chosen_options(defaults: JobOptions, fields: dict[str, str]) -> dict[str, object]:
    """Whoever sends JSON reads the answer, so what cannot be honoured is refused."""
    given = [(name, text.strip()) for name, text in fields.items() if text.strip() or not option_named(name)]
    chosen, ignored = read_ticket(defaults, given)
    for name, reason in ignored.items():
        raise OptionError(reason if option_named(name) else f"{reason}; the options are {', '.join(OPTIONS)}")
    return chosen


def _option_json(option: Option) -> dict[str, object]:
    choices = all_choices(option)
    return {
        "name": option.name,
        "label": option.label,
        "help": option.help,
        "type": {bool: "boolean", int: "integer"}.get(option.type, "string"),
        "default": option.default,
        "choices": [{"value": value, "label": choice.label} for value, choice in choices.items()],
        "takes_others": bool(option.check or option.bounds or not choices) and option.type is not bool,
        "bounds": option.bounds and [option.bounds[0], option.bounds[-1]],
    }


def _jobs_json(jobs: list[Job]) -> Response:
    return jsonify([job.as_json() for job in jobs])


def _preview_json(preview: Preview, url: str) -> dict[str, object]:
    return {"name": preview.name, "pages": preview.pages, "warnings": preview.warnings, "url": url}


def _png(file: BinaryIO) -> Response:
    with file:
        return Response(file.read(), content_type="image/png")
