"""The input formats as MIME types, and the rules by which CUPS tells them from a file's first 4 KB."""

import re
from collections.abc import Iterator

from pclprint.formats.table import FORMATS, PCL, ZIP, Format

ANY_TYPE = "application/octet-stream"

# CUPS's patterns are POSIX's, see only the start of a file, and hold for every queue, so a text format may need
# closer rules than its `pattern` gives. <0A0D> stands for either line end, and <BF> ends a byte-order mark.
_LINE_START = '(^|["<0A0DBF>"])'
_NUMBERS = " +-?[0-9]+ +-?[0-9]+"


def _regex(pattern: str) -> str:
    return f'regex(0,"{pattern}")'


def _contains(text: str) -> str:
    return f"contains(0,4096,<{text.encode().hex()}>)"


def _wide(text: str) -> str:
    """A regex cannot read past a zero byte, so this is for UTF-16. Without its outer zeros it suits both orders."""
    return _contains("\0".join(text))


_CLOSER_RULES = {
    "musedata": (160, [_regex('["<0A0D>"]Group memberships:'), _wide("Group memberships:")]),
    "pages": (
        155,
        [
            _regex(f"{_LINE_START}S +[0-9]+{_NUMBERS} +[0-9]+ +[0-9]+ +[0-9]+ "),
            _regex(f"{_LINE_START}X +[0-9]+ +-?[0-9]+[CR]? +-?[0-9]+ "),
            f"{_wide('S 0 ')} + {_wide('J C ')}",
        ],
    ),
    "linear": (
        150,
        [
            _regex(f"{_LINE_START}[Ll] +-?[0-9]+ ") + " + " + _regex(f'["<0A0D>"]J +[A-Z]{_NUMBERS} +-?[0-9]+ '),
            _wide("J C "),
        ],
    ),
    "humdrum": (150, [_regex('(^|["<0A0D09BF>"])[*][*]kern["<0A0D0920>"]'), _wide("**kern")]),
    "abc": (150, [_regex(f"{_LINE_START}X: *[0-9]") + " + " + _regex('["<0A0D>"]K:')]),
    "mxl": (
        150,
        [f"string(0,PK<0304>) + {it}" for it in (_contains("recordare.musicxml"), _contains(".musicxml"), "mxl")],
    ),
}
_PRIORITY = 150  # ahead of text/plain


def printed_types() -> list[str]:
    """Those that desktops send come first, since a DNS-SD record has room for only a few."""
    formats = sorted(FORMATS, key=lambda format: not format.is_picture)
    return list(dict.fromkeys(format.mime for format in formats if format is not PCL))


def accepted_types() -> list[str]:
    """A client may not know what it sends. The content decides in any case."""
    return [*printed_types(), "text/plain", ANY_TYPE]


def types_text() -> str:
    lines = ["# The formats that pclprint prints and CUPS does not know."]
    for format in _new_to_cups():
        priority, rules = _CLOSER_RULES.get(format.name) or (_PRIORITY, list(_declared_rules(format)))
        # None may claim PDF or PostScript, which start with % and can have music embedded.
        guarded = [f"(!string(0,%P) + !string(0,%!) + {rule})" for rule in rules]
        lines.append(" \\\n\t".join([f"{format.mime} priority({priority})", *guarded]))
    return "\n\n".join(lines) + "\n"


def conversions_text(pdf_filter: str) -> str:
    lines = dict.fromkeys(f"{format.mime} application/pdf 50 {pdf_filter}\n" for format in _new_to_cups())
    return "".join(["# Music reaches a queue with any other driver as PDF.\n", *lines])


def _new_to_cups() -> list[Format]:
    """Other queues have their own ways with pictures, archives and PCL, which ours must not disturb."""
    return [format for format in FORMATS if format not in (PCL, ZIP) and not format.is_picture]


def _declared_rules(format: Format) -> Iterator[str]:
    """By its XML root, or else by the plain letters that its mark begins with, or else by its endings."""
    for root in format.xml_roots:
        for contains in (_contains, _wide):
            yield from (contains(f"<{root}{after}") for after in (" ", ">", "\n", "\r"))
    mark = format.signature.decode("latin-1") or format.pattern
    if plain := re.fullmatch(r"(?:\\A|\^)?([\w %!:-]{4,})(?![?*{])[^|]*", mark, re.ASCII):
        yield f"string(0,<{plain[1].encode().hex()}>)"
    elif not format.xml_roots:
        yield from (ending.removeprefix(".") for ending in format.endings)
