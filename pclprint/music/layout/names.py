"""Part names: their short forms, and the families that they tell of."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from pclprint.music.ifile import markup
from pclprint.music.ifile.markup import plain_name

WOODWIND, BRASS, PERCUSSION, KEYBOARD, VOICE, STRINGS, CONTINUO = (
    "woodwind",
    "brass",
    "percussion",
    "keyboard",
    "voice",
    "strings",
    "continuo",
)


class Instrument(NamedTuple):
    pattern: str
    """Its names in Italian, English, German and French, in small letters without accents."""
    short: str
    family: str


# The first that matches wins, so "bass trombone" comes before "bass".
INSTRUMENTS = (
    Instrument(r"piccolo(?<!violino piccolo)(?<!cello piccolo)|ottavino", "Picc.", WOODWIND),
    Instrument(r"\bfl(aut|ut|ot|oet)|travers|recorder|blockfl", "Fl.", WOODWIND),
    Instrument(r"corn[oi] ingles|english horn|cor anglais", "C. i.", WOODWIND),
    Instrument(r"\bh?obo|hautbois|\btaille", "Ob.", WOODWIND),
    Instrument(r"[ck]larinet|bassetto|basset horn|chalumeau", "Cl.", WOODWIND),
    Instrument(r"[ck]ontra-?(fagot|bassoo?n)", "Cfg.", WOODWIND),
    Instrument(r"fagot|bassoo?n", "Fg.", WOODWIND),
    Instrument(r"trombon|posaun", "Tbn.", BRASS),
    Instrument(r"\bcorn[oi]\b|\bhorn|\bcors?\b", "Cor.", BRASS),
    Instrument(r"tromb[ae]|trumpet|trompet|clarin[oi]|principale$", "Tr.", BRASS),
    Instrument(r"\btuba", "Tb.", BRASS),
    Instrument(r"t[iy]mpan|pauke|timbal|tamburi", "Timp.", PERCUSSION),
    Instrument(r"triang|piatti|cymbal|cinelli|cassa|drum|tambur|percus", "", PERCUSSION),
    Instrument(r"violoncel|\bcell[oi]", "Vc.", STRINGS),
    Instrument(r"continuo|fondament|\bb\. ?c\.", "B.c.", CONTINUO),
    Instrument(r"violone", "Vne.", STRINGS),
    Instrument(r"[ck]ontr[ae]-?bass|double ?bass", "Cb.", STRINGS),
    Instrument(r"violin|\bviolon|geige", "Vl.", STRINGS),
    Instrument(r"\bviol[ae]|bratsche|gamba", "Va.", STRINGS),
    Instrument(r"\borg(an|el|ue)", "Org.", CONTINUO),
    Instrument(r"cembalo|harpsichord|clavecin", "Cemb.", CONTINUO),
    Instrument(r"piano|[ck]lavier|keyboard", "Pf.", KEYBOARD),
    Instrument(r"sopran|\bcant(o|us)", "S.", VOICE),
    Instrument(r"\b(contr)?alt(o|us)?\b", "A.", VOICE),
    Instrument(r"\btenor", "T.", VOICE),
    Instrument(r"\bbass(o|i|e|us)?\b", "B.", VOICE),
)
_NUMBERS = re.compile(r"\b(?:[IV]{1,3}|[0-9]{1,2})\b")
_KINDS = {"concert(?!o gross)": "conc.", "gross[oi]": "gr.", "ripien": "rip.", "solo": "solo"}


_ROMAN = (("C", 100), ("XC", 90), ("L", 50), ("XL", 40), ("X", 10), ("IX", 9), ("V", 5), ("IV", 4), ("I", 1))
_ORDINALS = ("primo prima first 1st 1mo", "secondo seconda second 2nd 2do", "terzo terza third 3rd")


def roman(number: int) -> str:
    text = ""
    for letters, value in _ROMAN:
        count, number = divmod(number, value)
        text += letters * count
    return text


_AS_DIGITS = {roman(number).lower(): str(number) for number in range(1, 40)} | {
    word: str(number) for number, words in enumerate(_ORDINALS, 1) for word in words.split()
}


@lru_cache(maxsize=512)
def words_of(name: str) -> tuple[str, ...]:
    """What tells names apart: not markup, case, accents, punctuation, or how a number is written."""
    letters = "".join(it for it in unicodedata.normalize("NFKD", plain_name(name)) if not unicodedata.combining(it))
    words = re.findall(r"[^\W_]+", letters.casefold())
    return tuple([_AS_DIGITS.get(word) or word.lstrip("0") or word for word in words])


@lru_cache(maxsize=512)
def instrument_words(name: str) -> frozenset[str]:
    """The same for "Violino I" as for "1st violin"."""
    return frozenset([(it.short or word) if (it := instrument_of(word)) else word for word in words_of(name)])


def instrument_of(name: str) -> Instrument | None:
    letters = unicodedata.normalize("NFKD", plain_name(name)).encode("ascii", "ignore").decode().lower()
    return next((it for it in INSTRUMENTS if re.search(it.pattern, letters)), None)


def short_name(name: str) -> str:
    """Such as "Vl. conc. II" for "Violino concertante II"."""
    plain, instrument = plain_name(name), instrument_of(name)
    if instrument and instrument.short:
        short = instrument.short
    else:
        word = next(iter(re.findall(r"[^\W\d_]+", plain)), "")
        syllable = re.match(r"(?i).{2}[^aeiouy]*[aeiouy]*[^aeiouy]{0,2}", word)
        short = syllable[0] + "." if syllable and len(word) > syllable.end() + 1 else word
    kinds = [mark for word, mark in _KINDS.items() if re.search(word, plain.lower())]
    return markup.escape(" ".join([short, *kinds, ", ".join(_NUMBERS.findall(plain)[:3])]).strip())
