"""Tells Windows-1252 from DOS code page 437. Neither marks its files, so the likelier reading wins."""

import re
from collections.abc import Iterable
from typing import NamedTuple

_COMMON_LETTERS = "àâäçèéêëíîïñóôöùúûüßáòìÄÉÖÜåøæ"
_PUNCTUATION = "\u2018\u2019\u201c\u201d\u2013\u2014…©®°§«»„·×½¼¿¡€£\xa0"  # noqa: RUF001
_INSIDE_WORDS = "\u2019\u2013\u2014\xa0"
_HIGH_BYTE = re.compile(rb"[\x80-\xff]")
_ENOUGH_EVIDENCE = 2000


class Guess(NamedTuple):
    codec: str
    sure: bool


def guess_code_page(lines: Iterable[bytes]) -> Guess:
    """Weigh each non-ASCII character, in both readings, by how well it suits its neighbours."""
    lead = weighed = 0
    for line in lines:
        windows, dos = (f" {line.decode(codec, 'replace')} " for codec in ("cp1252", "cp437"))
        for found in _HIGH_BYTE.finditer(line):
            at = found.start()
            lead += _likelihood(*windows[at : at + 3]) - _likelihood(*dos[at : at + 3])
            weighed += 1
        if weighed > _ENOUGH_EVIDENCE:
            break
    return Guess("cp437" if lead < 0 else "cp1252", sure=abs(lead) > 1 or not weighed)


def _likelihood(before: str, char: str, after: str) -> int:
    if "\u2500" <= char <= "\u259f":  # box drawing comes in runs, and never within a word
        return 4 if char in (before, after) else -2 if before.isalpha() or after.isalpha() else 2
    if char in _PUNCTUATION:
        return -2 if before.isalpha() and after.isalpha() and char not in _INSIDE_WORDS else 2
    if not char.isalpha() or not "\xc0" <= char <= "\u017f":
        return -3
    if char.isupper() and before.islower():
        return -2
    if char == "ß":
        return 4 if before in "aeiouäöü" else -2
    if not before.isalpha() and not after.islower():
        return 3 if char in "àèé" and after == " " else 0
    return 3 if char in _COMMON_LETTERS else 1
