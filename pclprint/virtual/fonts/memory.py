"""The printer's font memory: downloading and deleting soft fonts, within a profile's limits."""

from collections.abc import Callable
from copy import copy
from typing import NamedTuple

from pclprint.profiles import Profile
from pclprint.virtual.engine import Engine
from pclprint.virtual.events import FaultCode
from pclprint.virtual.fonts.model import Font
from pclprint.virtual.fonts.soft import Download, MalformedError, SoftFont, is_continuation, read_header
from pclprint.virtual.scanner import LARGEST_VALUE, Command, Commands


class _Arriving(NamedTuple):
    font_id: int
    code: int
    download: Download


class FontMemory:
    def __init__(self, engine: Engine, profile: Profile) -> None:
        self._engine = engine
        self._report = engine.report
        self._profile = profile
        self.fonts: dict[int, Font] = {}
        """By ID. Besides soft fonts, there are the resident ones that a job has given an ID."""
        self._permanent: set[int] = set()
        self._bytes = 0
        self.arriving: _Arriving | None = None
        """A character that waits for a continuation block."""
        self.used: dict[int, set[int]] = {}
        """The codes printed on this page, by font ID. A printer needs their bitmaps until the page is out."""
        self._discarded: set[int] = set()
        self.on_change: Callable[[], None] = lambda: None

    def commands(self) -> Commands:
        return {
            "*cD": self._set_id,
            "*cE": self._set_code,
            ")sW": self._add_font,
            "(sW": self._add_block,
            "*cF": self._control,
        }

    def reset(self) -> None:
        self._discarded.clear()
        self._delete_all(permanent_too=False)

    def end_page(self) -> None:
        self.used.clear()

    def use(self, font_id: int, code: int) -> None:
        if font_id not in self.used:
            self.used[font_id] = set()
            if len(self.used) > (most := self._profile.fonts_per_page):
                self._report(FaultCode.BEYOND_PROFILE, f"the page uses more than the printer's {most} fonts a page")
        self.used[font_id].add(code)

    def _set_id(self, command: Command) -> None:
        if command.value < 0:
            self._report(FaultCode.BAD_VALUE, f"{command} gives a negative font ID")
        else:
            self._engine.settings.font_id = int(command.value)

    def _set_code(self, command: Command) -> None:
        self._engine.settings.character_code = int(command.value)

    def _add_font(self, command: Command) -> None:
        self._keep(lambda: read_header(command.data, self._profile.pcl_level))

    def _keep(self, make: Callable[[], Font]) -> None:
        font_id = self._engine.settings.font_id
        try:
            self._store(font_id, make())
            self._discarded.discard(font_id)
        except MalformedError as error:
            self._report(error.code, f"font {font_id} is discarded: {error}")
            self._discarded.add(font_id)

    def _store(self, font_id: int, font: Font) -> None:
        profile = self._profile
        if isinstance(font, SoftFont):
            width, height = font.header.cell_width, font.header.cell_height
            scale = font.resolution // 300
            _within(profile.soft_fonts, f"the {profile.name} profile has no soft fonts")
            _within(font.resolution in profile.resolutions, f"the {profile.name} profile has no {font.resolution} dpi")
            _within(
                width <= profile.cell_width * scale and height <= profile.cell_height * scale,
                f"its cell of {width} x {height} is over the printer's {profile.cell_width} x {profile.cell_height}",
            )
        self._delete(font_id)
        _within(len(self.fonts) < profile.fonts, f"the printer holds only {profile.fonts} fonts")
        if isinstance(font, SoftFont):
            self._check_room(font.memory)
            self._bytes += font.memory
            font.number = font_id
            if font.resolution > 300:
                self._engine.need_fine_dots()
        self.fonts[font_id] = font
        self.on_change()

    def _check_room(self, memory: int) -> None:
        most = self._profile.font_memory
        _within(self._bytes + memory <= most, f"the printer's {most} bytes of font memory are full")

    def _add_block(self, command: Command) -> None:
        font_id, code = self._engine.settings.font_id, self._engine.settings.character_code
        font = self.fonts.get(font_id)
        if font is None and font_id in self._discarded:
            return
        try:
            if not isinstance(font, SoftFont):
                raise MalformedError("the printer does not have the font", FaultCode.MISSING_FONT)
            if len(command.data) > LARGEST_VALUE:
                raise MalformedError(f"its block is over {LARGEST_VALUE} bytes")
            if not is_continuation(command.data):
                self.abandon_character()
                download = self._start_character(font, font_id, code, command.data)
            elif self.arriving:
                download, self.arriving = self.arriving.download, None
                download.extend(command.data)
            else:
                raise MalformedError("a continuation block has nothing to continue")
            if download.complete:
                font.add(code, download.character(code))
                self._account(font, download.memory)
            else:
                self.arriving = _Arriving(font_id, code, download)
        except MalformedError as error:
            self._report(error.code, f"character {code} of font {font_id} is discarded: {error}")

    def _start_character(self, font: SoftFont, font_id: int, code: int, data: bytes) -> Download:
        if not font.prints(code):
            raise MalformedError(f"a font of type {font.header.kind} cannot print that code")
        download = Download(data, font, self._profile.pcl_level)
        self._delete_character(font_id, code)
        self._check_room(download.memory)
        # Turning or scaling it may handle it byte by byte.
        self._engine.journal.spend(download.rows + download.memory // 4)
        return download

    def abandon_character(self) -> None:
        if self.arriving:
            (font_id, code, _), self.arriving = self.arriving, None
            self._report(
                FaultCode.BAD_FONT, f"character {code} of font {font_id} is discarded: its bitmap is cut short"
            )

    def _account(self, font: SoftFont, memory: int) -> None:
        font.memory += memory
        self._bytes += memory

    def _control(self, command: Command) -> None:
        font_id, code = self._engine.settings.font_id, self._engine.settings.character_code
        match int(command.value):
            case 0 | 1 as which:
                self._delete_all(permanent_too=which == 0)
            case 2:
                self._delete(font_id)
            case 3:
                self._delete_character(font_id, code)
            case 4:
                self._permanent.discard(font_id)
            case 5 if font_id in self.fonts:
                self._permanent.add(font_id)
            case 6:
                self._copy_current()

    def _copy_current(self) -> None:
        settings = self._engine.settings
        current = settings.fonts[settings.shift].font
        if current.number != settings.font_id:
            self._engine.journal.spend(len(current.characters))
            font = copy(current)
            font.characters = dict(current.characters)
            self._keep(lambda: font)

    def _delete_all(self, *, permanent_too: bool) -> None:
        self._engine.journal.spend(len(self.fonts))
        for font_id in [it for it in self.fonts if permanent_too or it not in self._permanent]:
            self._delete(font_id)

    def _delete(self, font_id: int) -> None:
        if font := self.fonts.pop(font_id, None):
            self._bytes -= font.memory if isinstance(font, SoftFont) else 0
            self._permanent.discard(font_id)
            if self.used.pop(font_id, None):
                message = f"font {font_id} is deleted or replaced while the unfinished page uses it"
                self._report(FaultCode.FONT_IN_USE, message)
            self.on_change()

    def _delete_character(self, font_id: int, code: int) -> None:
        font = self.fonts.get(font_id)
        if isinstance(font, SoftFont) and (character := font.characters.pop(code, None)):
            self._account(font, -character.memory)
            if code in self.used.get(font_id, ()):
                message = f"character {code} of font {font_id} is deleted or replaced while the page uses it"
                self._report(FaultCode.FONT_IN_USE, message)


def _within(condition: bool, fault: str) -> None:
    if not condition:
        raise MalformedError(fault, FaultCode.BEYOND_PROFILE)
