"""Printers and jobs as IPP attributes."""

import time
from collections.abc import Collection, Iterable
from urllib.parse import quote

from pclprint import __version__, limits
from pclprint.cups import names
from pclprint.errors import printable
from pclprint.options import JobOptions
from pclprint.server.ipp.codec import Attributes, Span, Value, values
from pclprint.server.ipp.codes import JOB_STATES, PRINTER_STATES, Operation, Tag
from pclprint.server.ipp.request import FIXED
from pclprint.server.settings import Settings
from pclprint.spool.records import Job, Printer

MAKE_AND_MODEL = f"pclprint {__version__}"

_LARGEST_INTEGER = 2**31 - 1
_CUPS_PRINTER_TYPE = 0x4 | 0x10 | 0x40 | 0x1000 | 0x2000  # black, duplex, copies, small and medium paper
_CUPS_DEFAULT_PRINTER = 0x20000


def printer_path(name: str) -> str:
    return f"ipp/print/{quote(name, safe='')}"


def document_formats(settings: Settings) -> list[str]:
    return [names.ANY_TYPE, *names.MUSIC_TYPES, "text/plain", *[names.PCL_TYPE] * settings.allow_pcl]


def text(words: str, tag: Tag = Tag.TEXT, most_bytes: int = 255) -> list[Value]:
    """CUPS throws away a whole response for one value that is too long or has a control character."""
    return values(tag, printable(words).encode()[:most_bytes].decode(errors="ignore"))


def chosen(groups: dict[str, Attributes], requested: Collection[str]) -> Attributes:
    """The attributes that are requested by their own name, by their group's, or by `all`."""
    return {
        name: items
        for group, attributes in groups.items()
        for name, items in attributes.items()
        if name in requested or group in requested or "all" in requested
    }


def printer_groups(printer: Printer, host: str, settings: Settings, patience: float) -> dict[str, Attributes]:
    """`patience` is how many seconds a job waits for its next document."""
    uri = f"ipp://{host}/{printer_path(printer.name)}"
    description = {
        "printer-uri-supported": values(Tag.URI, uri),
        "uri-security-supported": _keywords("none"),
        "uri-authentication-supported": _keywords("requesting-user-name"),
        "printer-name": text(printer.name, Tag.NAME, 127),
        "printer-info": text(printer.description or printer.name, most_bytes=127),
        "printer-location": text(printer.location, most_bytes=127),
        "printer-make-and-model": text(MAKE_AND_MODEL),
        "printer-more-info": values(Tag.URI, f"http://{host}/"),
        "printer-state": values(Tag.ENUM, PRINTER_STATES[printer.state]),
        "printer-state-reasons": _keywords(*printer.reasons or ["none"]),
        "printer-state-message": text(printer.message or "paused" * printer.paused),
        "printer-is-accepting-jobs": values(Tag.BOOLEAN, True),
        "queued-job-count": _integer(printer.queued),
        "printer-up-time": _integer(time.time()),
        "ipp-versions-supported": _keywords("1.0", "1.1"),
        "operations-supported": values(Tag.ENUM, *Operation),
        "charset-configured": values(Tag.CHARSET, "utf-8"),
        "charset-supported": values(Tag.CHARSET, "utf-8", "us-ascii"),
        "natural-language-configured": values(Tag.LANGUAGE, "en"),
        "generated-natural-language-supported": values(Tag.LANGUAGE, "en"),
        "document-format-default": values(Tag.MIME_TYPE, names.ANY_TYPE),
        "document-format-supported": values(Tag.MIME_TYPE, *document_formats(settings)),
        "compression-supported": _keywords("none"),
        "pdl-override-supported": _keywords("not-attempted"),
        "color-supported": values(Tag.BOOLEAN, False),
        "multiple-document-jobs-supported": values(Tag.BOOLEAN, True),
        "multiple-operation-time-out": _integer(max(patience, 1)),
        "job-k-octets-supported": values(Tag.RANGE, Span(0, settings.max_job_bytes // 1024)),
        "which-jobs-supported": _keywords("completed", "not-completed", "all"),
        "job-settable-attributes-supported": _keywords("job-hold-until"),
        # The rest are CUPS's, for lpstat.
        "printer-type": values(Tag.ENUM, _CUPS_PRINTER_TYPE | _CUPS_DEFAULT_PRINTER * printer.is_default),
        "printer-state-change-time": _integer(time.time()),
        "device-uri": values(Tag.URI, uri),
    }
    return {"printer-description": description, "job-template": _offered(printer.options)}


def _offered(defaults: JobOptions) -> Attributes:
    return {
        "copies-default": _integer(defaults.copies),
        "copies-supported": values(Tag.RANGE, Span(1, limits.COPIES)),
        "page-ranges-supported": values(Tag.BOOLEAN, True),
        "media-default": _keywords(names.PAPERS[defaults.media].ipp),
        "media-supported": _keywords(*[paper.ipp for paper in names.PAPERS.values()]),
        "media-col-default": values(Tag.BEGIN_COLLECTION, _media_col(defaults)),
        "media-col-supported": _keywords("media-size", "media-size-name", "media-source"),
        "media-size-supported": values(Tag.BEGIN_COLLECTION, *map(_size, names.PAPERS.values())),
        "media-source-supported": _keywords(*[tray.ipp for tray in names.TRAYS.values()]),
        "sides-default": _keywords(defaults.sides),
        "sides-supported": _keywords(*names.SIDES),
        "job-hold-until-default": _keywords("no-hold"),
        "job-hold-until-supported": _keywords("no-hold", "indefinite"),
        "notesize-supported": values(Tag.RANGE, Span(limits.NOTESIZES[0], limits.NOTESIZES[-1])),
        **{f"{name}-{role}": [value] for name, value in FIXED.items() for role in ("default", "supported")},
        "job-priority-supported": _integer(1),  # the number of levels
    }


def job_groups(job: Job, host: str) -> dict[str, Attributes]:
    description = {
        "job-uri": values(Tag.URI, f"ipp://{host}/jobs/{job.id}"),
        "job-id": _integer(job.id),
        "job-printer-uri": values(Tag.URI, f"ipp://{host}/{printer_path(job.printer)}"),
        "job-name": text(job.name, Tag.NAME),
        "job-originating-user-name": text(job.user or "anonymous", Tag.NAME),
        "job-state": values(Tag.ENUM, JOB_STATES[job.state]),
        "job-state-reasons": _keywords(job.keyword),
        "job-state-message": text(job.reason, most_bytes=1023),
        "job-printer-state-message": text(job.reason, most_bytes=1023),  # the one that lpstat shows
        "number-of-documents": _integer(job.documents),
        "job-k-octets": _integer(-(-job.size // 1024)),
        "job-impressions": _integer(job.pages // job.options.copies or None),
        "job-impressions-completed": _integer(job.pages_done),
        "job-media-sheets-completed": _integer(-(-job.pages_done // 2) if job.options.duplex else job.pages_done),
        "job-printer-up-time": _integer(time.time()),
        "time-at-creation": _integer(job.created),
        "time-at-processing": _integer(job.started),
        "time-at-completed": _integer(job.finished),
    }
    if job.warnings:
        description["job-detailed-status-messages"] = [text(line, most_bytes=1023)[0] for line in job.warnings]
    template = {
        "copies": _integer(job.options.copies),
        "media": _keywords(names.PAPERS[job.options.media].ipp),
        "media-col": values(Tag.BEGIN_COLLECTION, _media_col(job.options)),
        "sides": _keywords(job.options.sides),
        "job-hold-until": _keywords("indefinite" if job.state == "pending-held" else "no-hold"),
    }
    if job.options.pages:
        template["page-ranges"] = _spans(job.options.page_ranges())
    return {"job-description": description, "job-template": template}


def _keywords(*words: str) -> list[Value]:
    return values(Tag.KEYWORD, *words)


def _integer(number: float | None) -> list[Value]:
    return values(Tag.NO_VALUE, b"") if number is None else values(Tag.INTEGER, min(int(number), _LARGEST_INTEGER))


def _spans(ranges: Iterable[range]) -> list[Value]:
    return values(Tag.RANGE, *[Span(pages[0], pages[-1]) for pages in ranges])


def _size(paper: names.Paper) -> Attributes:
    return {"x-dimension": _integer(paper.width), "y-dimension": _integer(paper.height)}


def _media_col(options: JobOptions) -> Attributes:
    return {
        "media-size": values(Tag.BEGIN_COLLECTION, _size(names.PAPERS[options.media])),
        "media-source": _keywords(names.TRAYS[options.tray].ipp),
    }
