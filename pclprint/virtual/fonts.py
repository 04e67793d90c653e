"""The printer's font memory: downloading, deleting and selecting soft fonts, within a profile's limits."""

from dataclasses import replace
from typing import NamedTuple

from pclprint.profiles import Profile
from pclprint.virtual.engine import Engine
from pclprint.virtual.events import FaultCode
from pclprint.virtual.scanner import Command, Commands
from pclprint.virtual.settings import Settings
from pclprint.virtual.softfont import Download, Font, MalformedError, is_continuation, read_header


class _Arriving(NamedTuple):
    font_id: int
    code: int
    download: Download


class Fonts:
    def __init__(self, engine: Engine, profile: Profile) -> None:
        self._engine = engine
        self._report = engine.report
        self._profile = profile
        self._fonts: dict[int, Font] = {}
        self._memory = 0
        self.arriving: _Arriving | None = None
        """A character that waits for a continuation block."""
        self._used: dict[int, set[int]] = {}
        """The codes printed on this page, by font ID. A printer needs their bitmaps until the page is out."""

    def commands(self) -> Commands:
        return {
            "*cD": self._set_id,
            "*cE": self._set_code,
            ")sW": self._add_font,
            "(sW": self._add_block,
            "*cF": self._control,
            "(X": lambda command: self._select(0, int(command.value)),
            ")X": lambda command: self._select(1, int(command.value)),
            "(@": lambda command: self._select(0, None),
            ")@": lambda command: self._select(1, None),
        }

    def reset(self) -> None:
        self._delete_all(permanent_too=False)

    def end_page(self) -> None:
        self._used.clear()

    def current(self) -> tuple[int, Font] | None:
        """The font in use and its ID, or None for an internal font."""
        settings = self._engine.settings
        font_id = settings.fonts[settings.shift]
        return None if font_id is None or font_id not in self._fonts else (font_id, self._fonts[font_id])

    def use(self, font_id: int, code: int) -> None:
        if font_id not in self._used:
            self._used[font_id] = set()
            if len(self._used) > self._profile.fonts_per_page:
                self._report(
                    FaultCode.BEYOND_PROFILE,
                    f"the page uses more than the printer's {self._profile.fonts_per_page} fonts a page",
                )
        self._used[font_id].add(code)

    def shift(self, shift: int) -> None:
        self._engine.settings.shift = shift
        self.reset_hmi()

    def reset_hmi(self) -> None:
        settings, current = self._engine.settings, self.current()
        pitch = current[1].pitch if current else Settings().hmi
        settings.hmi = (pitch + settings.unit // 2) // settings.unit * settings.unit

    def select_by_traits(self, command: Command) -> None:
        """Internal fonts are not modelled, so neither is the search that weighs them against soft ones."""
        if self._fonts:
            self._report(
                FaultCode.UNSUPPORTED,
                f"{command} selects a font by its traits, which is not supported; select it by ID",
            )
        self._select("()".index(command.name[0]), None)

    def _select(self, shift: int, font_id: int | None) -> None:
        settings = self._engine.settings
        if font_id is not None and font_id not in self._fonts:
            self._report(FaultCode.MISSING_FONT, f"font {font_id} is selected, but the printer does not have it")
            return
        primary, secondary = settings.fonts
        settings.fonts = (primary, font_id) if shift else (font_id, secondary)
        if shift == settings.shift:
            self.reset_hmi()

    def _set_id(self, command: Command) -> None:
        if command.value < 0:
            self._report(FaultCode.BAD_VALUE, f"{command} gives a negative font ID")
        else:
            self._engine.settings.font_id = int(command.value)

    def _set_code(self, command: Command) -> None:
        self._engine.settings.character_code = int(command.value)

    def _add_font(self, command: Command) -> None:
        try:
            self._store(read_header(command.data, self._profile.pcl_level))
        except MalformedError as error:
            self._report(FaultCode.BAD_FONT, f"font {self._engine.settings.font_id} is discarded: {error}")

    def _store(self, font: Font) -> None:
        profile, font_id = self._profile, self._engine.settings.font_id
        if not profile.soft_fonts:
            raise MalformedError(f"the {profile.name} profile has no soft fonts")
        if font.cell_width > profile.cell_width or font.cell_height > profile.cell_height:
            largest = f"{profile.cell_width} x {profile.cell_height}"
            raise MalformedError(f"its cell of {font.cell_width} x {font.cell_height} is over the printer's {largest}")
        self._delete(font_id)
        if len(self._fonts) >= profile.fonts:
            raise MalformedError(f"the printer holds only {profile.fonts} fonts")
        self._check_room(font.memory)
        self._fonts[font_id] = font
        if font.resolution > 300:
            self._engine.need_fine_dots()
        self._memory += font.memory

    def _check_room(self, memory: int) -> None:
        if self._memory + memory > self._profile.font_memory:
            raise MalformedError(f"the printer's {self._profile.font_memory} bytes of font memory are full")

    def _add_block(self, command: Command) -> None:
        font_id, code = self._engine.settings.font_id, self._engine.settings.character_code
        try:
            if not is_continuation(command.data):
                self.abandon_character()
                download = self._start_character(font_id, code, command.data)
            elif self.arriving:
                download, self.arriving = self.arriving.download, None
                download.extend(command.data)
            else:
                raise MalformedError("a continuation block has nothing to continue")
            if download.complete:
                self._fonts[font_id].characters[code] = download.character()
                self._account(self._fonts[font_id], download.memory)
            else:
                self.arriving = _Arriving(font_id, code, download)
        except MalformedError as error:
            self._report(FaultCode.BAD_FONT, f"character {code} of font {font_id} is discarded: {error}")

    def _start_character(self, font_id: int, code: int, data: bytes) -> Download:
        font = self._fonts.get(font_id)
        if font is None:
            raise MalformedError("the printer does not have the font")
        if not font.prints(code):
            raise MalformedError(f"a font of type {font.kind} cannot print that code")
        download = Download(data, font, self._profile.pcl_level)
        self._delete_character(font_id, code)
        self._check_room(download.memory)
        # Turning or reducing a character handles it dot by dot.
        self._engine.journal.spend(
            download.rows + (font.orientation + (font.resolution != self._engine.resolution)) * download.memory
        )
        return download

    def abandon_character(self) -> None:
        if self.arriving:
            font_id, code, _ = self.arriving
            self._report(
                FaultCode.BAD_FONT, f"character {code} of font {font_id} is discarded: its bitmap is cut short"
            )
            self.arriving = None

    def _account(self, font: Font, memory: int) -> None:
        font.memory += memory
        self._memory += memory

    def _control(self, command: Command) -> None:
        font_id, code = self._engine.settings.font_id, self._engine.settings.character_code
        match int(command.value):
            case 0 | 1 as which:
                self._delete_all(permanent_too=which == 0)
            case 2:
                self._delete(font_id)
            case 3:
                self._delete_character(font_id, code)
            case 4 | 5 as which if font_id in self._fonts:
                self._fonts[font_id].permanent = which == 5
            case 4 | 5:
                self._report(
                    FaultCode.MISSING_FONT, f"{command} is for font {font_id}, which the printer does not have"
                )
            case 6:
                self._copy_current()
            case _:
                self._report(FaultCode.BAD_VALUE, f"{command} has a value that is not supported")

    def _copy_current(self) -> None:
        font_id, current = self._engine.settings.font_id, self.current()
        try:
            if current is None:
                raise MalformedError("it is a copy of an internal font")
            if current[0] != font_id:
                self._engine.journal.spend(len(current[1].characters))
                self._store(replace(current[1], characters=dict(current[1].characters), permanent=False))
        except MalformedError as error:
            self._report(FaultCode.BAD_FONT, f"font {font_id} is discarded: {error}")

    def _delete_all(self, *, permanent_too: bool) -> None:
        self._engine.journal.spend(len(self._fonts))
        for font_id in [font_id for font_id, font in self._fonts.items() if permanent_too or not font.permanent]:
            self._delete(font_id)

    def _delete(self, font_id: int) -> None:
        if font := self._fonts.pop(font_id, None):
            self._memory -= font.memory
            if self._used.pop(font_id, None):
                self._report(
                    FaultCode.FONT_IN_USE, f"font {font_id} is deleted or replaced while the unfinished page uses it"
                )
            for shift, selected in enumerate(self._engine.settings.fonts):
                if selected == font_id:
                    self._select(shift, None)

    def _delete_character(self, font_id: int, code: int) -> None:
        font = self._fonts.get(font_id)
        if font and (character := font.characters.pop(code, None)):
            self._account(font, -character.memory)
            if code in self._used.get(font_id, ()):
                self._report(
                    FaultCode.FONT_IN_USE,
                    f"character {code} of font {font_id} is deleted or replaced while the page uses it",
                )
