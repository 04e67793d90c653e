"""`pclprint devices` and `pclprint status`."""

import ipaddress
import json
from collections.abc import Callable
from functools import partial

import click

from pclprint.errors import DeviceError, printable
from pclprint.profiles import load_profile
from pclprint.transport import discovery, query_status
from pclprint.transport.conditions import WORDS


@click.command()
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
    searches: list[Callable[[], list[discovery.Found]]] = [
        discovery.usb_printers,
        discovery.printer_nodes,
        discovery.serial_ports,
    ]
    if network:
        searches.append(partial(discovery.network_printers, timeout, [str(address) for address in interfaces]))
    found = []
    for search in searches:
        try:
            found += search()
        except DeviceError as error:
            click.echo(f"warning: {error}", err=True)
    if not found:
        click.echo("no printer was found; one on the network can still be named, as socket://HOST", err=True)
    found.append(discovery.Found("virtual:printed", "PNG pages and a PDF, in the folder printed"))
    width = max(len(device.uri) for device in found)
    for device in found:
        click.echo(f"{device.uri:{width}}  {device.description}")


@click.command()
@click.option("-d", "--device", required=True, envvar="PCLPRINT_DEVICE", metavar="DEVICE", help="The printer's URI.")
@click.option("--profile", default="pcl5", metavar="NAME", help="Name one without PJL, or the questions are printed.")
@click.option("--json", "as_json", is_flag=True, help="For scripts.")
def status(device: str, profile: str, as_json: bool) -> None:
    """Show a printer's model and state, and whether it speaks PCL."""
    found = query_status(device, pjl=load_profile(profile).pjl)
    if as_json:
        click.echo(json.dumps({"device": device, **found._asdict(), "speaks_pcl": found.speaks_pcl}, indent=2))
        return
    state = found.state + "".join(f": {WORDS[name]} ({name})" for name in found.conditions)
    speaks = {True: "yes", False: "no", None: "unknown"}[found.speaks_pcl]
    rows = {
        "device": printable(device),
        "model": found.model or "unknown",
        "state": state + (f", code {found.code}" if found.code else ""),
        "PCL": speaks + (f" (languages: {', '.join(found.languages)})" if found.languages else ""),
        "pages": "" if found.counter is None else str(found.counter),
        "note": ""
        if found.answers
        else "it is there but gave no answer: it is busy, or jobs will be sent, not confirmed",
    }
    for label, text in rows.items():
        if text:
            click.echo(f"{label + ':':8}{text}")
