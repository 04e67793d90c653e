"""The words of a piece: its heading, and directions that would print twice."""

import re

from pclprint.music.verovio.humdrum.model import Piece, Record, Spine

_REFERENCE = re.compile(r"!!!([^!:\s]+)\s*:\s*(.*)")
_TITLES = (r"OTL", r"OTL@@.*", r"OTL[@\d].*", r"OPR.*")
_COMPOSERS = (r"COM[@\d].*", r"CO[ASLC].*")
_IN_WORDS = re.compile(r"!LO:TX:.*\bt=(?:(cresc)|dim|decresc)")
_WEDGE_GOES_ON = {"<": ("(", "["), ">": (")", "]")}


def add_heading(piece: Piece) -> None:
    """Verovio's own title is no larger than the lyrics, and it knows a composer only by the key COM."""
    values: dict[str, str] = {}
    for record in piece.records:
        if (found := _REFERENCE.match(record.tokens[0])) and found[2]:
            values.setdefault(found[1], found[2])

    def first(keys: tuple[str, ...]) -> str:
        return next((value for wanted in keys for key, value in values.items() if re.fullmatch(wanted, key)), "")

    added = []
    if "header-center" not in values and (title := first(_TITLES)):
        # Verovio decodes entities once before it reads the heading as XML.
        plain = re.sub(r"</?[a-z]+>", "", title).replace("<", "&amp;lt;").replace(">", "&amp;gt;")
        added.append(f'!!!header-center: <rend fontsize="x-large">{plain}</rend><lb/>&#160;')
    if "COM" not in values and (composer := first(_COMPOSERS)):
        added.append(f"!!!COM: {composer}")
    piece.records[:0] = [Record(piece.records[0].line, [text]) for text in added]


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
