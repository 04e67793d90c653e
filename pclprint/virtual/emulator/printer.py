"""The emulated printer without its port: an input buffer, the interpreter, and PJL's replies."""

import math
from collections.abc import Callable, Iterator
from pathlib import Path

from pclprint.errors import LimitError
from pclprint.profiles import Profile
from pclprint.virtual import fault_codes
from pclprint.virtual.emulator import pjl
from pclprint.virtual.emulator.engine import PAGES_IN_EARLIER_LIFE, Engine, JobEnd, Side
from pclprint.virtual.emulator.setup import Behaviour, EmulatedJob
from pclprint.virtual.emulator.transcript import UEL, Transcript
from pclprint.virtual.events import Event, Fault, LanguageExit, PjlLine, PrintedPage
from pclprint.virtual.interpreter import Interpreter
from pclprint.virtual.settings import PanelSettings

QUIET_SECONDS = 1.0
"""On a line that never closes, this much quiet ends the folder of a job that has no PJL to end it."""
_BITE = 8192
_MOST_REPLIES = 65536
_NEW_SHEET = b"\x1b&a1G"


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
        self._interpreter = self._new_interpreter()
        self._transcript = Transcript()
        self._unclosed: EmulatedJob | None = None
        """It has had its EOJ, and the next universal exit ends its bytes."""
        self._last_of_connection: EmulatedJob | None = None
        self._events: Iterator[Event] | None = None
        self._finishing = False
        self._reports: set[str] = set()
        self._job: EmulatedJob | None = None
        self._depth = 0
        self._next_job = EmulatedJob("")
        """Holds the faults that come before anything shows that there is a job."""
        self._fed_at = 0.0

    @property
    def idle(self) -> bool:
        return not (self.received or self._events or self.input_ended or self._job or self.engine.busy)

    def new_connection(self) -> None:
        self._reports.clear()
        self.replies.clear()
        if self.idle:
            self._restart_interpreter()

    def lose_everything(self) -> None:
        self._transcript.add(bytes(self.received))
        self.received.clear()
        self._end_stream()
        self.engine.lose_all()
        self.new_connection()

    def switch_off(self) -> None:
        """A job that is still coming keeps the bytes that it has."""
        self._transcript.add(bytes(self.received))
        self._end_stream()
        self.engine.close_folder()

    def run(self, now: float, *, endless_line: bool) -> float:
        """Do a little work. Returns the seconds until there may be more."""
        if self._last_of_connection and not self._job and not self.engine.full and self._interpret(now):
            return 0  # first, so that a job is not finished before the last of its bytes are on record
        if (wait := self.engine.run(now)) == 0 or self.engine.full:
            return wait
        if self._interpret(now):
            return 0
        if self._transcript.ends_with(_NEW_SHEET) and not self.engine.sheet_is_complete:
            self.engine.sheet_is_complete = True
            return 0
        if endless_line and not self._depth and (self._job or self._transcript.holds_a_job()):
            if now < self._fed_at + QUIET_SECONDS:
                return min(wait, self._fed_at + QUIET_SECONDS - now)
            self._end_segment()
            return 0
        return wait if wait > 0 else math.inf

    def _interpret(self, now: float) -> bool:
        if self._events is None:
            if self.received:
                self._transcript.add(bite := bytes(self.received[:_BITE]))
                self._events = self._interpreter.feed(bite)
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
            self._transcript.add(bytes(self.received))
            self.received.clear()
            self._interpreter = self._new_interpreter()
            self._transcript.restart()
        self._events = None
        if self._finishing:
            self._end_stream()
        return True

    def _new_interpreter(self) -> Interpreter:
        chosen = self.behaviour
        panel = PanelSettings(chosen.line_termination, chosen.wrap, chosen.left_margin, chosen.wide_a4)
        return Interpreter(self._profile, chosen.resolution, panel=panel, endless=True)

    def _end_stream(self) -> None:
        self._end_segment()
        rest = self._transcript.take()
        if job := self._last_of_connection:
            job.raw += rest
        self._unclosed = self._last_of_connection = None
        self._restart_interpreter()

    def _end_segment(self, end: int | None = None) -> None:
        """The bytes up to this offset, or all so far, are the open job's, or make a job by themselves, or wait."""
        if self._unclosed and not self._job:
            self._unclosed.raw += self._transcript.take(end)
        elif self._job or self._next_job.faults or self._next_job.problems or self._transcript.holds_a_job(end):
            (self._job or self._begin_job("")).raw += self._transcript.take(end)
            self._end_job()
        self._unclosed = None

    def _restart_interpreter(self) -> None:
        self._interpreter = self._new_interpreter()
        self._transcript.restart()
        self._events, self._finishing, self.input_ended = None, False, False

    def _handle(self, event: Event) -> None:
        match event:
            case PrintedPage():
                self.engine.add(Side(self._job or self._begin_job(""), event))
            case Fault():
                self._job_at_fault().faults.append(event)
                if event.code not in fault_codes(self.behaviour.allow):
                    self._complain(str(event))
            case LanguageExit() if not self._depth:
                self._end_segment(event.offset + len(UEL))
            case PjlLine():
                self._obey(pjl.read_command(event.text), event.offset)

    def _complain(self, problem: str) -> None:
        self._log(f"problem: {problem}")
        self._job_at_fault().problems.append(problem)

    def _job_at_fault(self) -> EmulatedJob:
        return self._job or self._unclosed or self._next_job

    def _obey(self, command: pjl.Command, offset: int) -> None:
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
                    if self._job or self._unclosed:
                        self._end_segment(offset)
                    self._begin_job(command.name)
                self._depth += 1
                self._report("JOB", "START", f'NAME="{command.name}"')
            case "EOJ" if self._job and self._depth:
                self._depth -= 1
                self.engine.add(JobEnd(self._job, command.name, last=not self._depth))
                if not self._depth:
                    self._job.raw += self._transcript.take(offset)
                    self._job, self._unclosed = None, self._job

    def _info(self, subject: str) -> bytes:
        behaviour = self.behaviour
        counter = PAGES_IN_EARLIER_LIFE + self.engine.counted if behaviour.counter else None
        panel = self.engine.panel
        return pjl.info(subject, panel=panel, model=behaviour.model, languages=behaviour.languages, counter=counter)

    def _begin_job(self, name: str) -> EmulatedJob:
        job, self._next_job = self._next_job, EmulatedJob("")
        job.name = name
        self._job = self._last_of_connection = job
        self.jobs.append(job)
        return job

    def _end_job(self) -> None:
        if self._job:
            self._job.cut_short |= bool(self._depth)
            self.engine.add(JobEnd(self._job, None))
        self._job, self._depth = None, 0

    def _report(self, subject: str, *lines: str) -> None:
        if subject in self._reports:
            self._say(pjl.reply(f"USTATUS {subject}", *lines))

    def _say(self, reply: bytes) -> None:
        if not self.behaviour.mute and len(self.replies) < _MOST_REPLIES:
            self.replies += reply
