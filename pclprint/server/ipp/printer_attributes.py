"""A printer as IPP attributes: all that IPP Everywhere asks for, and only what is true of it."""

import time
from collections.abc import Iterable

from pclprint import __version__, limits
from pclprint.cups import mime
from pclprint.cups.choices import is_duplex, printer_choices
from pclprint.cups.ticket import FIXED, TRANSLATED, ipp_name
from pclprint.formats.table import PCL
from pclprint.ipp.codec import Attributes, Span, Value, values
from pclprint.ipp.codes import PRINTER_STATES, Tag
from pclprint.options import OPTIONS, JobOptions, Option
from pclprint.options.paper import DOTS_PER_INCH, MEDIA, Media
from pclprint.profiles import Profile, load_profile
from pclprint.server.ipp import attributes
from pclprint.server.ipp.attributes import boolean, date_time, integer, keywords, option_values, own_uri, text
from pclprint.server.ipp.call import Call
from pclprint.server.ipp.request import COMPRESSIONS, SETTABLE, WHICH_JOBS
from pclprint.server.receiver import Receiver
from pclprint.server.settings import Settings
from pclprint.spool.holds import LONGEST_DAYS, PERIODS
from pclprint.spool.records import PRIORITIES, USUAL_PRIORITY, Printer

MAKE, MODEL = "pclprint", "Music queue"
MAKE_AND_MODEL = f"{MAKE} {MODEL}"
ICON_SIZES = (48, 128, 512)

_NORMAL_QUALITY, _HIGH_QUALITY = 4, 5
_CUPS_PRINTER_TYPE = 0x4 | 0x40 | 0x80 | 0x1000 | 0x2000 | 0x8000  # black, copies, collate; small, medium, any paper
_CUPS_DUPLEX, _CUPS_DEFAULT, _CUPS_REJECTING = 0x10, 0x20000, 0x80000
_TONER_LEVELS = {"toner-empty": 0, "toner-low": -3}  # -3 is "some"
_UNKNOWN_LEVEL = -2


def document_formats(settings: Settings) -> list[str]:
    return [*mime.accepted_types(), *[PCL.mime] * settings.allow_pcl]


def apple_raster_features(defaults: JobOptions, profile: Profile) -> list[str]:
    """Grey pages, at these resolutions, and with backs that need no turning."""
    resolutions = "-".join(map(str, profile.resolutions))
    return ["V1.4", "W8", "CP1", f"RS{resolutions}", *["DM1"] * is_duplex(defaults, profile)]


def printer_groups(printer: Printer, call: Call, operations: Iterable[int]) -> dict[str, Attributes]:
    """The group without a name holds what must be asked for by its own."""
    receiver, profile = call.receiver, load_profile(printer.options.profile)
    papers = list(dict.fromkeys([*MEDIA.values(), printer.options.paper]))
    template = _job_template(printer.options, profile, papers)
    description = {
        **_identity(printer, call),
        **_state(printer, receiver, profile),
        **_protocol(receiver, operations),
        **_rasters(printer.options, profile),
        "job-creation-attributes-supported": keywords(
            *[name.removesuffix("-supported") for name in template if name.endswith("-supported")]
        ),
        "media-ready": keywords(printer.options.paper.ipp),
        "media-col-ready": attributes.media_col_of(printer.options),
        "media-size-supported": values(Tag.BEGIN_COLLECTION, *_sizes(papers)),
        **{f"{name}-supported": integer(attributes.MARGIN) for name in attributes.MARGINS},
    }
    database = values(Tag.BEGIN_COLLECTION, *map(attributes.media_col, _sizes(papers)))
    return {"printer-description": description, "job-template": template, "": {"media-col-database": database}}


def _identity(printer: Printer, call: Call) -> Attributes:
    caller, receiver, settings = call.caller, call.receiver, call.receiver.settings
    security = {"ipp": "none", "ipps": "tls"} if settings.tls else {"ipp": "none"}
    if call.request.is_for_cups() or (settings.require_tls and caller.is_secure):  # lp would take a list for one URI
        security = {"ipps": "tls"} if caller.is_secure else {"ipp": "none"}
    path = attributes.printer_path(printer.name)
    return {
        "printer-uri-supported": values(Tag.URI, *[f"{scheme}://{caller.host}/{path}" for scheme in security]),
        "uri-security-supported": keywords(*security.values()),
        "uri-authentication-supported": keywords(*["requesting-user-name"] * len(security)),
        "printer-name": text(printer.name, Tag.NAME, 127),
        "printer-uuid": values(Tag.URI, receiver.queue.roster.uuid(printer.name).urn),
        "printer-info": text(printer.description or printer.name, most_bytes=127),
        "printer-location": text(printer.location, most_bytes=127),
        "printer-geo-location": values(Tag.UNKNOWN, b""),
        "printer-organization": text(""),
        "printer-organizational-unit": text(""),
        "printer-make-and-model": text(MAKE_AND_MODEL),
        "printer-device-id": text(f"MFG:{MAKE};MDL:{MODEL};CMD:PDF,PWGRaster,URF,JPEG,PNG;"),
        "printer-firmware-name": text(MAKE, Tag.NAME),
        "printer-firmware-string-version": text(__version__),
        "printer-kind": keywords("document"),
        "printer-more-info": values(Tag.URI, own_uri(caller, "http")),
        "printer-supply-info-uri": values(Tag.URI, own_uri(caller, "http")),
        "printer-icons": values(Tag.URI, *[own_uri(caller, "http", f"static/icon-{it}.png") for it in ICON_SIZES]),
        "color-supported": boolean(False),
        "pages-per-minute": integer(printer.pages_per_minute),
        "device-uri": values(Tag.URI, attributes.printer_uri(caller, printer.name)),  # CUPS's, for lpstat
    }


def _state(printer: Printer, receiver: Receiver, profile: Profile) -> Attributes:
    changed = receiver.queue.roster.changed(printer.name) or receiver.configured_at
    toner = next((level for reason, level in _TONER_LEVELS.items() if reason in printer.reasons), _UNKNOWN_LEVEL)
    supply = f"index=1;class=supplyThatIsConsumed;type=toner;unit=percent;maxcapacity=100;level={toner};"
    flags = {
        _CUPS_DUPLEX: is_duplex(printer.options, profile),
        _CUPS_DEFAULT: printer.is_default,
        _CUPS_REJECTING: not printer.accepting,
    }
    return {
        "printer-state": values(Tag.ENUM, PRINTER_STATES[printer.state]),
        "printer-state-reasons": keywords(*printer.reasons or ["none"]),
        "printer-state-message": text(printer.message or ", ".join(printer.reasons).replace("-", " ")),
        "printer-is-accepting-jobs": boolean(printer.accepting),
        "queued-job-count": integer(printer.queued),
        "printer-supply": values(Tag.OCTETS, f"{supply}colorantname=black;".encode()),
        "printer-supply-description": text("Black toner"),
        "printer-up-time": integer(time.time()),
        "printer-current-time": date_time(time.time()),
        "printer-state-change-time": integer(changed),
        "printer-state-change-date-time": date_time(changed),
        "printer-config-change-time": integer(receiver.configured_at),
        "printer-config-change-date-time": date_time(receiver.configured_at),
        "printer-type": values(Tag.ENUM, _CUPS_PRINTER_TYPE + sum(flag for flag, on in flags.items() if on)),
    }


def _protocol(receiver: Receiver, operations: Iterable[int]) -> Attributes:
    return {
        "ipp-versions-supported": keywords("1.0", "1.1", "2.0"),
        "ipp-features-supported": keywords("ipp-everywhere"),
        "operations-supported": values(Tag.ENUM, *sorted(operations)),
        "charset-configured": values(Tag.CHARSET, "utf-8"),
        "charset-supported": values(Tag.CHARSET, "utf-8", "us-ascii"),
        "natural-language-configured": values(Tag.LANGUAGE, "en"),
        "generated-natural-language-supported": values(Tag.LANGUAGE, "en"),
        "document-format-default": values(Tag.MIME_TYPE, mime.ANY_TYPE),
        "document-format-supported": values(Tag.MIME_TYPE, *document_formats(receiver.settings)),
        "compression-supported": keywords("none", *COMPRESSIONS),
        "pdl-override-supported": keywords("attempted"),
        "multiple-document-jobs-supported": boolean(True),
        "multiple-operation-time-out": integer(max(receiver.queue.config.abandon_seconds, 1)),
        "multiple-operation-time-out-action": keywords("abort-job"),
        "job-k-octets-supported": values(Tag.RANGE, Span(0, receiver.settings.max_job_bytes // 1024)),
        "job-ids-supported": boolean(True),
        "which-jobs-supported": keywords(*WHICH_JOBS),
        "job-settable-attributes-supported": keywords(*SETTABLE),
        "identify-actions-default": keywords("display"),
        "identify-actions-supported": keywords("display"),
        "preferred-attributes-supported": boolean(False),
        "printer-get-attributes-supported": keywords("document-format"),
        "overrides-supported": keywords("document-number", "pages"),  # they choose pages, but nothing can be overridden
    }


def _rasters(defaults: JobOptions, profile: Profile) -> Attributes:
    resolutions = [option_values(OPTIONS["resolution"], dots)[0] for dots in profile.resolutions]
    return {
        "pwg-raster-document-resolution-supported": resolutions,
        "pwg-raster-document-type-supported": keywords("black_1", "sgray_8"),
        "pwg-raster-document-sheet-back": keywords("normal"),
        "urf-supported": keywords(*apple_raster_features(defaults, profile)),
    }


def _job_template(defaults: JobOptions, profile: Profile, papers: list[Media]) -> Attributes:
    template: Attributes = {}

    def offer(name: str, default: list[Value], supported: list[Value]) -> None:
        template.update({f"{name}-default": default, f"{name}-supported": supported})

    for name, (word, *_) in FIXED.items():
        only = values(Tag.ENUM, int(word)) if word.isdecimal() else keywords(word)
        offer(name, only, only)
    for name in ("multiple-document-handling", "page-delivery", "print-scaling"):
        offer(name, keywords(next(iter(TRANSLATED[name]))), keywords(*TRANSLATED[name]))
    for option in OPTIONS.values():
        default = option_values(option, getattr(defaults, option.name))
        offer(ipp_name(option), default, _supported(option, defaults, profile))
    del template["page-ranges-default"]  # IPP has none
    least, most = (limits.PAPER_SIDE[end] // DOTS_PER_INCH for end in (0, -1))
    ends = (f"custom_min_{least}x{least}in", f"custom_max_{most}x{most}in")
    template["media-supported"] = keywords(*[paper.ipp for paper in papers], *ends)
    members = ("media-size", "media-size-name", "media-source", "media-type", *attributes.MARGINS)
    offer("media-col", attributes.media_col_of(defaults), keywords(*members))
    qualities = [_NORMAL_QUALITY, *[_HIGH_QUALITY] * (max(profile.resolutions) > defaults.resolution)]
    offer("print-quality", values(Tag.ENUM, _NORMAL_QUALITY), values(Tag.ENUM, *qualities))
    offer("job-priority", integer(USUAL_PRIORITY), integer(len(PRIORITIES)))
    offer("job-hold-until", keywords("no-hold"), keywords("no-hold", "indefinite", *PERIODS))
    template["job-hold-until-time-supported"] = values(Tag.RANGE, Span(0, LONGEST_DAYS * 24 * 60 * 60))
    return template


def _supported(option: Option, defaults: JobOptions, profile: Profile) -> list[Value]:
    if option.bounds:
        return values(Tag.RANGE, Span(option.bounds[0], option.bounds[-1]))
    choices = printer_choices(option, defaults, profile)
    return [option_values(option, value)[0] for value in choices] or boolean(True)


def _sizes(papers: list[Media]) -> list[Attributes]:
    least, most = (limits.PAPER_SIDE[end] * attributes.HUNDREDTHS_PER_INCH // DOTS_PER_INCH for end in (0, -1))
    any_length = values(Tag.RANGE, Span(least, most))
    return [*map(attributes.media_size, papers), {"x-dimension": any_length, "y-dimension": any_length}]
