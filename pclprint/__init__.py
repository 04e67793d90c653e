"""Print music on a PCL printer. The names in `__all__` are the public API; every module is private."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pclprint.api import Printed, check, convert, print_files, serve, to_pcl
    from pclprint.errors import DeviceError, InputError, LimitError, OptionError, PclprintError, PclprintWarning
    from pclprint.job.check import Finding
    from pclprint.options import JobOptions
    from pclprint.virtual import PclError, render
    from pclprint.virtual.emulator import Emulator

__version__ = "0.1.0"

__all__ = [
    "DeviceError",
    "Emulator",
    "Finding",
    "InputError",
    "JobOptions",
    "LimitError",
    "OptionError",
    "PclError",
    "PclprintError",
    "PclprintWarning",
    "Printed",
    "__version__",
    "check",
    "convert",
    "print_files",
    "render",
    "serve",
    "to_pcl",
]

# Cheapest first. Nothing is imported until it is asked for, because every command starts by importing this package.
_HOMES = ("errors", "options", "virtual", "api", "virtual.emulator")


def _public(name: str) -> object:
    if name in __all__:
        for home in _HOMES:
            if hasattr(module := import_module(f"pclprint.{home}"), name):
                return getattr(module, name)
    raise AttributeError(f"module 'pclprint' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:  # or type checkers would accept any misspelt name
    __getattr__ = _public
