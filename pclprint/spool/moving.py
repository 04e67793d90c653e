"""What becomes of a job's options when it goes to another printer."""

from collections.abc import Collection
from dataclasses import replace

from pclprint.errors import OptionError
from pclprint.options import OPTIONS, JobOptions
from pclprint.profiles import load_profile
from pclprint.spool.records import Job

_OF_THE_MACHINE = ("profile", "offset_x", "offset_y", "tray", "resolution")
"""These change neither what is on a page nor the order of the sides."""


def moved_options(job: Job, asked: Collection[str] | None, defaults: JobOptions) -> tuple[JobOptions, list[str]]:
    """What its sender `asked` for stays, and the rest follows the new printer. Also returns any warnings."""
    following = [name for name in OPTIONS if name not in (asked or ())]
    of_the_machine = [name for name in following if name in _OF_THE_MACHINE]
    if asked is None or job.pages_done:  # pages that are printed must keep their numbers
        following = of_the_machine
    try:
        options = replace(job.options, **{name: getattr(defaults, name) for name in following})
    except OptionError:  # a default that rules out what was asked for, such as a set where a part is wanted
        options = replace(job.options, **{name: getattr(defaults, name) for name in of_the_machine})
    warnings, profile = [], load_profile(options.profile)
    for name in _OF_THE_MACHINE:
        if not profile.has(name, value := getattr(options, name)):
            warnings.append(f"{name} {value} is ignored: the printer that the job was moved to does not have it")
            options = replace(options, **{name: getattr(defaults, name)})
    return options, warnings
