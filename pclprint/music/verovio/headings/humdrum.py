"""The heading of a Humdrum file, from its reference records."""

import re
from collections.abc import Iterable, Mapping
from html import unescape

from pclprint.music.verovio.headings.model import (
    SIDES,
    Credit,
    Heading,
    Place,
    merged,
    of_work,
    says,
    stated,
    with_people,
)

_KEY = re.compile(r"([A-Z]{2}[A-Z#])\d*(@@?\w+)?")
_ROLES = {"COM": "composer", "LYR": "lyricist", "LIB": "librettist", "LAR": "arranger", "LOR": "arranger"}
_ROLES |= {"TRN": "translator"}
_DOUBTFUL_COMPOSERS = {"COA": "attributed to {}", "COS": "{} (?)", "COL": "{}", "COC": "{}"}
_TEMPLATE = re.compile(r"@\{([^{}:]*)(?::([^{}]*))?\}(?:\{([^{}]*)\})?(?:\{([^{}]*)\})?")
_NOTICES = ("YEC", "YEM", "YOO")
_LONGEST = 5000
"""Characters in a filled template."""

_NOTES = {"whole": "\U0001d15d", "half": "\U0001d157\U0001d165", "quarter": "♩", "eighth": "♪"}
_SIGNS = (
    {"flat": "♭", "sharp": "♯", "natural": "♮"} | _NOTES | {f"{k}-dot": f"{v}\U0001d16d" for k, v in _NOTES.items()}
)
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def humdrum_heading(references: Iterable[tuple[str, str]]) -> Heading:
    """`references` are the keys and values of the `!!!` records, in order."""
    references = [(key, value.strip()) for key, value in references if value.strip()]
    values: dict[str, list[str]] = {}
    # A key may be numbered, and may name a language: @@ marks the original's, and @ a translation's.
    for key, value in sorted(references, key=lambda it: "@" in it[0] and "@@" not in it[0]):
        found = _KEY.fullmatch(key)
        is_translation = found and found[2] and not found[2].startswith("@@")
        if found and found[1] != key and not (is_translation and found[1] in values):
            values.setdefault(found[1], []).append(value)
        values.setdefault(key, []).append(value)
    credits = [
        Credit(_plain(_filled(template, values)), place if edge == "header" else Place.FOOT)
        for edge in ("header", "footer")
        for side, place in SIDES.items()
        for template in values.get(f"{edge}-{side}", ())
    ]
    return merged(credits, _work(values))


def _work(values: Mapping[str, list[str]]) -> Heading:
    def every(*keys: str) -> list[str]:
        return [" ".join(_plain(value).split()) for key in keys for value in values.get(key, ())]

    def first(key: str) -> str:
        return "".join(every(key)[:1])

    title, parent, number = first("OTL"), first("OPR"), first("OMV")
    if not title and "title" in values:
        title = _plain(_filled(values["title"][0], values))
    work = of_work([parent], title, number) if parent else of_work([title or first("PTL")])
    labelled = [_labelled(label, first(key)) for label, key in (("Op.", "OPS"), ("No.", "ONM"))]
    labelled += [_labelled("Act", first("OAC")), _labelled("Scene", first("OSC"))]
    catalogue = ", ".join(it for it in (*labelled, first("SCT")) if not says(f"{parent} {title}", it))
    dedication = first("ODE")
    if dedication and not re.match(r"(?:to|for|à|a|an|für|dédi\w+|dedi\w+)\b|.*gewidmet", dedication, re.I):
        dedication = f"Dedicated to {dedication}"
    subtitles = stated([*every("OTL")[1:], first("OTP"), catalogue, dedication])
    people = [(role, _in_reading_order(name)) for key, role in _ROLES.items() for name in every(key)]
    doubtful = [form.format(_in_reading_order(it)) for key, form in _DOUBTFUL_COMPOSERS.items() for it in every(key)]
    if "COM" not in values:
        people += [("composer", name) for name in doubtful[:1]]
    notices = [
        f"© {text}" if key == "YEC" and text[:4].isdecimal() else text for key in _NOTICES for text in every(key)
    ]
    return with_people(work, people)._replace(subtitles=subtitles, notices=stated(notices))


def _labelled(label: str, value: str) -> str:
    return f"{label} {value}" if value[:1].isdecimal() else value


def _in_reading_order(name: str) -> str:
    """Names are filed as "Bach, Johann Sebastian"."""
    last, comma, first = name.partition(", ")
    return f"{first} {last}" if comma and not re.search(r"[,;(\d]|^[JS]r\b", first) else name


def _filled(template: str, values: Mapping[str, list[str]]) -> str:
    """`@{KEY}` is a record's value, and `@{KEY}{this}{that}` chooses by whether there is one."""

    def value(found: re.Match[str]) -> str:
        given = "".join(values.get(found[1], [])[:1])
        if found[3] is not None:
            return found[3].replace("%", given) if given else found[4] or ""
        return _in_reading_order(given) if found[2] and found[1] in _ROLES else given

    return _TEMPLATE.sub(value, template[:_LONGEST])[:_LONGEST]


def _plain(text: str) -> str:
    """Values may hold HTML's entities and tags, MEI's <rend> and <lb/>, and signs named in brackets."""
    text = re.sub(r"<sup>(\d+)</sup>", lambda found: found[1].translate(_RAISED), text)
    text = re.sub(r"\\n|<(?:lb|br) */?>", "\n", text)
    text = re.sub(r"</?(?:rend|[biu]|em|su[bp]|span|small|strong)\b[^<>]*>", "", text)
    text = re.sub(r"\[([a-z-]+)\]|&(flat|sharp|natural);", lambda it: _SIGNS.get(it[1] or it[2], it[0]), text)
    return re.sub(r"&#?\w{1,30};", lambda found: unescape(found[0]), text)
