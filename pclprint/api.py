"""What the commands do, as functions."""

import os
import tempfile
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from pclprint.errors import DeviceError, PclprintWarning, Problem, printable
from pclprint.formats.inputs import StrPath, job_name
from pclprint.job import convert as jobs
from pclprint.job.check import Finding, findings
from pclprint.job.export import export_files
from pclprint.options import JobOptions
from pclprint.profiles import load_profile

Files = StrPath | Iterable[StrPath]

_DEFAULTS = JobOptions()


@dataclass(frozen=True, kw_only=True)
class Printed:
    pages: int
    """Sides sent, copies included. 0 for a finished PCL job whose pages nobody counted."""
    confirmed: bool
    """False if the printer took every byte but does not say what it prints."""
    folder: Path | None
    """Where the virtual printer put the pages."""


def convert(files: Files, output: StrPath, *, options: JobOptions = _DEFAULTS) -> list[Path]:
    """Write what `output`'s ending asks for (`.pcl`, `.pdf`, `.mpg`, `page-%03d.png`), and return the files written."""
    return export_files(_listed(files), Path(output), options, _warn)


def to_pcl(files: Files, *, options: JobOptions = _DEFAULTS) -> bytes:
    """The job, as `convert` would write it to a `.pcl` file."""
    paths = _listed(files)
    return b"".join(jobs.pcl_chunks(paths, options, name=job_name(paths), warn=_warn))


def check(files: Files, *, options: JobOptions = _DEFAULTS) -> list[Finding]:
    """Everything that is wrong with these files. A bad file is a finding, not an error."""
    return list(findings(_listed(files), options))


def print_files(files: Files, device: str, *, options: JobOptions = _DEFAULTS) -> Printed:
    """Print the files as one job, and wait for its end. If it was not delivered, `DeviceError` says how far it got."""
    from pclprint.transport import Result, deliver, parse_uri

    parse_uri(device)
    paths = _listed(files)
    with tempfile.TemporaryDirectory(prefix="pclprint-") as folder:
        job = jobs.prepare(paths, options, Path(folder, "job.pcl"), name=job_name(paths), warn=_warn, allow_pcl=True)
        outcome = deliver(job, device, profile=load_profile(options.profile))
    if not outcome.delivered:
        raise DeviceError(printable(f"{job.name}: {outcome}"))
    for problem in outcome.problems:
        _warn(problem)
    pages = outcome.pages or outcome.confirmed
    return Printed(pages=pages, confirmed=outcome.result is Result.CONFIRMED, folder=outcome.folder)


@contextmanager
def serve(spool: StrPath, *, device: str | None = None) -> Iterator[None]:
    """Run the spooler in the background while the block lasts, printing whatever is put in `spool/incoming/`."""
    from pclprint.spool.config import Config
    from pclprint.spool.daemon import Daemon
    from pclprint.transport import parse_uri

    config = Config(spool=Path(spool))
    if device is not None:
        parse_uri(device)
        config = replace(config, printers=(replace(config.printers[0], device=device),))
    with Daemon(config):
        yield


def _listed(files: Files) -> list[StrPath]:
    return [files] if isinstance(files, str | os.PathLike) else list(files)


def _warn(problem: Problem) -> None:
    warning = PclprintWarning(str(problem))
    warning.code = problem.code.value
    warnings.warn(warning, stacklevel=1)
