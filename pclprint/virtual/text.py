"""Printing characters, and the control codes among them."""

from collections.abc import Callable

from pclprint.virtual.engine import Engine
from pclprint.virtual.events import FaultCode
from pclprint.virtual.fonts import Fonts
from pclprint.virtual.scanner import Command, Commands

_SPACE = 32
_TAB_COLUMNS = 8
# Bits of the line termination mode.
_RETURN_FEEDS = 1
_FEED_RETURNS = 2


class Text:
    def __init__(self, engine: Engine, fonts: Fonts) -> None:
        self._engine = engine
        self._fonts = fonts
        self._last_advance: int | None = None
        self._overstrike_at: tuple[int, int] | None = None
        """Where a backspace in a proportional font left the cursor."""
        self._controls: dict[int, Callable[[], None]] = {
            0: _nothing,
            7: _nothing,
            8: self._backspace,
            9: self._tab,
            10: self._line_feed,
            11: _nothing,
            12: self._form_feed,
            13: self._carriage_return,
            14: lambda: fonts.shift(1),
            15: lambda: fonts.shift(0),
        }

    def commands(self) -> Commands:
        return {"&pX": self._transparent}

    def reset(self) -> None:
        self._last_advance = self._overstrike_at = None

    def obey(self, code: int) -> None:
        if code in self._controls:
            self._controls[code]()
        else:
            self._print(code)

    def _transparent(self, command: Command) -> None:
        for code in command.data:
            self._print(code)

    def _print(self, code: int) -> None:
        engine, settings = self._engine, self._engine.settings
        current = self._fonts.current()
        character = current[1].characters.get(code) if current else None
        advance = settings.hmi
        if current and character and current[1].proportional:
            unit = settings.unit
            advance = (character.advance + unit // 2) // unit * unit
        shift = 0
        if self._overstrike_at:
            if self._overstrike_at == (engine.x, engine.y) and self._last_advance is not None:
                # The character is centred on the one before, and the cursor ends where that one left it.
                shift, advance = (self._last_advance - advance) // 2, self._last_advance
            self._overstrike_at = None
        past_margin = engine.x + advance > settings.right_margin or engine.x >= settings.right_margin
        if past_margin and not self._make_room(advance):
            return
        if current and character:
            self._fonts.use(current[0], code)
            bitmap = character.bitmap(engine.resolution, engine.turns)
            canvas = engine.mark(len(bitmap.rows))
            if bitmap.rows:
                canvas.stamps.append((*engine.cursor_dot(shift), bitmap))
        elif code != _SPACE and current:
            engine.report(FaultCode.MISSING_CHARACTER, f"character {code} is not defined in font {current[0]}")
        elif code != _SPACE:
            engine.mark(0)
            engine.report(
                FaultCode.UNSUPPORTED, "text is printed in an internal font, which the virtual printer does not have"
            )
        self._last_advance = advance
        engine.move_x(engine.x + advance, relative=True)

    def _make_room(self, advance: int) -> bool:
        """Deal with a character that reaches the right margin. A cursor placed beyond the margin ignores it."""
        engine, settings = self._engine, self._engine.settings
        edge = settings.right_margin if engine.x <= settings.right_margin else engine.width
        if engine.x + advance <= edge and engine.x < edge:
            return True
        if settings.wrap:
            engine.move_x(settings.left_margin)
            engine.feed(settings.vmi)
            return True
        if engine.x < edge:
            return True
        engine.report(FaultCode.CLIPPED, "a character at the right margin is not printed")
        return False

    def _backspace(self) -> None:
        engine, settings = self._engine, self._engine.settings
        current = self._fonts.current()
        proportional = current is not None and current[1].proportional
        distance = self._last_advance if proportional and self._last_advance is not None else settings.hmi
        edge = settings.left_margin if engine.x >= settings.left_margin else 0
        if engine.x - distance < edge:
            engine.report(FaultCode.CURSOR_CLAMPED, "the cursor is clamped at the left margin by a backspace")
        engine.move_x(max(engine.x - distance, edge))
        self._overstrike_at = (engine.x, engine.y) if proportional else None

    def _tab(self) -> None:
        engine, settings = self._engine, self._engine.settings
        if spacing := _TAB_COLUMNS * settings.hmi:
            stop = settings.left_margin + max((engine.x - settings.left_margin) // spacing + 1, 0) * spacing
            if engine.x <= settings.right_margin < stop:
                engine.report(FaultCode.CURSOR_CLAMPED, "the cursor is clamped at the right margin by a tab")
                stop = settings.right_margin
            engine.move_x(stop)

    def _carriage_return(self) -> None:
        engine = self._engine
        engine.move_x(engine.settings.left_margin)
        if engine.settings.line_termination & _RETURN_FEEDS:
            engine.feed(engine.settings.vmi)

    def _line_feed(self) -> None:
        engine = self._engine
        if engine.settings.line_termination & _FEED_RETURNS:
            engine.move_x(engine.settings.left_margin)
        engine.feed(engine.settings.vmi)

    def _form_feed(self) -> None:
        engine = self._engine
        if engine.settings.line_termination & _FEED_RETURNS:
            engine.move_x(engine.settings.left_margin)
        engine.eject()


def _nothing() -> None:
    """What a printer does, by definition, for NUL, BEL and VT."""
