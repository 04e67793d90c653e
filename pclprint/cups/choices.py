"""The values that a print dialog or a form may offer for each job option."""

from pclprint.formats.table import FORMATS, PCL
from pclprint.options import Choice, JobOptions, Option
from pclprint.options.job import ONE_SIDED
from pclprint.profiles import Profile, profile_names


def all_choices(option: Option) -> dict[object, Choice]:
    """Whatever the printer. Empty for an option that takes any number or text."""
    if option.name == "profile":
        return {name: Choice(name) for name in profile_names()}
    if option.name == "format":
        return {it.name: Choice(f"{it.name}: {it.title}") for it in FORMATS if it is not PCL}
    return dict(option.choices)


def printer_choices(option: Option, defaults: JobOptions, profile: Profile) -> dict[object, Choice]:
    """Those for which the printer has the means."""
    if option.name == "sides" and not is_duplex(defaults, profile):
        return {value: option.choices[value] for value in (ONE_SIDED, defaults.sides)}
    return {value: choice for value, choice in all_choices(option).items() if profile.has(option.name, value)}


def is_duplex(defaults: JobOptions, profile: Profile) -> bool:
    """Whether the printer has a duplex unit, or is set up for two passes."""
    return profile.duplex or defaults.manual_duplex
