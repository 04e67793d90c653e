"""The words of a piece: its references and tempo marks, and directions that should not print."""

import re
from html import unescape

from pclprint.music.verovio.headings import Heading
from pclprint.music.verovio.humdrum.model import Piece, Spine
from pclprint.music.verovio.note_signs import note_sign
from pclprint.music.verovio.source import Identity

_REFERENCE = re.compile(r"!!!([^!:\s]+)\s*:\s*(.*)")
_NAMED_NOTE = re.compile(
    r"\[(dotted[ -])?(whole|half|quarter|eighth|sixteenth)(?:[ -]note)?([ -]dot(?:ted)?)?\]", re.IGNORECASE
)
_ACCIDENTALS = {"flat": "♭", "natural": "♮", "sharp": "♯"}
_FOR_VEROVIO = ("RDF", "system-decoration", "LO")
_TEMPO = re.compile(r"!!!OMD\d*(?:@@\w+|(@\w+))?\s*:(.*)")
_IN_WORDS = re.compile(r"!LO:TX:.*\bt=(?:(cresc)|dim|decresc)")
_WEDGE_GOES_ON = {"<": ("(", "["), ">": (")", "]")}


def take_references(piece: Piece) -> list[tuple[str, str]]:
    """Verovio is left only those that say how to engrave, since it would make a heading of the others."""
    references = []
    for record in piece.records:
        if (found := _REFERENCE.match(record.tokens[0])) and not found[1].startswith(_FOR_VEROVIO):
            references += [(found[1], found[2].strip())] * bool(found[2].strip())
            record.tokens[0] = record.tokens[0] if _TEMPO.match(record.tokens[0]) else "!!"
    return references


def later_movements(piece: Piece) -> dict[int, Heading]:
    """By the position of each final bar line after which a movement is named or numbered, or bar 1 comes again."""
    headings: dict[int, Heading] = {}
    end, name, starts = 0, "", False
    for position, record in enumerate(piece.records, 1):
        token = record.tokens[0]
        if token.startswith("=="):
            end, name, starts = position, "", False
        elif end and (found := _REFERENCE.match(token)) and found[1].startswith(("OMV", "OTL")):
            name, starts = plain(found[2]).strip() if found[1].startswith("OTL") else name, True
        elif end and record.is_data:
            headings |= {end: Heading(movement=name)} if starts else {}
            end = 0
        starts |= bool(re.match(r"=+1(?![0-9])", token))
    return headings


def identity(records: list[tuple[str, str]]) -> Identity:
    """Only a file with a movement's number is taken for part of a larger work."""
    values = {key.partition("@")[0].rstrip("0123456789"): value for key, value in reversed(records)}
    title = values.get("OPR") or values.get("OTL", "")
    catalogue = re.split(r"[/;]|, *m", values.get("SCT", ""))[0]
    if not (title and "OMV" in values):
        return Identity()
    return Identity((title, catalogue, *(values.get(key, "") for key in ("COM", "OPS", "ONM"))), (values["OMV"],))


def plain(text: str) -> str:
    """Without entities and markup. A note value that is named in brackets becomes its sign."""

    def sign(found: re.Match[str]) -> str:
        return note_sign(found[1], len(found[2]) // len("-dot")) or _ACCIDENTALS.get(found[1], found[0])

    text = unescape(re.sub(r"</?[a-z]+>", "", text).replace("\\n", " "))
    return re.sub(r"(?<=[\ue000-\uf8ff]) *= *", " = ", re.sub(r"\[(\w+)(?:-note)?((?:-dot)*)\]", sign, text))


def take_tempo_marks(piece: Piece) -> dict[int, str]:
    """Remove the OMD records, and return their words by the position of the data that follows.

    Verovio prints only the last of several, and none that closes the file.
    """
    marks: dict[int, str] = {}
    waiting: list[str] = []
    is_replaced, first = False, 0
    for position, record in enumerate(piece.records, 1):
        if not record.spines and (found := _TEMPO.match(record.tokens[0])):
            waiting += [] if found[1] and waiting else [plain(found[2]).strip()]
            record.tokens[0] = "!!"
        elif record.is_data:
            first = first or position
            if any(waiting) and not is_replaced:
                marks[position] = " ".join(dict.fromkeys(filter(None, waiting)))
            waiting, is_replaced = [], False
        elif record.tokens[0].startswith("!!LO:TX"):
            is_replaced |= "omd" in record.tokens[0].split(":")
    if any(waiting) and not marks:
        marks[first] = waiting[0]
    return marks


def spell_signs(piece: Piece) -> None:
    """Verovio knows one way to name a note in brackets, and none in the name of a staff."""

    def usual(found: re.Match[str]) -> str:
        return f"[{found[2].lower()}{'-dot' * bool(found[1] or found[3])}]"

    for record in piece.records:
        for column, token in enumerate(record.tokens) if record.tokens[0][0] in "!*" else ():
            if "[" in token:
                spelled = _NAMED_NOTE.sub(usual, token)
                record.tokens[column] = plain(spelled) if token.startswith(('*I"', "*I'")) else spelled


def drop_encoders_notes(piece: Piece) -> None:
    """Marks of a problem or a misprint are for the encoder's colleagues, and Verovio prints them as signs."""
    for record in piece.records:
        for column, token in enumerate(record.tokens) if record.tokens[0].startswith("!") else ():
            fields = token.split(":")
            if fields[0].lstrip("!") != "LO" or len(fields) < 3:
                continue
            if fields[1] == "SIC":
                record.tokens[column] = ":".join(it for it in fields if not re.fullmatch(r"v(?:=.*)?", it))
            elif fields[1] == "TX" and any(re.match(r"\s*problem\b", it) for it in fields[2:]):
                kept = ":".join(it for it in fields if not re.match(r"\s*problem\b", it))
                has_words = any(it.startswith("t=") and it.strip() not in ("t=", "t=P") for it in fields)
                record.tokens[column] = kept if has_words else "!" if record.spines else "!!"


def drop_doubled_dynamics(piece: Piece) -> None:
    """Verovio prints a wedge that never ends as "cresc." or "decresc.", even where the file gives that word itself."""
    spelled = ""
    for at, record in enumerate(piece.records):
        for token in record.tokens:
            if found := _IN_WORDS.match(token):
                spelled = "<" if found[1] else ">"
        if spelled and record.is_data:
            for column, spine in enumerate(record.spines):
                is_wedge = spine.track.kind == "**dynam" and record.tokens[column] == spelled
                if is_wedge and not any(sign in _next_token(piece, at, spine) for sign in _WEDGE_GOES_ON[spelled]):
                    record.tokens[column] = "."
            spelled = ""


def _next_token(piece: Piece, at: int, spine: Spine) -> str:
    for index in range(at + 1, len(piece.records)):
        record = piece.records[index]
        if record.is_data and spine in record.spines and (token := record.tokens[record.spines.index(spine)]) != ".":
            return token
    return ""
