"""Printing characters, the control codes among them, and underlining."""

from collections.abc import Callable

from pclprint.virtual.engine import Engine
from pclprint.virtual.events import FaultCode
from pclprint.virtual.fonts.memory import FontMemory
from pclprint.virtual.fonts.model import Character, Font
from pclprint.virtual.fonts.selection import Selector
from pclprint.virtual.paper import DOT, nearest_dot
from pclprint.virtual.patterns import WHITE, Patterns
from pclprint.virtual.scanner import Command, Commands
from pclprint.virtual.settings import Settings

_SPACE = 32
_LAST_ASCII = 127
_TAB_COLUMNS = 8
# Bits of the line termination mode.
_RETURN_FEEDS = 1
_FEED_RETURNS = 2

_FIXED, _FLOATING = 0, 3
_UNDERLINES = {0: _FIXED, 1: _FIXED, 2: _FIXED, 3: _FLOATING, 4: _FLOATING}
_UNDERLINE_DEPTH = 5 * DOT
_UNDERLINE_THICKNESS = 3 * DOT
_ONE_BYTE_A_CHARACTER = (0, 1)


class Text:
    def __init__(self, engine: Engine, memory: FontMemory, selector: Selector, patterns: Patterns) -> None:
        self._engine = engine
        self._memory = memory
        self._patterns = patterns
        self._last_advance = Settings().hmi
        self._overstrike_at: tuple[int, int] | None = None
        """Where a backspace in a proportional font left the cursor."""
        engine.draw_underline = self._underline
        controls: dict[int, Callable[[int], None]] = {
            0: _nothing,
            7: _nothing,
            8: self._backspace,
            9: self._tab,
            10: self._line_feed,
            11: _nothing,
            12: self._form_feed,
            13: self._carriage_return,
            14: lambda code: selector.shift(1),
            15: lambda code: selector.shift(0),
        }
        self.actions = [controls.get(code, self._print) for code in range(256)]
        """What each byte of text does, given that byte."""

    def commands(self) -> Commands:
        return {"&pX": self._transparent, "&dD": self._set_underline, "&d@": self._set_underline, "&tP": self._parsing}

    def reset(self) -> None:
        self._last_advance, self._overstrike_at = Settings().hmi, None

    def _transparent(self, command: Command) -> None:
        for code in command.data:
            self._print(code, transparent=True)

    def _set_underline(self, command: Command) -> None:
        self._engine.settings.underline = _UNDERLINES.get(int(command.value), _FIXED) if command.name == "&dD" else None

    def _parsing(self, command: Command) -> None:
        self._engine.settings.wide_codes = int(command.value) not in _ONE_BYTE_A_CHARACTER

    def _print(self, code: int, transparent: bool = False) -> None:
        engine = self._engine
        settings = engine.settings
        _, font, fault = settings.fonts[settings.shift]
        character = font.characters.get(code) or font.find(code)
        if code > _LAST_ASCII and settings.wide_codes:
            engine.report(FaultCode.UNSUPPORTED, "text of several bytes to a character is not supported")
        if character is None:
            self._lack(font, code)
            if font.ignores(code) and not transparent:
                return
        advance = settings.hmi
        if character and font.proportional:
            advance = font.rounded(character.advance, settings.unit)
        shift = 0
        if self._overstrike_at:
            if self._overstrike_at == (engine.x, engine.y):
                # The character is centred on the one before, and the cursor ends where that one left it.
                shift, advance = (self._last_advance - advance) // 2, self._last_advance
            self._overstrike_at = None
        margin = settings.right_margin
        if (engine.x + advance > margin or engine.x >= margin) and not self._make_room(advance, character):
            return
        if character:
            if fault:
                engine.report(*fault)
            self._draw(font, code, character, shift, advance)
        else:
            engine.transcript.end_word()
        self._last_advance = advance
        engine.advance(margin - engine.x if engine.x <= margin < engine.x + advance else advance)

    def _lack(self, font: Font, code: int) -> None:
        """A printer leaves a gap. A stray control code is no loss."""
        if code > _SPACE and not font.is_blank(code):
            where = f"symbol set {font.traits.symbol_set}" if font.number is None else f"font {font.number}"
            self._engine.report(FaultCode.MISSING_CHARACTER, f"character {code} is not defined in {where}")

    def _draw(self, font: Font, code: int, character: Character, shift: int, advance: int) -> None:
        engine = self._engine
        settings = engine.settings
        if font.number is None:
            asked = settings.fonts[settings.shift].traits.symbol_set
            if code > _LAST_ASCII and asked != font.traits.symbol_set:
                engine.report(FaultCode.MISSING_FONT, f"no font has the symbol set {asked}")
        elif code not in self._memory.used.get(font.number, ()):
            self._memory.use(font.number, code)
        key = engine.resolution, engine.turns
        bitmap = character.bitmaps.get(key) or character.bitmap(*key)
        canvas = engine.mark(len(bitmap.rows))
        if not bitmap.rows:
            return
        x, y = engine.cursor_dot(shift)
        if settings.ink.is_black:
            canvas.stamps.append((x, y, bitmap))
        elif brush := self._patterns.brush():
            # White is opaque for characters only if the job says so. A stand-in's box is not the printer's, and must
            # not wipe out its neighbours.
            boxed = brush.opaque_source and font.number is not None
            opaque = settings.ink.opaque_pattern if settings.ink.kind == WHITE else brush.opaque_pattern
            engine.paint(x, y, bitmap, brush._replace(opaque_source=boxed, opaque_pattern=opaque))
        if character.text:
            engine.transcribe(character.text, advance, font.size)

    def _make_room(self, advance: int, character: Character | None) -> bool:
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
        if character:
            engine.report(FaultCode.CLIPPED, "a character at the right margin is not printed")
        return False

    def _underline(self, start: int, end: int) -> None:
        engine, settings = self._engine, self._engine.settings
        floating = settings.underline == _FLOATING
        depth, dot = settings.fonts[settings.shift].font.underline if floating else _UNDERLINE_DEPTH, engine.dot
        y = engine.top + engine.y + depth - _UNDERLINE_THICKNESS // 2 + 1
        (left, top), (right, _) = (nearest_dot(engine.left + x, y, dot, engine.turns) for x in (start, end))
        if left < right:
            engine.fill((left, top, right - left, _UNDERLINE_THICKNESS // dot), self._patterns.brush())

    def _backspace(self, code: int) -> None:
        engine, settings = self._engine, self._engine.settings
        proportional = settings.fonts[settings.shift].font.proportional
        distance = self._last_advance if proportional else settings.hmi
        edge = settings.left_margin if engine.x >= settings.left_margin else 0
        engine.move_x(max(engine.x - distance, edge), relative=True)
        self._overstrike_at = (engine.x, engine.y) if proportional else None

    def _tab(self, code: int) -> None:
        engine, settings = self._engine, self._engine.settings
        if spacing := _TAB_COLUMNS * settings.hmi:
            stop = settings.left_margin + max((engine.x - settings.left_margin) // spacing + 1, 0) * spacing
            edge = settings.right_margin if engine.x <= settings.right_margin else engine.width
            engine.move_x(min(stop, edge))

    def _carriage_return(self, code: int) -> None:
        engine = self._engine
        engine.move_x(engine.settings.left_margin)
        if engine.settings.line_termination & _RETURN_FEEDS:
            engine.feed(engine.settings.vmi)

    def _line_feed(self, code: int) -> None:
        engine = self._engine
        if engine.settings.line_termination & _FEED_RETURNS:
            engine.move_x(engine.settings.left_margin)
        engine.feed(engine.settings.vmi)

    def _form_feed(self, code: int) -> None:
        engine = self._engine
        if engine.settings.line_termination & _FEED_RETURNS:
            engine.move_x(engine.settings.left_margin)
        engine.eject()


def _nothing(code: int) -> None:
    """What a printer does, by definition, for NUL, BEL and VT."""
