"""`pclprint convert`."""

import sys
from pathlib import Path

import click

from pclprint.cli.common import job_options
from pclprint.errors import InputError, Problem
from pclprint.formats.grouping import open_documents
from pclprint.formats.inputs import job_name
from pclprint.job import convert as jobs
from pclprint.job.export import export, export_linear, output_ending
from pclprint.options import JobOptions
from pclprint.terminal import progress_line, warn


@click.command()
@click.argument("files", nargs=-1, required=True, type=click.Path(allow_dash=True, readable=False), metavar="FILE...")
@click.option(
    "-o",
    "--output",
    type=click.Path(allow_dash=True, readable=False),
    metavar="OUT",
    help="A .pcl, .pdf or .mpg file, PNG pages as page-%03d.png, or - for PCL on standard output. "
    "With --set, %s in the name gives each part a file.",
)
@click.option(
    "--linear",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Write MuseData's linear i-files here, one for each part.",
)
@click.option("--strict", is_flag=True, help="Fail at the first warning, and write nothing.")
@job_options
def convert(files: tuple[str, ...], output: str | None, linear: Path | None, strict: bool, options: JobOptions) -> None:
    """Convert music to PCL, PDF, PNG or a page file, or a PCL job to PDF or PNG.

    FILE may be a folder of numbered pages or parts, or - for standard input.
    """
    if output is None and linear is None:
        raise click.UsageError("say where to write, with -o OUT or --linear DIR")
    if output is not None and output != "-":
        output_ending(Path(output))
    report = _refuse if strict else jobs.condensed(warn)
    documents = open_documents(files, options, report)
    if linear:
        export_linear(documents, linear)
    if output == "-":
        for chunk in jobs.streamed(documents, options, job_name(files), report):
            sys.stdout.buffer.write(chunk)
            sys.stdout.buffer.flush()
    elif output:
        with progress_line() as progress:
            export(documents, Path(output), options, report, progress)


def _refuse(problem: Problem) -> None:
    if not problem.code.is_advice:
        raise InputError(problem.message, problem.source, problem.line)
    warn(problem)
