"""Symbol sets: which character each code stands for. A set is known by its ID, such as `8U`."""

import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

_NATIONAL_CODES = b"#$@[\\]^`{|}~"
_PC_PICTURES = dict(enumerate("☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼", 1)) | {127: "⌂"}
_PRIVATE_USE = 0xF000
_LAST_ASCII = 127
_RAISED = {"'": "\u2019", "`": "\u2018", "^": "\u02c6", "~": "\u02dc"}


class SymbolSet(NamedTuple):
    characters: dict[int, str]
    all_codes: bool
    """Otherwise 1 to 31 and 128 to 159 neither print nor move the cursor."""
    shapes: Mapping[str, str] = {}
    """What is drawn for a character, where that is another."""


@cache
def _table() -> dict[str, dict[str, Any]]:
    return tomllib.loads(Path(__file__).with_name("symbol-sets.toml").read_text("utf-8"))


def set_id(number: int) -> str:
    """From the form that a font's header has."""
    return f"{number // 32}{chr(64 + number % 32)}"


def pjl_symbol_set(name: str) -> str | None:
    return next((known for known, entry in _table().items() if entry.get("pjl") == name), None)


def set_title(name: str) -> str:
    entry = _table().get(name, {})
    return str(entry.get("pjl", entry.get("codec", ""))).upper()


def symbol_set(name: str) -> SymbolSet | None:
    return _built(name) if name in _table() else None


@cache
def _built(name: str) -> SymbolSet:
    entry = _table()[name]
    entry = _table().get(entry.get("like", name), entry)
    codec = entry.get("codec", "ascii")
    characters = {code: bytes([code]).decode(codec, "ignore") for code in range(33, 256)}
    if entry.get("private"):
        characters = {code: chr(_PRIVATE_USE + code) for code in characters}
    characters = {code: it for code, it in characters.items() if it > "\xa0" or " " < it < "\x7f"}
    if codec.startswith(("cp4", "cp7", "cp8")):
        characters |= _PC_PICTURES
    elif not entry.get("private") and codec != "mac_roman":
        characters[_LAST_ASCII] = "▒"
    blanks = {32: " ", 160: " "} | {code: " " for code in range(256) if bytes([code]).decode(codec, "ignore") == "\xa0"}
    characters |= dict(zip(_NATIONAL_CODES, entry.get("national", ""), strict=False))
    for first, run in entry.get("runs", {}).items():
        characters |= dict(enumerate(run, int(first)))
    characters = blanks | {code: it for code, it in characters.items() if it != " "}
    return SymbolSet(characters, entry.get("all_codes", False), {it: _RAISED[it] for it in entry.get("raised", "")})
