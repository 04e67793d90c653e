"""Macros: stored commands, run on request or, as an overlay, on every page."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace

from pclprint.errors import LimitError
from pclprint.virtual.engine import Engine
from pclprint.virtual.events import Event, FaultCode
from pclprint.virtual.fonts.selection import Selector
from pclprint.virtual.scanner import EXIT, TEXT, Command, Commands

DEEPEST_MACRO = 3
"""A printer runs a macro that runs a macro that runs a macro, and no more."""
MOST_MACRO_BYTES = 16 * 1024 * 1024
"""Of all macros together. A command counts `_COMMAND_BYTES` and its data."""
_COMMAND_BYTES = 32
_COMMAND_WORK = 20

_START, _STOP, _EXECUTE, _CALL, _OVERLAY, _NO_OVERLAY, _DELETE_ALL, _DELETE_TEMPORARY, _DELETE = range(9)
_TEMPORARY, _PERMANENT = 9, 10

Perform = Callable[[Iterable[tuple[int, Command]]], Iterator[Event]]


@dataclass
class _Macro:
    commands: list[Command] = field(default_factory=list)
    size: int = 0
    work: int = 0
    permanent: bool = False


class Macros:
    def __init__(self, engine: Engine, selector: Selector, perform: Perform, finish: Callable[[], None]) -> None:
        """`perform` obeys commands, and `finish` closes what they left open."""
        self._engine = engine
        self._selector = selector
        self._perform, self._finish = perform, finish
        self._macros: dict[int, _Macro] = {}
        self._bytes = 0
        self.recording: _Macro | None = None
        self.depth = 0
        self.overlaying = False

    def commands(self) -> Commands:
        return {"&fY": self._set_id, "&fX": self._control}

    def reset(self) -> None:
        self._delete_all(permanent_too=False)

    def record(self, command: Command) -> bool:
        """Whether the command was used up. A reset breaks the definition off, and is obeyed."""
        macro = self.recording
        if macro is None or command.name in ("E", EXIT):
            self.abandon()
            return False
        if command.name == "&fX" and int(command.value) == _STOP:
            self.recording = None
            return True
        joins = command.name == TEXT and bool(macro.commands) and macro.commands[-1].name == TEXT
        size = len(command.data) + _COMMAND_BYTES * (not joins)
        macro.size += size
        macro.work += _COMMAND_WORK * ((not joins) + len(command.data) * (command.name == TEXT)) + size
        self._bytes += size
        if self._bytes > MOST_MACRO_BYTES:
            raise LimitError(f"the macros of the PCL job take more than {MOST_MACRO_BYTES >> 20} MB")
        macro.commands.append(command)
        return True

    def abandon(self) -> None:
        if self.recording and self.recording.commands:
            self._engine.report(FaultCode.UNFINISHED, "a macro's definition is never ended, so none of it prints")
        self.recording = None

    def _set_id(self, command: Command) -> None:
        if command.value >= 0:
            self._engine.settings.macro_id = int(command.value)

    def _control(self, command: Command) -> Iterator[Event] | None:
        engine, action, number = self._engine, int(command.value), self._engine.settings.macro_id
        if action in (_EXECUTE, _CALL):
            return self._run(number, restoring=action == _CALL)
        if self.depth:
            return None
        if action == _START:
            self._bytes -= self._macros.get(number, _Macro()).size
            self.recording = self._macros[number] = _Macro()
        elif action in (_OVERLAY, _NO_OVERLAY):
            engine.overlay = number if action == _OVERLAY else None
        elif action in (_DELETE_ALL, _DELETE_TEMPORARY):
            self._delete_all(permanent_too=action == _DELETE_ALL)
        elif action == _DELETE:
            self._delete(number)
        elif action in (_TEMPORARY, _PERMANENT) and number in self._macros:
            self._macros[number].permanent = action == _PERMANENT
        return None

    def _run(self, number: int, *, restoring: bool) -> Iterator[Event]:
        engine = self._engine
        if (macro := self._macros.get(number)) is None:
            engine.report(FaultCode.MISSING_MACRO, f"macro {number} is used, but the printer does not have it")
            return
        if self.depth >= DEEPEST_MACRO:
            raise LimitError(f"the macros of the PCL job are nested more than {DEEPEST_MACRO} deep")
        engine.journal.spend(macro.work + _COMMAND_WORK)
        before, offset = replace(engine.settings) if restoring else None, engine.journal.offset
        self.depth += 1
        try:
            yield from self._perform((offset, command) for command in macro.commands)
        finally:
            self.depth -= 1
        if before:
            self._finish()
            engine.restore(before)
            self._selector.drop_deleted()

    def run_overlay(self) -> None:
        """It starts from the settings of a new job, and leaves no trace in the page's own."""
        engine = self._engine
        if engine.overlay is None or self.overlaying:
            return
        before, cursor, clamped, depth = engine.settings, engine.cursor_on_paper(), dict(engine.clamped), self.depth
        engine.default_settings()
        self._selector.reset()
        self.overlaying, self.depth = True, 0
        try:
            events = list(self._run(engine.overlay, restoring=False))
            self._finish()
        finally:
            self.overlaying, self.depth = False, depth
        engine.journal.events.extendleft(reversed(events))
        engine.restore(before)
        engine.place(*cursor)
        engine.clamped = clamped
        self._selector.drop_deleted()

    def _delete_all(self, *, permanent_too: bool) -> None:
        self._engine.journal.spend(len(self._macros))
        for number in [number for number, it in self._macros.items() if permanent_too or not it.permanent]:
            self._delete(number)

    def _delete(self, number: int) -> None:
        if macro := self._macros.pop(number, None):
            self._bytes -= macro.size
            if self._engine.overlay == number:
                self._engine.overlay = None
