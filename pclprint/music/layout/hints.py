"""`@ LAYOUT:` comments, which carry what a linear file has no record for. Other programs ignore them."""

import re
from dataclasses import replace

from pclprint.music.ifile.records import Comment
from pclprint.music.ifile.score import LinearScore
from pclprint.music.layout.model import Settings

_HINT = re.compile(r"@ LAYOUT: *([a-z-]+) ?(.*)")
_NUMBER = re.compile(r"[0-9]{1,6}")
_TEXTS = ("title", "subtitle", "composer", "control")

SPACING_RANGE = 30, 400
"""Per cent."""


def read_hint(comment: Comment) -> tuple[str, int]:
    """The hint's name, or nothing if the comment is none, and its number."""
    found = _HINT.match(comment.text)
    if not found:
        return "", 0
    number = _NUMBER.match(found[2])
    return found[1], int(number[0]) if number else 0


def hinted(settings: Settings, name: str, value: int) -> Settings:
    match name:
        case "multirests":
            return replace(settings, multirests=bool(value))
        case "hide-rests":
            return replace(settings, hide_rests=bool(value))
        case "number":
            return replace(settings, numbered=bool(value))
        case "spacing":
            return replace(settings, spacing=max(SPACING_RANGE[0], min(value or 100, SPACING_RANGE[1])))
        case "shortest":
            return replace(settings, shortest=value)
    return settings


def with_heading_hints(score: LinearScore) -> LinearScore:
    """The score with its title and its distances written into its first part, so that a linear file keeps them."""
    values = {name: getattr(score, name) for name in _TEXTS}
    values |= {"distances": " ".join(map(str, score.spacings)), "justify-last": "1" if score.justify_last else ""}
    comments = [Comment(f"@ LAYOUT: {name} {value}") for name, value in values.items() if value]
    first = score.parts[0]
    lines = first.lines and [0] * len(comments) + first.lines
    return score._replace(parts=[first._replace(records=[*comments, *first.records], lines=lines), *score.parts[1:]])


def from_heading_hints(score: LinearScore) -> LinearScore:
    records = (it for record in score.parts[0].records for it in getattr(record, "subs", (record,)))
    found = (_HINT.match(record.text) for record in records if type(record) is Comment)
    values = {hint[1]: hint[2].strip() for hint in found if hint}
    title, subtitle, composer, control = (values.get(name, "") for name in _TEXTS)
    spacings = tuple(map(int, _NUMBER.findall(values.get("distances", ""))))
    return LinearScore(score.parts, title, subtitle, composer, control, spacings, values.get("justify-last") == "1")
