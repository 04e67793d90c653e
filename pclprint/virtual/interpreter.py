"""A PCL 4 and 5 monochrome printer that takes bytes in pieces of any size and gives events. It does no I/O."""

from collections.abc import Iterable, Iterator
from itertools import repeat

from pclprint.errors import OptionError
from pclprint.profiles import Profile, load_profile
from pclprint.virtual.cursor import Cursor
from pclprint.virtual.engine import Engine
from pclprint.virtual.events import Event, FaultCode, LanguageExit, PjlLine
from pclprint.virtual.fonts.memory import FontMemory
from pclprint.virtual.fonts.selection import Selector
from pclprint.virtual.hpgl import Hpgl
from pclprint.virtual.journal import Journal
from pclprint.virtual.macros import Macros
from pclprint.virtual.media import Media
from pclprint.virtual.patterns import Patterns
from pclprint.virtual.pjl import Pjl
from pclprint.virtual.raster import Raster
from pclprint.virtual.rules import Rules
from pclprint.virtual.scanner import EXIT, FOREIGN, MALFORMED, PJL, TEXT, Command, Commands, Scanner
from pclprint.virtual.settings import PanelSettings
from pclprint.virtual.text import Text

_PCL_5_ONLY = {
    **dict.fromkeys(("&lU", "&lZ", "*bY", "&aP", "*vN", "*vO", "*vT"), (0,)),
    **dict.fromkeys(("*rC", "*cW"), ()),
    "&uD": (300,),
    "*rF": (3,),
}
"""With the values that a PCL 4 printer loses nothing by ignoring."""

_NOT_SUPPORTED = {
    "Y": "prints control codes instead of obeying them",
    "z": "prints a self-test",
    "&aW": "defines the logical page",
    "&cT": "turns the path of text",
    "&nW": "gives a font or a macro a name",
}
"""Commands that would change the paper. Any other that is not obeyed here leaves no mark on a printer either."""
_PAPER_TYPE_BY_NAME = b"d"
_RESOLUTIONS = (300, 600, None)


class Interpreter:
    """The events are the same however the bytes are split.

    `feed` and `finish` work as their results are iterated, so that only one page is in memory. They raise
    `LimitError` for a job of too many pages or absurd complexity. A printer that takes job after job through one
    interpreter passes `endless`, and the limits and the cap on faults then start afresh at every reset.
    With no `resolution`, a job is printed at 600 dpi from where it first asks for that, and otherwise at 300.
    """

    def __init__(
        self,
        profile: Profile | str = "pcl5",
        resolution: int | None = 300,
        *,
        panel: PanelSettings | None = None,
        endless: bool = False,
    ) -> None:
        if resolution not in _RESOLUTIONS:
            raise OptionError(f"the virtual printer's resolution must be 300 or 600, not {resolution!r}")
        self._profile = profile = load_profile(profile) if isinstance(profile, str) else profile
        self._endless = endless
        self._scanner = Scanner(pjl=profile.pjl)
        self._journal = journal = Journal()
        self._pjl = Pjl(journal, panel or PanelSettings())
        self._engine = engine = Engine(journal, self._pjl.current, resolution)
        self._memory = FontMemory(engine, profile)
        selector, patterns = Selector(engine, self._memory), Patterns(engine)
        self._text = Text(engine, self._memory, selector, patterns)
        self._raster = Raster(engine, patterns, profile)
        self._hpgl = Hpgl(engine)
        self._macros = Macros(engine, selector, self._perform, self._close)
        self._parts = (
            selector,
            self._memory,
            Cursor(engine),
            patterns,
            self._text,
            self._raster,
            self._hpgl,
            self._macros,
        )
        engine.before_eject += [self._macros.run_overlay, self._memory.end_page]
        selector.reset()

        self._commands: Commands = {
            "E": lambda command: self._reset(),
            EXIT: self._exit_language,
            PJL: self._pjl_line,
            MALFORMED: lambda command: engine.report(FaultCode.MALFORMED, command.data.decode()),
            FOREIGN: self._other_language,
            "%X": self._exit_without_pjl,
        }
        self._commands |= dict.fromkeys(_NOT_SUPPORTED, self._not_supported)
        media = Media(engine)
        for part in (*self._parts, media, Rules(engine, patterns, profile)):
            self._commands |= part.commands()
        if profile.pcl_level < 5:
            self._commands |= dict.fromkeys(_PCL_5_ONLY, self._beyond_pcl_4)
        self._ending_a_raster = self._commands.keys() - self._raster.commands().keys()
        self._not_in_overlay = media.commands().keys() - {"&lU", "&lZ"}

    def feed(self, data: bytes) -> Iterator[Event]:
        self._scanner.add(data)
        return self._perform(self._scanner.tokens())

    def run(self, chunks: Iterable[bytes]) -> Iterator[Event]:
        """A whole stream, to its end."""
        for chunk in chunks:
            yield from self.feed(chunk)
        yield from self.finish()

    def obey(self, offset: int, command: Command) -> Iterator[Event]:
        """In place of `feed`, for a caller with a scanner of its own, which it passes to `finish`."""
        return self._perform([(offset, command)])

    def finish(self, scanner: Scanner | None = None) -> Iterator[Event]:
        """The stream has ended. A page left in the printer comes out, as it would after a time-out."""
        journal, scanner = self._journal, scanner or self._scanner
        yield from self._perform(scanner.tokens(last=True))
        journal.offset = scanner.offset
        if scanner.cut_off:
            journal.report(FaultCode.UNFINISHED, "the job is cut off in the middle of a command")
        scanner.discard()
        self._macros.abandon()
        self._close()
        if self._engine.canvas.marked:
            held = "the job ends without a form feed or a reset, so a printer would hold its last page"
            journal.report(FaultCode.UNFINISHED, held)
        self._engine.flush()
        self._pjl.end_job()
        self._reset()
        yield from journal.collect()

    def _perform(self, tokens: Iterable[tuple[int, Command]]) -> Iterator[Event]:
        journal, events, handlers, actions = self._journal, self._journal.events, self._commands, self._text.actions
        macros, hpgl, raster, memory, ending = (
            self._macros,
            self._hpgl,
            self._raster,
            self._memory,
            self._ending_a_raster,
        )
        for journal.offset, command in tokens:
            name = command.name
            if (macros.recording and macros.record(command)) or (hpgl.active and hpgl.take(command)):
                continue
            if memory.arriving and name != "(sW":
                memory.abandon_character()
            if name == TEXT:
                raster.end()
                codes = (
                    zip(repeat(journal.offset), command.data)
                    if macros.depth
                    else enumerate(command.data, journal.offset)
                )
                for journal.offset, code in codes:
                    actions[code](code)
                    if events:
                        yield from journal.collect()
            elif name in handlers and not (macros.overlaying and name in self._not_in_overlay):
                if raster.open and name in ending:
                    raster.end()
                if more := handlers[name](command):
                    yield from more
            if events:
                yield from journal.collect()
        yield from journal.collect()

    def _close(self) -> None:
        self._memory.abandon_character()
        self._raster.end()
        self._hpgl.active = False

    def _not_supported(self, command: Command) -> None:
        harmless = {"&cT": not command.value, "&nW": command.data[:1] in (b"", _PAPER_TYPE_BY_NAME)}
        if not harmless.get(command.name):
            self._journal.report(
                FaultCode.UNSUPPORTED, f"{command} {_NOT_SUPPORTED[command.name]}: it is not supported"
            )

    def _beyond_pcl_4(self, command: Command) -> None:
        if command.value not in _PCL_5_ONLY[command.name]:
            self._journal.report(FaultCode.BEYOND_PROFILE, f"PCL 4 has no {command}")

    def _other_language(self, command: Command) -> None:
        message = f"the language {command.data.decode()} is not supported; the job is dropped"
        self._journal.report(FaultCode.OTHER_LANGUAGE, message)

    def _exit_without_pjl(self, command: Command) -> None:
        if not self._profile.pjl:
            message = f"the {self._profile.name} profile has no PJL, and prints its commands as text"
            self._journal.report(FaultCode.BEYOND_PROFILE, message)

    def _reset(self) -> None:
        self._engine.flush()
        self._restart()
        if self._endless:
            self._journal.renew_limits()

    def _restart(self) -> None:
        self._engine.reset(self._pjl.current)
        for part in self._parts:
            part.reset()

    def _exit_language(self, command: Command) -> None:
        self._engine.flush()
        self._pjl.exit_language()
        self._reset()
        self._journal.events.append(LanguageExit(self._journal.offset))

    def _pjl_line(self, command: Command) -> None:
        line, before = command.data.decode("latin-1"), self._pjl.current
        self._pjl.obey(line)
        self._journal.events.append(PjlLine(line, self._journal.offset))
        if self._pjl.current != before:
            self._restart()
