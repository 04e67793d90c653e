"""`pclprint testpage`."""

import tempfile
from pathlib import Path

import click

from pclprint.cli.common import job_options, warn
from pclprint.cli.printing import device_option, send
from pclprint.errors import OptionError
from pclprint.job import convert as jobs
from pclprint.job.export import export_sheets, output_ending
from pclprint.job.testpage import chart_sheets
from pclprint.options import JobOptions
from pclprint.transport import parse_uri

_NAME = "test page"


@click.command()
@device_option
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, readable=False, path_type=Path),
    metavar="OUT",
    help="Write a .pcl, .pdf or .png file instead of printing.",
)
@job_options
def testpage(device: str, output: Path | None, options: JobOptions) -> None:
    """Print the glyph chart with margin rulers, to check a printer and find its --offset-x and --offset-y."""
    sheets = jobs.sides_of(lambda: [(_NAME, chart_sheets(options))], options, _NAME, warn)
    if output is not None:
        if output_ending(output) == ".mpg":
            raise OptionError("the test page cannot be written as a page file; ask for .pcl, .pdf or .png")
        export_sheets(sheets, output, options, _NAME, warn)
        return
    parse_uri(device)
    with tempfile.TemporaryDirectory(prefix="pclprint-") as folder:
        send(jobs.prepare_sheets(sheets, options, Path(folder, "job.pcl"), _NAME, warn), device, options)
