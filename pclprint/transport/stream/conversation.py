"""Our side of PJL: what to ask a printer, and what its replies add up to. No I/O."""

import os
from collections.abc import Sequence

from pclprint.pcl.pjl import NAME_LENGTH, UEL, clean_name, job_footer, job_header
from pclprint.transport.conditions import IDLE, SPOILT_PAGE, STOPPED, UNKNOWN, Meaning, meaning
from pclprint.transport.outcome import Status
from pclprint.transport.stream.replies import Reply, ReplyReader, unquoted

_REPORTS = ("USTATUS JOB=ON", "USTATUS PAGE=ON", "USTATUS DEVICE=ON")


def _commands(*commands: str) -> bytes:
    return UEL + b"@PJL\r\n" + "".join(f"@PJL {command}\r\n" for command in commands).encode("ascii")


STATUS_QUERY = _commands("INFO STATUS") + UEL
END_ANY_JOB = _commands("EOJ") + UEL


class Conversation:
    def __init__(self) -> None:
        self._reader = ReplyReader()
        self._token = os.urandom(4).hex().upper()
        self._name = ""
        self._step = 1
        self._began_idle = False
        self.answers = False
        """Our echo has come back. What came before it was meant for someone else."""
        self.greeted = False
        """Every question of the greeting has been answered, or passed over."""
        self.has_read_all = False
        """The echo that follows the PCL has come back."""
        self.model = ""
        self.languages: tuple[str, ...] = ()
        self.counter: int | None = None
        self.code: int | None = None
        self.meaning = Meaning(UNKNOWN)
        self.warnings: list[str] = []
        self.news = 0
        """Goes up with every reply that shows the printer getting on."""
        self.pages_written: int | None = 0
        """Set by the sender: no later page can be ours. None where pages cannot be counted."""
        self.footer_written = False
        self.reports_jobs = False
        self.reported = 0
        """The printer's count of this job's pages."""
        self.ended = False
        self.pages_at_end: int | None = None
        self.aborted = False

    def greeting(self, *, for_job: bool) -> bytes:
        """The state is asked before the counter: if the printer is idle then, no page is on its way out."""
        questions = ("INFO STATUS", "INFO PAGECOUNT", "INFO ID", "INFO CONFIG", *(_REPORTS if for_job else ()))
        asked = _commands(f"ECHO PCLPRINT {self._token}", *questions, f"ECHO PCLPRINT {self._token} DONE")
        return asked if for_job else asked + UEL

    def header(self, name: str, settings: Sequence[str] = (), *, duplex: bool) -> bytes:
        self._name = clean_name(name)
        self._step = 2 if duplex else 1
        if self.answers and not self._began_idle:
            # An earlier job of the same name may be about to end, and must not be taken for this one.
            # Some printers echo the name that JOB gave and others that of EOJ, so both have the token.
            self._name = f"{self._name[: NAME_LENGTH - 9]} {self._token}"
        return job_header(self._name, *_REPORTS, settings=settings)

    def footer(self) -> bytes:
        """The echo comes before EOJ: a printer that closes at the end of a job must find nothing left unread."""
        return job_footer(self._name, f"ECHO PCLPRINT {self._token} READ")

    @property
    def stopped(self) -> bool:
        return self.meaning.state == STOPPED

    def status(self) -> Status:
        conditions = (self.meaning.condition,) if self.meaning.condition else ()
        state, detail = self.meaning.state, self.meaning.detail
        return Status(
            self.answers, self.model, state, conditions, self.code, self.languages, self.counter, None, detail
        )

    def feed(self, data: bytes) -> None:
        for reply in self._reader.feed(data):
            if reply.command == "ECHO" and self._token in reply.subject:
                self.answers = True
                self.greeted |= reply.subject.endswith("DONE")
                self.has_read_all |= reply.subject.endswith("READ")
            elif self.answers:
                self._hear(reply)

    def _hear(self, reply: Reply) -> None:
        match reply.command, reply.subject:
            case ("INFO", "STATUS") | ("USTATUS", "DEVICE" | "TIMED"):
                self._hear_state(reply)
            case "INFO", "PAGECOUNT" if self._began_idle and not self.greeted:
                self.counter = reply.number("PAGECOUNT")
            case "INFO", "ID" if reply.lines:
                self.model = unquoted(reply.lines[0])
            case "INFO", "CONFIG":
                self.languages = reply.choices("LANGUAGES")
            case "USTATUS", "PAGE":
                self._hear_page(reply.number("PAGE") or 0)
            case "USTATUS", "JOB" if reply.lines:
                self._hear_job(reply)

    def _hear_state(self, reply: Reply) -> None:
        code = reply.number("CODE")
        online = {"TRUE": True, "FALSE": False}.get(reply.value("ONLINE").upper())
        if found := meaning(code or 0, online=online):
            self.news += code != self.code
            self.code, self.meaning = code, found
            if not self.greeted and reply.command == "INFO":
                self._began_idle = found.state == IDLE
            if self.reports_jobs and code and code in SPOILT_PAGE and SPOILT_PAGE[code] not in self.warnings:
                self.warnings.append(SPOILT_PAGE[code])

    def _hear_page(self, page: int) -> None:
        self.news += 1
        ours = self._name and (self.pages_written is None or page <= self.pages_written)
        # Behind another job, only a run that starts from the first sheet can be ours.
        if ours and page > self.reported and (self._began_idle or page <= self.reported + self._step):
            self.reported = page
            self.reports_jobs = True

    def _hear_job(self, reply: Reply) -> None:
        self.news += 1
        word, name = reply.lines[0].strip().upper(), reply.value("NAME")
        if not self._name or self.ended:
            return
        if word == "START":
            self.reports_jobs = True
            return
        cancelled = word.startswith("CANCEL") or reply.value("RESULT").upper() not in ("", "OK")
        # A printer may shorten the name, or leave it out; after an idle start there is no other job it could mean.
        alone = self._began_idle and self.pages_written is not None
        if word != "END" and not cancelled:
            return
        if (alone or name == self._name) and (self.footer_written or cancelled):
            self.reports_jobs = self.ended = True
            self.pages_at_end = reply.number("PAGES")
            self.aborted = cancelled
        elif not self._began_idle:
            self.reported = 0  # those pages were the other job's
