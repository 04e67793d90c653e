"""`pclprint testpage`."""

import tempfile
from pathlib import Path

import click

from pclprint.cli.common import printing_options
from pclprint.cli.devices import DeviceCommand
from pclprint.cli.printing import device_option, send
from pclprint.errors import OptionError
from pclprint.job import convert as jobs
from pclprint.job.export import export, output_ending
from pclprint.job.testpage import Chart
from pclprint.options import JobOptions
from pclprint.terminal import warn
from pclprint.transport import parse_uri


@click.command(cls=DeviceCommand)
@device_option
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, readable=False, path_type=Path),
    metavar="OUT",
    help="Write a .pcl, .pdf or .png file instead of printing.",
)
@printing_options
def testpage(device: str, output: Path | None, options: JobOptions) -> None:
    """Print the glyph chart with margin rulers, to check a printer and find its --offset-x and --offset-y."""
    if output is not None:
        if output_ending(output) == ".mpg":
            raise OptionError("the test page cannot be written as a page file; ask for .pcl, .pdf or .png")
        export([Chart(options, warn)], output, options, warn)
        return
    parse_uri(device)
    chart = Chart(options, warn)
    with tempfile.TemporaryDirectory(prefix="pclprint-") as folder:
        send(jobs.prepare_documents([chart], options, Path(folder, "job.pcl"), chart.name, warn), device, options)
