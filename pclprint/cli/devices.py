"""`pclprint devices` and `pclprint status`."""

import ipaddress
import json

import click

from pclprint.errors import printable
from pclprint.profiles import load_profile
from pclprint.transport import query_status
from pclprint.transport.conditions import in_words
from pclprint.transport.device import Search
from pclprint.transport.schemes import SCHEMES, discover


class DeviceCommand(click.Command):
    """A command whose help ends with the forms of a device URI."""

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Devices"):
            formatter.write_dl([(scheme.form, scheme.summary) for scheme in SCHEMES.values()], col_max=34)


@click.command(cls=DeviceCommand)
@click.option("--network/--no-network", default=True, help="Whether to browse the local network by DNS-SD.")
@click.option(
    "--interface",
    "interfaces",
    multiple=True,
    type=ipaddress.ip_address,
    envvar="PCLPRINT_INTERFACES",
    metavar="ADDRESS",
    help="Browse only on the interface with this address.",
)
@click.option("--timeout", type=click.FloatRange(0, 600), default=2, metavar="SECONDS", help="How long to browse.")
def devices(network: bool, interfaces: tuple[object, ...], timeout: float) -> None:
    """List USB printers, parallel and serial ports, and network printers, each with a URI to give to -d."""
    search = Search(network, timeout, [str(address) for address in interfaces])
    found = list(discover(search, lambda error: click.echo(f"warning: {error}", err=True)))
    if all(device.uri.startswith("virtual:") for device in found):
        click.echo("no printer was found; one on the network can still be named, as socket://HOST", err=True)
    width = min(max((len(device.uri) for device in found), default=0), 60)
    for device in found:
        click.echo(f"{device.uri:{width}}  {device.description}")


@click.command(cls=DeviceCommand)
@click.option("-d", "--device", required=True, envvar="PCLPRINT_DEVICE", metavar="DEVICE", help="The printer's URI.")
@click.option("--profile", default="pcl5", metavar="NAME", help="Name one without PJL, or the questions are printed.")
@click.option("--json", "as_json", is_flag=True, help="For scripts.")
def status(device: str, profile: str, as_json: bool) -> None:
    """Show a printer's model and state, and whether it speaks PCL."""
    found = query_status(device, pjl=load_profile(profile).pjl)
    if as_json:
        click.echo(json.dumps({"device": device, **found._asdict()}, indent=2))
        return
    state = found.state + "".join(f": {in_words(name)} ({name})" for name in found.conditions)
    speaks = {True: "yes", False: "no", None: "unknown"}[found.speaks_pcl]
    rows = {
        "device": printable(device),
        "model": found.model or "unknown",
        "state": state + (f", code {found.code}" if found.code else ""),
        "says": found.detail,
        "PCL": speaks + (f" (languages: {', '.join(found.languages)})" if found.languages else ""),
        "pages": "" if found.counter is None else str(found.counter),
        "note": ""
        if found.answers
        else "it is there but gave no answer: it is busy, or jobs will be sent, not confirmed",
    }
    for label, text in rows.items():
        if text:
            click.echo(f"{label + ':':8}{text}")
