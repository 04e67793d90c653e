"""`@ LAYOUT:` comments, which carry what a linear file has no record for. Other programs ignore them."""

import re
from dataclasses import replace

from pclprint.music.ifile.records import Comment, LinearPart
from pclprint.music.ifile.score import LinearScore
from pclprint.music.layout.model import Settings

_HINT = re.compile(r"@\s*LAYOUT\s*:\s*(\S*)\s*(.*)", re.IGNORECASE)
_NUMBER = re.compile(r"[0-9]{1,6}")
_TEXTS = ("title", "subtitle", "composer", "control")
_OF_THE_SCORE = (*_TEXTS, "distances", "justify-last", "work", "movement")
_OF_A_PART = ("multirests", "hide-rests", "number", "spacing", "shortest")

SPACING_RANGE = 30, 400
"""Per cent."""


def hint_in(line: str) -> tuple[str, str]:
    """The keyword and what follows it; both empty if the line is no hint."""
    found = _HINT.match(line)
    return (found[1].lower(), found[2].strip()) if found else ("", "")


def read_hint(comment: Comment) -> tuple[str, int]:
    """The hint's name, or nothing if the comment is none, and its number. A ValueError says what is wrong with it."""
    found = _HINT.match(comment.text)
    if not found:
        return "", 0
    name, number = found[1].lower(), _NUMBER.match(found[2])
    if name not in (*_OF_THE_SCORE, *_OF_A_PART, "split"):
        raise ValueError(f'"{found[1]}" is no keyword of @ LAYOUT')
    if not number and name in (*_OF_A_PART, "distances", "justify-last"):
        raise ValueError(f"@ LAYOUT: {name} needs a number")
    return name, int(number[0]) if number else 0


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


def with_heading_hints(score: LinearScore, work: str = "", movement: str = "") -> LinearScore:
    """The score with what it has besides its parts written into the first of them, so that a linear file keeps it."""
    values = {name: getattr(score, name) for name in _TEXTS} | {"work": work, "movement": movement}
    values |= {"distances": " ".join(map(str, score.spacings)), "justify-last": "1" if score.justify_last else ""}
    comments = [Comment(f"@ LAYOUT: {name} {value}") for name, value in values.items() if value]
    first = score.parts[0]
    lines = first.lines and [*[0] * len(comments), *first.lines]
    return score._replace(parts=[first._replace(records=[*comments, *first.records], lines=lines), *score.parts[1:]])


def heading_hints(parts: list[LinearPart]) -> dict[str, str]:
    """Those that speak of the whole score. Where parts differ, the highest wins."""
    records = (it for part in reversed(parts) for record in part.records for it in getattr(record, "subs", (record,)))
    found = (hint_in(record.text) for record in records if type(record) is Comment)
    return {name: text for name, text in found if name in _OF_THE_SCORE}


def hinted_score(parts: list[LinearPart], values: dict[str, str]) -> LinearScore:
    title, subtitle, composer, control = (values.get(name, "") for name in _TEXTS)
    spacings = tuple(map(int, _NUMBER.findall(values.get("distances", ""))))
    return LinearScore(parts, title, subtitle, composer, control, spacings, values.get("justify-last") == "1")
