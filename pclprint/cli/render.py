"""`pclprint render`."""

import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import BinaryIO

import click

from pclprint.errors import OptionError, printable
from pclprint.virtual import Fault, FaultCode, PrintedPage, fault_codes
from pclprint.virtual.interpreter import Interpreter
from pclprint.virtual.output import write_pages
from pclprint.virtual.words import lines

_CHUNK = 256 * 1024


def chunks(job: BinaryIO) -> Iterator[bytes]:
    return iter(partial(job.read, _CHUNK), b"")


@click.command(epilog="\n  ".join(["\b\nThe fault codes:", *FaultCode]))
@click.argument("job", type=click.File("rb"), metavar="JOB.pcl")
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), metavar="OUT", help="A .pdf file, or PNG pages as page-%03d.png."
)
@click.option("--text", is_flag=True, help="Write each page's text to standard output, with a form feed after it.")
@click.option("--resolution", type=click.Choice([300, 600]), default=300, show_default=True, help="Dots to the inch.")
@click.option("--profile", default="pcl5", show_default=True, help="The printer whose limits are enforced.")
@click.option("--allow", multiple=True, metavar="CODE[,CODE...]", help="Faults that only warn. It may be repeated.")
@click.option("--strict/--no-strict", default=True, show_default=True, help="Without it, every fault only warns.")
def render(
    job: BinaryIO, output: Path | None, text: bool, resolution: int, profile: str, allow: tuple[str, ...], strict: bool
) -> None:
    """Print any program's PCL on the virtual printer, and list its faults.

    The exit status is 1 if there is a fault that is not allowed; the pages are written all the same. JOB.pcl may be
    plain text, or - for standard input.
    """
    allowed = fault_codes([code.strip() for codes in allow for code in codes.split(",")] if strict else FaultCode)
    name = str(getattr(job, "name", "-"))
    if output and output.exists() and Path(name).exists() and output.samefile(name):
        raise OptionError(f"{name!r} is also the input; choose another name for the output")
    refused: list[Fault] = []

    def pages() -> Iterator[PrintedPage]:
        for event in Interpreter(profile, resolution).run(chunks(job)):
            if isinstance(event, Fault):
                click.echo(f"{printable(name)}: {'warning: ' * (event.code in allowed)}{event}", err=True)
                refused.extend([event] * (event.code not in allowed))
            elif isinstance(event, PrintedPage):
                if text:
                    click.echo("".join(f"{line}\n" for line in lines(event.words)) + "\f", nl=False)
                yield event

    if not (write_pages(pages(), output, Path(name).name) if output else sum(1 for _ in pages())):
        click.echo(f"{printable(name)}: warning: the job prints no page", err=True)
    sys.exit(int(bool(refused)))
