"""`pclprint check`."""

import sys

import click

from pclprint.cli.common import job_options
from pclprint.errors import Code
from pclprint.job.check import findings
from pclprint.options import JobOptions


@click.command()
@click.argument("files", nargs=-1, required=True, type=click.Path(allow_dash=True, readable=False), metavar="FILE...")
@click.option("--strict", is_flag=True, help="Count warnings as failures.")
@job_options
def check(files: tuple[str, ...], strict: bool, options: JobOptions) -> None:
    """List what is wrong with files, as FILE:LINE: message.

    The exit status is 1 if a file would not print. A PCL job is checked by the virtual printer.
    """
    failed = False
    for finding in findings(files, options):
        click.echo(finding, err=True)
        failed |= finding.fatal or (strict and not Code(finding.code).is_advice)
    sys.exit(int(failed))
