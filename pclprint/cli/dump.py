"""`pclprint dump`."""

import sys
from typing import BinaryIO

import click

from pclprint.cli.render import chunks
from pclprint.virtual.dump import explain


@click.command()
@click.argument("job", type=click.File("rb"), metavar="JOB.pcl")
@click.option("--profile", default="pcl5", show_default=True, help="The printer whose limits are enforced.")
def dump(job: BinaryIO, profile: str) -> None:
    """Explain a PCL job, one command to a line: its byte offset, its form and its meaning.

    Pages and faults stand where they arise. JOB.pcl may be - for standard input.
    """
    for line in explain(chunks(job), profile):
        sys.stdout.buffer.write(f"{line}\n".encode())
    sys.stdout.buffer.flush()
