"""`pclprint parts`."""

import json

import click

from pclprint.errors import InputError, printable
from pclprint.formats.grouping import open_documents
from pclprint.job.convert import condensed
from pclprint.options import OPTIONS, JobOptions
from pclprint.terminal import warn


@click.command()
@click.argument("files", nargs=-1, required=True, type=click.Path(allow_dash=True, readable=False), metavar="FILE...")
@click.option("--json", "as_json", is_flag=True, help="A list of objects with number, name, staves and source.")
@click.option("--group", default=OPTIONS["group"].default, metavar="NAME", help=OPTIONS["group"].help)
def parts(files: tuple[str, ...], as_json: bool, group: str) -> None:
    """List the parts of a score or a work, by the numbers and names that --part and --set take."""
    listed = []
    for document in open_documents(files, JobOptions(group=group), condensed(warn)):
        if not (found := document.parts()):
            raise InputError(f"no part can be taken from {document.format.title}; use the source", document.name)
        listed.append((document.name, found))
    if as_json:
        click.echo(
            json.dumps([part._asdict() | {"source": name} for name, found in listed for part in found], indent=2)
        )
        return
    for name, found in listed:
        if len(listed) > 1:
            click.echo(f"{printable(name)}:")
        for part in found:
            click.echo(f"{part.number:3}  {printable(part.name)}")
