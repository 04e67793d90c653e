"""A PCL 4 and 5 monochrome printer that takes bytes in pieces of any size and gives events. It does no I/O."""

import re
from collections.abc import Iterator

from pclprint.errors import OptionError
from pclprint.profiles import Profile, load_profile
from pclprint.virtual.cursor import Cursor
from pclprint.virtual.engine import Engine
from pclprint.virtual.events import Event, FaultCode, LanguageExit, PjlLine
from pclprint.virtual.fonts import Fonts
from pclprint.virtual.journal import Journal
from pclprint.virtual.media import Media
from pclprint.virtual.pjl import Pjl
from pclprint.virtual.raster import KEEP_RASTER_OPEN, Raster
from pclprint.virtual.rules import Rules
from pclprint.virtual.scanner import EXIT, LARGEST_VALUE, MALFORMED, PJL, TEXT, Command, Commands, Scanner
from pclprint.virtual.settings import PanelSettings
from pclprint.virtual.text import Text

_PCL_5_ONLY = ("&lU", "&lZ", "&uD", "*bY", "*rC", "*rF", "*rS", "*rT", "&aP", "*vN", "*vO", "*vT")
_FONT_TRAITS = re.compile(r"[()](s[PHVSBTQ]|[A-Z])")

_WITHOUT_EFFECT = {
    "&aP": (0,),  # print direction: upright
    "&d@": (0,),  # underline off
    "&lG": range(256),  # output bin
    "&lM": range(256),  # kind of paper
    "&lT": (1,),  # job separation
    "*cG": range(LARGEST_VALUE + 1),  # pattern ID, which only the unsupported fills use
    "*vN": (0,),  # transparent source
    "*vO": (0,),  # transparent pattern
    "*vT": (0,),  # solid black
    "Z": (0,),  # display functions off
}
"""Commands, and the values with which they cannot change a dot."""


class Interpreter:
    """The events are the same however the bytes are split.

    `feed` and `finish` work as their results are iterated, so that only one page is in memory. They raise
    `LimitError` for a job of too many pages or absurd complexity. A printer that takes job after job through one
    interpreter passes `endless`, and the limits and the cap on faults then start afresh at every reset.
    """

    def __init__(
        self,
        profile: Profile | str = "pcl5",
        resolution: int | None = 300,
        *,
        panel: PanelSettings | None = None,
        endless: bool = False,
    ) -> None:
        if resolution not in (300, 600, None):
            raise OptionError(f"the virtual printer's resolution must be 300 or 600, not {resolution!r}")
        panel = panel or PanelSettings()
        self._profile = profile = load_profile(profile) if isinstance(profile, str) else profile
        self._endless = endless
        self._scanner = Scanner(pjl=profile.pjl)
        self._journal = Journal()
        self._engine = engine = Engine(self._journal, panel, resolution)
        self._cursor = Cursor(engine)
        self._fonts = Fonts(engine, profile)
        self._text = Text(engine, self._fonts)
        self._raster = Raster(engine, profile)
        self._pjl = Pjl(self._journal, panel)
        engine.before_eject.append(self._fonts.end_page)

        self._commands: Commands = {
            "E": lambda command: self._reset(),
            EXIT: self._exit_language,
            PJL: self._pjl_line,
            MALFORMED: lambda command: engine.report(FaultCode.MALFORMED, command.data.decode()),
        }
        self._commands |= dict.fromkeys(_WITHOUT_EFFECT, self._check_without_effect)
        for part in (Media(engine), self._cursor, self._fonts, self._text, self._raster, Rules(engine, profile)):
            self._commands |= part.commands()
        if profile.pcl_level < 5:
            self._commands |= dict.fromkeys(
                _PCL_5_ONLY, lambda command: engine.report(FaultCode.BEYOND_PROFILE, f"PCL 4 has no {command}")
            )

    def feed(self, data: bytes) -> Iterator[Event]:
        self._scanner.add(data)
        return self._run()

    def finish(self) -> Iterator[Event]:
        """The stream has ended. A page left in the printer comes out, as it would after a time-out."""
        yield from self._run()
        journal = self._journal
        journal.offset = self._scanner.offset
        if self._scanner.cut_off:
            journal.report(FaultCode.UNFINISHED, "the job is cut off in the middle of a command")
        self._scanner.discard()
        self._fonts.abandon_character()
        self._raster.end()
        if self._engine.canvas.marked:
            journal.report(
                FaultCode.UNFINISHED,
                "the job ends without a form feed or a reset, so a printer would hold its last page",
            )
        self._engine.flush()
        self._pjl.end_job()
        self._reset()
        yield from journal.collect()

    def _run(self) -> Iterator[Event]:
        journal, events = self._journal, self._journal.events
        next_tokens, obey_code = self._scanner.next_tokens, self._text.obey
        while found := next_tokens():
            start, tokens = found
            for offset, command in tokens:
                journal.offset = start + offset
                self._obey(command)
                if command.name == TEXT:
                    for journal.offset, code in enumerate(command.data, start):
                        obey_code(code)
                        if events:
                            yield from journal.collect()
            if events:
                yield from journal.collect()

    def _obey(self, command: Command) -> None:
        name = command.name
        if self._raster.open and name not in KEEP_RASTER_OPEN:
            self._raster.end()
        if self._fonts.arriving and name != "(sW":
            self._fonts.abandon_character()
        if name == TEXT:
            return
        if abs(command.value) > LARGEST_VALUE:
            self._journal.report(FaultCode.BAD_VALUE, f"{command} has a value over {LARGEST_VALUE}")
        else:
            self._commands.get(name, self._unknown)(command)

    def _unknown(self, command: Command) -> None:
        if _FONT_TRAITS.fullmatch(command.name):
            self._fonts.select_by_traits(command)
        elif command.name == "%X" and not self._profile.pjl:
            self._journal.report(
                FaultCode.BEYOND_PROFILE,
                f"the {self._profile.name} profile has no PJL, and prints its commands as text",
            )
        else:
            self._journal.report(FaultCode.UNSUPPORTED, f"{command} is not supported")

    def _check_without_effect(self, command: Command) -> None:
        if int(command.value) not in _WITHOUT_EFFECT[command.name]:
            self._unknown(command)

    def _reset(self) -> None:
        self._engine.flush()
        self._engine.reset(self._pjl.current)
        for part in (self._cursor, self._fonts, self._text, self._raster):
            part.reset()
        if self._endless:
            self._journal.renew_limits()

    def _exit_language(self, command: Command) -> None:
        self._engine.flush()
        self._pjl.exit_language()
        self._reset()
        self._journal.events.append(LanguageExit(self._journal.offset))

    def _pjl_line(self, command: Command) -> None:
        line = command.data.decode("latin-1")
        self._pjl.obey(line)
        self._journal.events.append(PjlLine(line, self._journal.offset))
        self._engine.reset(self._pjl.current)
