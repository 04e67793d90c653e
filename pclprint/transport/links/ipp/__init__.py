"""ipp and ipps: a printer or a queue that takes PCL by IPP. The job's state at the server is the confirmation.

Where the server allows it the job is created before its document is sent, so that after any break its *ticket* can be
used to ask what became of it.

    delivery -> tickets, printer -> client -> http -> tls
"""

import re
from dataclasses import dataclass
from urllib.parse import quote

from pclprint.errors import DeviceError
from pclprint.pcl.prepared import PreparedJob
from pclprint.transport.device import Context, Device, DeviceBusy
from pclprint.transport.links.ipp.client import Client, Target
from pclprint.transport.links.ipp.delivery import Delivery
from pclprint.transport.links.ipp.printer import ask_printer, conditions_of, identity_of, printer_state
from pclprint.transport.links.ipp.refusals import Refusal, blames_the_job, is_busy
from pclprint.transport.links.ipp.tickets import Ticket, fate_of
from pclprint.transport.network import user_name
from pclprint.transport.outcome import Fate, Outcome, Result, Status
from pclprint.transport.uri import choice, network_parts, options_of

IPP_PORT = 631
USUAL_PATH = "/ipp/print"
STATUS_SECONDS = 15.0
_CUPS_OPTIONS = ("compression", "contimeout", "snmp", "version", "waitjob", "waitprinter")


def parse(scheme: str, rest: str) -> "IppDevice":
    parts = network_parts(rest, IPP_PORT, f"{scheme}://HOST[:PORT]/PATH")
    options = options_of(parts.query, ("encryption", "fingerprint"), ignored=_CUPS_OPTIONS)
    encryption = choice(options, "encryption", ("always", "required", "ifrequested", "never"), "ifrequested")
    tls = scheme == "ipps" or encryption in ("always", "required")
    fingerprint = options.get("fingerprint", "").replace(":", "").lower()
    if fingerprint and not (tls and re.fullmatch(r"[0-9a-f]{64}", fingerprint)):
        raise ValueError("fingerprint must be the 64 hexadecimal digits of a certificate's SHA-256, and needs ipps://")
    path = quote(parts.path, safe="/%:@!$&'()*+,;=", errors="replace") or USUAL_PATH
    return IppDevice(Target(parts.endpoint, path, tls, parts.user, fingerprint))


@dataclass(frozen=True)
class IppDevice(Device):
    target: Target

    def _client(self, context: Context, seconds: float | None = None) -> Client:
        return Client(self.target._replace(user=self.target.user or user_name()), context, seconds)

    def deliver(self, job: PreparedJob, context: Context) -> Outcome:
        client = self._client(context)
        try:
            printer = ask_printer(client)
            if not self.assume_pcl:
                identity_of(printer).require_pcl()
            return Delivery(job, client, context).run(printer)
        except Refusal as refusal:
            if blames_the_job(refusal):
                return Outcome(Result.FAILED, str(refusal), len(job.page_ends), duplex=job.duplex, refused=True)
            raise (DeviceBusy if is_busy(refusal) else DeviceError)(str(refusal)) from None

    def status(self, context: Context, *, pjl: bool) -> Status:
        printer = ask_printer(self._client(context, STATUS_SECONDS))
        identity, found = identity_of(printer), conditions_of(printer)
        detail = "; ".join(filter(None, found.values())) or printer.text("printer-state-message")
        if printer.number("printer-is-accepting-jobs") == 0:
            detail = "; ".join(filter(None, ("it is not accepting jobs", detail)))
        status = Status(True, identity.model, printer_state(printer), tuple(sorted(found)), None, identity.languages)
        return status._replace(speaks_pcl=identity.speaks_pcl, detail=detail)

    def fate(self, ticket: str, context: Context, *, accepted: bool) -> Fate:
        return fate_of(self._client(context), Ticket.read(ticket), accepted=accepted)
