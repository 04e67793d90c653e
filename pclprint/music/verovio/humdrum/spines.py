"""Checking Humdrum's syntax: that every record has a token for each spine, however the spines come and go.

Verovio aborts on such faults, or prints nothing, and never says where they are.
"""

from functools import cached_property
from itertools import groupby

from pclprint.errors import Code, InputError, LimitError, Problem, Warn
from pclprint.formats.textfile import TextFile
from pclprint.music.verovio.humdrum.columns import spaced, tabbed
from pclprint.music.verovio.humdrum.model import Piece, Record, Spine, Track
from pclprint.music.verovio.source import MOST_NOTES, check_size, cleaned

MOST_LINES = 2 * MOST_NOTES
MOST_TOKENS = 8 * MOST_NOTES

_UNNAMED = ""
_RECORD_KINDS = {"*": "an interpretation", "!": "a comment"}


def read_pieces(file: TextFile, warn: Warn) -> list[Piece]:
    lines = []
    for number, text in enumerate(file.lines(), 1):
        if number > MOST_LINES:
            raise LimitError(f"more than the limit of {MOST_LINES:,} lines", file.name, number)
        if (text := cleaned(text)).strip():
            lines.append((number, text))
    return _Reader(lines, file.name, warn).read()


def read_text(text: str, name: str, warn: Warn) -> Piece:
    """What a filter has made of a piece. Its lines are no longer the file's."""
    return _Reader([(0, line) for line in cleaned(text).splitlines() if line.strip()], name, warn).read()[0]


class _Reader:
    def __init__(self, lines: list[tuple[int, str]], name: str, warn: Warn) -> None:
        self._lines = lines
        self._name = name
        self._warn = warn
        self._line = 0
        self._pieces: list[Piece] = []
        self._spines: tuple[Spine, ...] = ()
        self._loose: list[Record] = []
        """Global comments outside any piece."""
        self._heading_is_spaced = self._warned_of_spaces = False
        self._notes = self._tokens = 0

    def read(self) -> list[Piece]:
        for self._line, text in self._lines:  # noqa: B020 (the loop does not use it to go on)
            if text.lstrip().startswith("!!") or (text.lstrip().startswith("!") and not self._spines):
                comment = text.strip() if text.lstrip().startswith("!!") else f"!{text.strip()}"
                (self._pieces[-1].records if self._spines else self._loose).append(Record(self._line, [comment]))
            elif self._spines:
                self._record(text)
            else:
                self._heading(text)
        if not self._pieces:
            raise InputError("there are no notes to print: no line names the spines, as **kern does", self._name)
        if self._spines:
            self._unterminated()
        self._pieces[-1].records.extend(self._loose)
        return self._pieces

    def _error(self, message: str) -> InputError:
        return InputError(message, self._name, self._line)

    def _heading(self, text: str) -> None:
        tokens = text.split()
        if not all(token.startswith("**") and len(token) > 2 for token in tokens):
            if self._pieces and not text.lstrip().startswith("**"):
                raise self._error("every spine has ended with *- before this line; remove it, or begin it with !!")
            raise self._error("each spine must begin with its kind, such as **kern; a comment begins with !!")
        check_size(self._name, staves=len(tokens), line=self._line)
        self._heading_is_spaced = tokens != tabbed(text)
        if self._heading_is_spaced:
            self._note_spaces()
        if self._pieces:
            self._share_comments()
        self._spines = tuple(Spine(Track(token)) for token in tokens)
        records = [*self._loose, Record(self._line, tokens, self._spines)]
        self._pieces.append(Piece(records, [spine.track for spine in self._spines]))
        self._loose = []

    def _share_comments(self) -> None:
        """Between two pieces, comments close the first until one announces or names the second."""
        opening = ("!!!!SEGMENT", "!!!COM", "!!!OTL", "!!!OMD", "!!!OMV")
        cut = next((at for at, it in enumerate(self._loose) if it.tokens[0].startswith(opening)), len(self._loose))
        self._pieces[-1].records.extend(self._loose[:cut])
        del self._loose[:cut]

    def _record(self, text: str) -> None:
        record = Record(self._line, self._split(text), self._spines)
        kinds = [_RECORD_KINDS.get(token[0], "data") for token in record.tokens]
        for column, (kind, token, spine) in enumerate(zip(kinds, record.tokens, self._spines, strict=True), 1):
            if kind != kinds[0]:
                raise self._error(
                    f"column {column} has {kind} ({token[:20]}) but column 1 has {kinds[0]}; put each on its own line"
                )
            if spine.track.kind == _UNNAMED and not token.startswith("**"):
                raise self._error(f"column {column} was added by *+, so it needs its kind here, such as **kern")
        self._pieces[-1].records.append(record)
        if record.is_interpretation:
            self._spines = self._followed(record.tokens)
        elif record.is_data:
            self._notes += sum(token.count(" ") + 1 for _, _, token in record.kern() if token != ".")
        self._tokens += len(record.tokens)
        check_size(self._name, staves=len(self._spines), notes=self._notes, line=self._line)
        if self._tokens > MOST_TOKENS:
            raise LimitError(f"more than the limit of {MOST_TOKENS:,} tokens", self._name, self._line)

    def _split(self, text: str) -> list[str]:
        tokens, count = tabbed(text), len(self._spines)
        if len(tokens) == count:
            return tokens
        found = f"this line has {_counted(len(tokens), 'token')}, but there {_counted(count, 'spine', verb=True)} here"
        if len(tokens) > count:
            raise self._error(f"{found}; remove a token, or split a spine with *^ first")
        if not any(" " in token for token in tokens):
            cut_off = "; the file seems to be cut off" if self._line == self._lines[-1][0] else ""
            raise self._error(found + (cut_off or "; a spine with nothing new needs a placeholder (. or * or !)"))
        if mended := spaced(text, count, may_have_chords=not self._heading_is_spaced and self._has_chords):
            self._note_spaces()
            return mended
        raise self._error(f"{found}; if spaces separate its columns, it is not clear which do, so use tabs")

    @cached_property
    def _has_chords(self) -> bool:
        """Whether the file has spaces inside tokens, on lines with as many tabs as their neighbours."""
        lines = [text for _, text in self._lines if not text.startswith("!!")]
        return any(
            " " in text and text[0] not in "*!=" and 0 < text.count("\t") >= max(map(str.count, others, "\t\t"))
            for text, *others in zip(lines[1:], lines, lines[2:], strict=False)
        )

    def _note_spaces(self) -> None:
        if not self._warned_of_spaces:
            message = "columns are separated by spaces, which were read as tabs; save the file with tabs"
            self._warn(Problem(Code.SLIP, message, self._name, self._line))
            self._warned_of_spaces = True

    def _followed(self, tokens: list[str]) -> tuple[Spine, ...]:
        """The spines after a record of interpretations."""
        before = list(self._spines)
        exchanged = [column for column, token in enumerate(tokens) if token == "*x"]
        if len(exchanged) not in (0, 2):
            raise self._error(f"*x exchanges exactly two spines, but this line has {len(exchanged)}")
        for column, other in zip(exchanged, reversed(exchanged), strict=True):
            before[column] = self._spines[other]
        after: list[Spine] = []
        for token, group in groupby(zip(tokens, before, strict=True), key=lambda pair: pair[0]):
            spines = [spine for _, spine in group]
            if token == "*v":
                after.append(self._joined(spines))
            else:
                after += [result for spine in spines for result in self._changed(spine, token)]
        return tuple(after)

    def _joined(self, spines: list[Spine]) -> Spine:
        if len(spines) == 1:
            raise self._error("*v joins neighbouring spines, so it needs another *v beside it")
        if len(kinds := sorted({spine.track.kind[:20] for spine in spines})) > 1:
            raise self._error(f"*v cannot join spines of different kinds ({' and '.join(kinds)})")
        return spines[0]

    def _changed(self, spine: Spine, token: str) -> list[Spine]:
        if token == "*-":
            return []
        if token == "*^":
            return [spine, Spine(spine.track, spine)]
        if token == "*+" or (token.startswith("**") and spine.track.kind not in (_UNNAMED, token)):
            track, tracks = Track(_UNNAMED if token == "*+" else token), self._pieces[-1].tracks
            tracks.insert(tracks.index(spine.track) + 1, track)
            check_size(self._name, staves=len(tracks), line=self._line)
            return [spine, Spine(track)] if token == "*+" else [Spine(track)]
        if token.startswith("**"):
            spine.track.kind = token
        return [spine]

    def _unterminated(self) -> None:
        records = self._pieces[-1].records
        last = next(record for record in reversed(records) if record.spines)
        if not last.tokens[0].startswith("=="):
            raise self._error("the file ends before its spines do: it is cut off, or lacks its last line of *-")
        self._warn(Problem(Code.SLIP, "the last line, with *- for each spine, is missing", self._name, self._line))
        records.append(Record(self._line, ["*-"] * len(self._spines), self._spines))


def _counted(count: int, thing: str, *, verb: bool = False) -> str:
    return ("is " if count == 1 else "are ") * verb + f"{count} {thing}{'s' * (count != 1)}"
