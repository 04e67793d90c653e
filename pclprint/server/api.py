"""The JSON routes, which are all that the web page uses."""

import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict
from http import HTTPStatus
from pathlib import PurePosixPath
from typing import BinaryIO

from flask import Flask, Response, jsonify, request, send_file

from pclprint import __version__, limits
from pclprint.cups import names
from pclprint.cups.ticket import FIELDS, with_option
from pclprint.errors import OptionError
from pclprint.options import JobOptions
from pclprint.server.intake import Intake, Order, short
from pclprint.server.ipp.describe import printer_path
from pclprint.server.previews import Preview, Previews
from pclprint.server.refusals import RefusalError
from pclprint.spool.folders import file_name
from pclprint.spool.queue import Readable
from pclprint.spool.records import Printer, Source
from pclprint.spool.states import FINISHED, UNFINISHED, State

_JOB = "/api/jobs/<int(max=2147483647):job_id>"
_PREVIEW = "/api/previews/<preview_id>"
_WHICH = {"unfinished": UNFINISHED, "finished": FINISHED, "all": tuple(State)}
_USUAL_LIMIT = 1000
_SWITCH = {"": False, "false": False, "0": False, "true": True, "1": True}


class Api:
    def __init__(self, intake: Intake, previews: Previews, check_manager: Callable[[], None]) -> None:
        self._intake = intake
        self._queue = intake.queue
        self._previews = previews
        self._check_manager = check_manager

    def add_routes(self, app: Flask) -> None:
        app.get("/api/server")(self.server)
        app.get("/api/printers")(self.printers)
        app.post("/api/printers/<name>/<any(pause, resume):action>")(self.manage_printer)
        app.get("/api/jobs")(self.jobs)
        app.post("/api/jobs")(self.submit)
        app.get(_JOB)(self.job)
        app.post(f"{_JOB}/<any(cancel, hold, release):action>")(self.manage_job)
        app.post(f"{_JOB}/reprint")(self.reprint)
        app.get(f"{_JOB}/preview")(self.preview_job)
        app.post("/api/previews")(self.preview_upload)
        for base in (_JOB, _PREVIEW):
            app.get(f"{base}/pages/<int:number>.png")(self.page)
            app.get(f"{base}/thumbnail.png")(self.thumbnail)
            app.get(f"{base}/pdf")(self.pdf)

    def server(self) -> Response:
        settings = self._intake.settings
        return jsonify(
            version=__version__,
            media={name: paper.label for name, paper in names.PAPERS.items()},
            sides={name: sides.label for name, sides in names.SIDES.items()},
            trays={name: tray.label for name, tray in names.TRAYS.items()},
            limits={
                "job_bytes": settings.max_job_bytes,
                "queued_jobs": settings.max_queued_jobs,
                "copies": limits.COPIES,
                "notesizes": [limits.NOTESIZES[0], limits.NOTESIZES[-1]],
            },
        )

    def printers(self) -> Response:
        return jsonify([_printer_json(printer) for printer in self._queue.printers()])

    def manage_printer(self, name: str, action: str) -> Response:
        self._check_manager()
        (printer,) = self._queue.pause(name) if action == "pause" else self._queue.resume(name)
        return jsonify(_printer_json(printer))

    def jobs(self) -> Response:
        which, limit = request.args.get("which", "all"), request.args.get("limit", str(_USUAL_LIMIT))
        if which not in _WHICH:
            raise OptionError(f"which must be one of {', '.join(_WHICH)}")
        if not re.fullmatch(r"[0-9]{1,4}", limit):
            raise OptionError("limit must be a whole number below 10000")
        printer = self._queue.printer(name).name if (name := request.args.get("printer")) else None
        jobs = self._queue.jobs(_WHICH[which], printer=printer, limit=int(limit), newest_first=which != "unfinished")
        return jsonify([job.as_json() for job in jobs])

    def job(self, job_id: int) -> Response:
        return jsonify(self._queue.job(job_id).as_json())

    def submit(self) -> tuple[Response, HTTPStatus]:
        self._intake.check_room()
        with self._upload() as (documents, order):
            job = self._intake.submit(documents, order)
        return jsonify(job.as_json()), HTTPStatus.CREATED

    def manage_job(self, job_id: int, action: str) -> Response:
        self._check_manager()
        actions = {"cancel": self._queue.cancel, "hold": self._queue.hold, "release": self._queue.release}
        return jsonify(actions[action](job_id).as_json())

    def reprint(self, job_id: int) -> tuple[Response, HTTPStatus]:
        self._check_manager()
        most = self._intake.settings.max_queued_jobs
        job = self._queue.reprint(job_id, origin=request.remote_addr or "", max_jobs=most)
        return jsonify(job.as_json()), HTTPStatus.CREATED

    def preview_job(self, job_id: int) -> Response:
        return jsonify(_preview_json(self._preview(job_id=job_id), f"/api/jobs/{job_id}"))

    def preview_upload(self) -> tuple[Response, HTTPStatus]:
        with self._upload() as (documents, order):
            options = self._queue.job_options(order.printer, order.options)
            preview = self._previews.of_upload(documents, options, order.name)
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
    def _upload(self) -> Iterator[tuple[list[Source], Order]]:
        """A form with files, or a bare document. The other fields may be in the form or in the query."""
        fields = request.args.to_dict()
        streams: list[tuple[Readable, str]] = [(request.stream, fields.get("name", ""))]
        if request.mimetype == "multipart/form-data":
            fields |= request.form.to_dict()
            streams = [(file.stream, _base_name(file.filename)) for _, file in request.files.items(multi=True)]
        if not streams:
            raise RefusalError(HTTPStatus.BAD_REQUEST, "the form holds no whole file; send one as `file`")
        name, user, hold = (fields.pop(key, "") for key in ("name", "user", "hold"))
        if hold not in _SWITCH:
            raise OptionError("hold must be true or false")
        printer = self._queue.printer(fields.pop("printer", None) or None)
        options = _options(printer.options, fields)
        with ExitStack() as stack:
            documents, size = [], 0
            for stream, own_name in streams:
                documents.append(stack.enter_context(self._intake.received(stream, own_name, used=size)))
                size += documents[-1].path.stat().st_size
                self._intake.check_format(documents[-1])
            others = f" and {len(documents) - 1} more" if len(documents) > 1 else ""
            name = short(name) or documents[0].name + others
            yield documents, Order(name, user, request.remote_addr or "", printer.name, options, _SWITCH[hold])


def _base_name(path: str | None) -> str:
    return PurePosixPath(path or "").name


def _options(options: JobOptions, fields: dict[str, str]) -> JobOptions:
    for name, text in fields.items():
        if name.lower() not in FIELDS:
            raise OptionError(f"there is no job option {name[:40]!r}; the options are {', '.join(asdict(options))}")
        if text.strip():
            options = with_option(options, name, text.strip())
    return options


def _printer_json(printer: Printer) -> dict[str, object]:
    return {
        "name": printer.name,
        "description": printer.description,
        "location": printer.location,
        "default": printer.is_default,
        "state": printer.state,
        "reasons": printer.reasons,
        "message": printer.message,
        "paused": printer.paused,
        "queued": printer.queued,
        "options": asdict(printer.options),
        "uri": f"ipp://{request.headers['Host']}/{printer_path(printer.name)}",
    }


def _preview_json(preview: Preview, url: str) -> dict[str, object]:
    return {"name": preview.name, "pages": preview.pages, "warnings": preview.warnings, "url": url}


def _png(file: BinaryIO) -> Response:
    with file:
        return Response(file.read(), content_type="image/png")
