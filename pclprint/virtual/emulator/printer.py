"""The emulated printer without its port: an input buffer, the interpreter, and PJL's replies."""

import math
from collections.abc import Callable, Iterator
from pathlib import Path

from pclprint.errors import LimitError
from pclprint.profiles import Profile
from pclprint.virtual.emulator import pjl
from pclprint.virtual.emulator.engine import PAGES_IN_EARLIER_LIFE, Engine, JobEnd, Side
from pclprint.virtual.emulator.setup import Behaviour, EmulatedJob
from pclprint.virtual.events import Event, Fault, LanguageExit, PjlLine, PrintedPage
from pclprint.virtual.interpreter import Interpreter

QUIET_SECONDS = 1.0
"""On a line that never closes, this much quiet ends the folder of a job that has no PJL to end it."""
_BITE = 8192
_MOST_REPLIES = 65536


class Printer:
    """Like hardware, it reads ahead of the paper: a question is answered while earlier pages are still to come out."""

    def __init__(self, out: Path, profile: Profile, behaviour: Behaviour, log: Callable[[str], None]) -> None:
        self._profile, self._log = profile, log
        self.behaviour = behaviour
        self.engine = Engine(out, behaviour, self._report, log)
        self.jobs: list[EmulatedJob] = []
        self.received = bytearray()
        self.replies = bytearray()
        self.input_ended = False
        """The connection is over, and some of what it brought is still to be interpreted."""
        self._interpreter = Interpreter(profile, endless=True)
        self._events: Iterator[Event] | None = None
        self._finishing = False
        self._reports: set[str] = set()
        self._job: EmulatedJob | None = None
        self._depth = 0
        self._early_problems: list[str] = []
        self._fed_at = 0.0

    @property
    def idle(self) -> bool:
        return not (self.received or self._events or self.input_ended or self._job or self.engine.busy)

    def new_connection(self) -> None:
        self._reports.clear()
        self.replies.clear()

    def lose_everything(self) -> None:
        self.received.clear()
        self._restart_interpreter()
        self._end_job()
        self.engine.lose_all()
        self.new_connection()

    def run(self, now: float, *, endless_line: bool) -> float:
        """Do a little work. Returns the seconds until there may be more."""
        if (wait := self.engine.run(now)) == 0 or self.engine.full:
            return wait
        if self._interpret(now):
            return 0
        if endless_line and self._job and not self._depth:
            if now < self._fed_at + QUIET_SECONDS:
                return min(wait, self._fed_at + QUIET_SECONDS - now)
            self._end_job()
            return 0
        return wait if wait > 0 else math.inf

    def _interpret(self, now: float) -> bool:
        if self._events is None:
            if self.received:
                self._events = self._interpreter.feed(bytes(self.received[:_BITE]))
                del self.received[:_BITE]
                self._fed_at = now
            elif self.input_ended:
                self._events, self._finishing = self._interpreter.finish(), True
            else:
                return False
        try:
            for event in self._events:
                self._handle(event)
                if isinstance(event, PrintedPage):
                    return True
        except LimitError as error:
            self._complain(str(error))
            self.received.clear()
            self._interpreter = Interpreter(self._profile, endless=True)
        self._events = None
        if self._finishing:
            self._restart_interpreter()
            self._end_job()
        return True

    def _restart_interpreter(self) -> None:
        self._interpreter = Interpreter(self._profile, endless=True)
        self._events, self._finishing, self.input_ended = None, False, False

    def _handle(self, event: Event) -> None:
        match event:
            case PrintedPage():
                self.engine.add(Side(self._job or self._begin_job(""), event))
            case Fault():
                self._complain(str(event))
            case LanguageExit() if not self._depth:
                self._end_job()
            case PjlLine():
                self._obey(pjl.read_command(event.text))

    def _complain(self, problem: str) -> None:
        self._log(f"problem: {problem}")
        (self._job.problems if self._job else self._early_problems).append(problem)

    def _obey(self, command: pjl.Command) -> None:
        match command.verb:
            case "ECHO":
                self._say(pjl.reply(f"ECHO {command.rest}"))
            case "INFO":
                self._say(self._info(command.rest))
            case "INQUIRE" | "DINQUIRE":
                self._say(pjl.reply(f"{command.verb} {command.rest}", '"?"'))
            case "USTATUS":
                subject, wanted = command.switch
                (self._reports.add if wanted else self._reports.discard)(subject)
            case "USTATUSOFF":
                self._reports.clear()
            case "JOB":
                if not self._depth:
                    self._end_job()
                    self._begin_job(command.name)
                self._depth += 1
                self._report("JOB", "START", f'NAME="{command.name}"')
            case "EOJ" if self._job and self._depth:
                self._depth -= 1
                self.engine.add(JobEnd(self._job, command.name, last=not self._depth))
                self._job = self._job if self._depth else None

    def _info(self, subject: str) -> bytes:
        behaviour = self.behaviour
        counter = PAGES_IN_EARLIER_LIFE + self.engine.printed if behaviour.counter else None
        panel = self.engine.panel
        return pjl.info(subject, panel=panel, model=behaviour.model, languages=behaviour.languages, counter=counter)

    def _begin_job(self, name: str) -> EmulatedJob:
        self._job = EmulatedJob(name, problems=self._early_problems)
        self._early_problems = []
        self.jobs.append(self._job)
        return self._job

    def _end_job(self) -> None:
        if self._job:
            self._job.cut_short |= bool(self._depth)
            self.engine.add(JobEnd(self._job, None))
        self._job, self._depth, self._early_problems = None, 0, []

    def _report(self, subject: str, *lines: str) -> None:
        if subject in self._reports:
            self._say(pjl.reply(f"USTATUS {subject}", *lines))

    def _say(self, reply: bytes) -> None:
        if not self.behaviour.mute and len(self.replies) < _MOST_REPLIES:
            self.replies += reply
