"""Supplying what a file made for analysis leaves out, and taking out what should not reach Verovio."""

import re
from collections import defaultdict

from pclprint.errors import Code, InputError, Problem, Warn
from pclprint.music.verovio.humdrum.kern import DURATION, PITCH, step
from pclprint.music.verovio.humdrum.model import Piece, Record, Track

_FILTERS = frozenset(
    {"autoaccid", "autobeam", "autostem", "extract", "extractx", "flipper", "modori", "myank", "myankx", "restfill"}
    | {"rid", "ridx", "satb2gs", "satb2gsx", "shed", "thru", "thrux", "tie", "transpose", "tremolo"}
)
"""Those of Verovio's Humdrum tools that only change the notation. Others write reports, or read files."""

_INSTRUMENT_CLEFS = {"*Iviola": "C3", "*Itenor": "Gv2", "*Iguitr": "Gv2"}
_MIDDLE_LINES = {"G2": "b", "Gv2": "B", "F4": "D", "C1": "g", "C2": "e", "C3": "c", "C4": "A"}
_RHYTHM_PITCH = "e"  # A staff of one line keeps the bottom one.
_LONGEST_NUMBER = 5
_MOST_DOTS = 8


def drop_commands(piece: Piece, name: str, warn: Warn) -> None:
    """A file could otherwise set Verovio's options, the size of the page among them."""
    for record in piece.records:
        key, _, value = record.tokens[0].lstrip("!").partition(":")
        if record.spines or not record.tokens[0].startswith("!!!"):
            continue
        if key.startswith("SEGMENT"):  # Verovio crashes on a segment without spines.
            message = ""
        elif key.strip().startswith("verovio"):
            message = "options for Verovio are not applied; the job's options set the page"
        elif key.strip() == "filter" and not all(map(_is_harmless, value.split("|"))):
            message = f"this filter is not applied; those that are: {', '.join(sorted(_FILTERS))}"
        else:
            continue
        if message:
            warn(Problem(Code.SUGGESTION_IGNORED, message, name, record.line))
        record.tokens[0] = "!!"


def _is_harmless(command: str) -> bool:
    tool, *options = command.split() or [""]
    traces = tool.startswith("extract") and any(re.match(r"""["']*(-\w*t|--trace)""", it) for it in options)
    return tool in _FILTERS and not traces


def recip_as_kern(piece: Piece) -> None:
    """A **recip spine is a rhythm. Beside notes it only repeats them, but by itself it is the music."""
    if not any(track.kind in ("**kern", "**mens") for track in piece.tracks):
        for record in piece.records:
            if record.is_interpretation:
                record.tokens[:] = ["**kern" if token == "**recip" else token for token in record.tokens]
        for track in piece.tracks:
            track.kind = "**kern" if track.kind == "**recip" else track.kind


def mend_notes(piece: Piece, name: str, warn: Warn) -> None:
    """Write notes as Verovio needs them. A track without any pitch becomes a rhythm on a staff of one line."""
    pitched = _pitches(piece)
    clefs: dict[Track, str] = {}
    rhythms: set[Track] = set()
    defines_q = any(re.match(r"!!!RDF\*\*kern: *Q", record.tokens[0]) for record in piece.records)
    for record in piece.records:
        for column, spine, token in record.kern():
            if token.startswith("*clef"):
                clefs[spine.track] = token.removeprefix("*clef")
            if not record.is_data or token == "." or token.startswith("="):
                continue
            notes = [_grace(note, defines_q) for note in token.split()]
            for at, note in enumerate(notes):
                _check_duration(note, name, record.line)
                if "r" in note or PITCH.search(note):
                    continue
                if not DURATION.search(note):
                    warn(Problem(Code.SLIP, f"{note[:20]} is not a note or a rest, and is left out", name, record.line))
                    notes[at] = ""
                elif "yy" in note:
                    notes[at] = _with_pitch(note, "r")
                elif spine.track in pitched:
                    warn(
                        Problem(
                            Code.SLIP, f"{note[:20]} has no pitch, and is put on the middle line", name, record.line
                        )
                    )
                    clef = clefs.get(spine.track) or _clef_for(pitched[spine.track])
                    notes[at] = _with_pitch(note, _MIDDLE_LINES.get(clef, "c"))
                else:
                    rhythms.add(spine.track)
                    notes[at] = _with_pitch(note, _RHYTHM_PITCH) + ("" if re.search(r"[/\\]", note) else "/")
            record.tokens[column] = " ".join(filter(None, notes)) or "."
    for record in piece.records:
        for column, spine, token in record.kern():
            if spine.track in rhythms and token.startswith(("*clef", "*k[", "*stria")):
                record.tokens[column] = "*"
    for token in "*clefX", "*stria1":
        _insert_at_start(piece, dict.fromkeys(rhythms, token))


def _check_duration(note: str, name: str, line: int) -> None:
    for number, whole_notes, dots in DURATION.findall(note):
        if max(len(number), len(whole_notes)) > _LONGEST_NUMBER or len(dots) > _MOST_DOTS or whole_notes[:1] == "0":
            raise InputError(f"{note[:20]} has no duration that could be printed", name, line)


def _grace(note: str, defines_q: bool) -> str:
    """Verovio would print a groupetto (Q) at full size, and a grace note (q) without a duration as a bare head."""
    if "Q" in note and "q" not in note and not defines_q:
        note = note.replace("Q", "qq", 1).replace("Q", "")
    if "q" in note and not DURATION.search(note):
        note = PITCH.sub(r"8\g<0>", note, count=1)
    return note


def _with_pitch(note: str, pitch: str) -> str:
    return DURATION.sub(rf"\g<0>{pitch}", note.replace("R", ""), count=1)


def _pitches(piece: Piece) -> dict[Track, list[int]]:
    steps: defaultdict[Track, list[int]] = defaultdict(list)
    for record in piece.records:
        for _, spine, token in record.kern() if record.is_data else ():
            for note in token.split():
                if (found := step(note)) is not None:
                    steps[spine.track].append(found)
    return dict(steps)


def _clef_for(steps: list[int]) -> str:
    return "G2" if sorted(steps)[len(steps) // 2] >= 0 else "F4"


def add_clefs(piece: Piece) -> None:
    """Start each staff with a clef: one given before its first note, its instrument's, or what suits its range."""
    pitched = _pitches(piece)
    staves = [track for track in piece.tracks if track.kind == "**kern"]
    clefs = {track: _clef_for(pitched[track]) if track in pitched else "G2" for track in staves}
    if len(staves) > 1 and staves[0] not in pitched:
        clefs[staves[0]] = "F4"
    started, undecided = False, set(staves)
    for record in piece.records:
        started |= record.is_data
        for _, spine, token in record.kern():
            if spine.track not in undecided:
                continue
            if token in _INSTRUMENT_CLEFS:
                clefs[spine.track] = _INSTRUMENT_CLEFS[token]
            elif token.startswith("*clef"):
                clefs[spine.track] = token.removeprefix("*clef") if started else ""
                undecided.remove(spine.track)
            elif record.is_data and step(token) is not None:
                undecided.remove(spine.track)
    _insert_at_start(piece, {track: f"*clef{clef}" for track, clef in clefs.items() if clef})


def _insert_at_start(piece: Piece, tokens: dict[Track, str]) -> None:
    """Put interpretations where their tracks start."""
    for at, record in enumerate(piece.records):
        if not tokens:
            return
        named = [
            spine.track if token.startswith("**") else None
            for spine, token in zip(record.spines, record.tokens, strict=False)
        ]
        if tokens.keys() & set(named):
            following = next(it for it in piece.records[at + 1 :] if it.spines)
            added = [tokens.pop(spine.track, "*") if spine.track in named else "*" for spine in following.spines]
            piece.records.insert(at + 1, Record(record.line, added, following.spines))
