"""Passing over HP-GL/2, the plotter language inside PCL 5. It is a fault only if it draws."""

import re

from pclprint.virtual.engine import Engine
from pclprint.virtual.events import FaultCode
from pclprint.virtual.scanner import EXIT, TEXT, Command, Commands

_PIECE = re.compile(rb'"[^"]*"?|[A-Za-z]{1,2}')
_DRAWING = frozenset(b"AA AR AT BR BZ CI EA EP ER EW FP LB PD PE RA RR RT SM WG".split())
_ENDINGS = ("%A", "E", EXIT)


class Hpgl:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self.active = False
        self._reported = False
        self._offset = 0
        self._unfinished = b""
        """The first letter of an instruction, or the quote that opens a comment."""

    def commands(self) -> Commands:
        return {"%B": self._enter}

    def reset(self) -> None:
        self._reported = False

    def _enter(self, command: Command) -> None:
        self.active, self._offset, self._unfinished = True, self._engine.journal.offset, b""

    def take(self, command: Command) -> bool:
        """Whether the command was used up."""
        if command.name in _ENDINGS:
            self.active = False
        elif command.name == TEXT:
            text, self._unfinished = self._unfinished + command.data, b""
            for found in _PIECE.finditer(text):
                piece = found[0]
                if piece.upper() in _DRAWING:
                    self._draws()
                    break
                if found.end() == len(text) and (len(piece) == 1 or piece.count(b'"') == 1):
                    self._unfinished = piece[:1]
        return self.active

    def _draws(self) -> None:
        self._engine.mark(0)
        if not self._reported:
            self._reported = True
            message = "the job draws in HP-GL/2, which is not supported; that drawing is left out"
            self._engine.report(FaultCode.OTHER_LANGUAGE, message, self._offset)
