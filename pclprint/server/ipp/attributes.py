"""The pieces of an answer: values of each type, our URIs, and a job option as IPP states it."""

from collections.abc import Collection
from datetime import UTC, datetime, timedelta, timezone
from struct import Struct
from struct import error as struct_error
from typing import Any
from urllib.parse import quote

from pclprint.errors import printable
from pclprint.ipp.codec import Attributes, Resolution, Span, Value, values
from pclprint.ipp.codes import Tag
from pclprint.options import OPTIONS, JobOptions, Option
from pclprint.options.paper import DOTS_PER_INCH, UNPRINTABLE_EDGE, Media, media_named
from pclprint.options.values import page_ranges
from pclprint.server.access import Caller
from pclprint.server.settings import cut

PER_INCH = 3
"""The unit of a resolution."""
HUNDREDTHS_PER_INCH = 2540
MARGIN = -(-UNPRINTABLE_EDGE * HUNDREDTHS_PER_INCH // DOTS_PER_INCH)
MARGINS = tuple(f"media-{edge}-margin" for edge in ("bottom", "left", "right", "top"))
NO_VALUE = values(Tag.NO_VALUE, b"")

_LARGEST_INTEGER = 2**31 - 1
_DATE_TIME = Struct(">HBBBBBBcBB")


def printer_path(name: str) -> str:
    return f"ipp/print/{quote(name, safe='')}"


def printer_uri(caller: Caller, name: str) -> str:
    return own_uri(caller, "ipp", printer_path(name))


def own_uri(caller: Caller, scheme: str, path: str = "") -> str:
    """As secure as the caller's connection."""
    return f"{scheme}{'s' * caller.is_secure}://{caller.host}/{path}"


def chosen(groups: dict[str, Attributes], requested: Collection[str]) -> Attributes:
    """The attributes that are requested by their own name, by their group's, or by `all`."""
    return {
        name: items
        for group, attributes in groups.items()
        for name, items in attributes.items()
        if name in requested or (group and (group in requested or "all" in requested))
    }


def text(words: str, tag: Tag = Tag.TEXT, most_bytes: int = 255) -> list[Value]:
    """CUPS throws away a whole response for one value that is too long or has a control character."""
    return values(tag, cut(printable(words), most_bytes))


def keywords(*words: str) -> list[Value]:
    return values(Tag.KEYWORD, *words)


def boolean(truth: bool) -> list[Value]:
    return values(Tag.BOOLEAN, truth)


def integer(number: float | None) -> list[Value]:
    return NO_VALUE if number is None else values(Tag.INTEGER, min(int(number), _LARGEST_INTEGER))


def date_time(seconds: float | None) -> list[Value]:
    if seconds is None:
        return NO_VALUE
    return values(Tag.DATE_TIME, _DATE_TIME.pack(*datetime.fromtimestamp(seconds, UTC).timetuple()[:6], 0, b"+", 0, 0))


def read_date_time(data: object) -> datetime | None:
    try:
        year, month, day, hour, minute, second, _, sign, hours, minutes = _DATE_TIME.unpack(data)  # type: ignore[arg-type]
        zone = timezone(timedelta(hours=hours, minutes=minutes) * (-1 if sign == b"-" else 1))
        return datetime(year, month, day, hour, minute, second, tzinfo=zone)
    except (struct_error, TypeError, ValueError):
        return None


def option_values(option: Option, value: Any) -> list[Value]:
    if value is None or value == "":
        return NO_VALUE
    match option.name:
        case "media":
            return keywords(media_named(value).ipp)
        case "pages":
            return values(Tag.RANGE, *[Span(pages[0], pages[-1]) for pages in page_ranges(value)])
        case "resolution":
            return values(Tag.RESOLUTION, Resolution(value, value, PER_INCH))
    if (choice := option.choices.get(value)) and choice.ipp:
        return values(Tag.ENUM if isinstance(choice.ipp, int) else Tag.KEYWORD, choice.ipp)
    if option.type is str:
        return keywords(value) if choice else text(value, Tag.NAME)
    return boolean(value) if option.type is bool else integer(value)


def media_size(paper: Media) -> Attributes:
    return {"x-dimension": integer(paper.hundredths[0]), "y-dimension": integer(paper.hundredths[1])}


def media_col(size: Attributes, **members: list[Value]) -> Attributes:
    margins = {name: integer(MARGIN) for name in MARGINS}
    more = {name.replace("_", "-"): items for name, items in members.items()}
    return {"media-size": values(Tag.BEGIN_COLLECTION, size), **margins, **more}


def media_col_of(options: JobOptions) -> list[Value]:
    source = option_values(OPTIONS["tray"], options.tray)
    members = media_col(media_size(options.paper), media_size_name=keywords(options.paper.ipp), media_source=source)
    return values(Tag.BEGIN_COLLECTION, members)
