"""The configuration file. Every mistake in it is reported with the file's name and the key."""

import os
import re
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from pclprint.errors import OptionError, printable
from pclprint.formats.textfile import decode
from pclprint.options import OPTIONS
from pclprint.profiles import load_profile
from pclprint.spool.config import OWN_VIRTUAL, Config, PrinterConfig
from pclprint.transport import parse_uri

SYSTEM_FILE = Path("/etc/pclprint/pclprint.toml")

_LARGEST_FILE = 2**20
_PRINTER_NAME = re.compile(r"[A-Za-z0-9]([A-Za-z0-9_.-]{0,62}[A-Za-z0-9_])?")
_NUMBERS = {
    "keep_days": (0, 36500),
    "settle_seconds": (0.05, 3600),
    "scan_seconds": (0.05, 3600),
    "retry_seconds": (0.05, 3600),
    "abandon_seconds": (0.1, 86400),
    "convert_seconds": (0.1, 86400),
    "convert_megabytes": (256, 2**20),
}
_SPEEDS = (1, 1000)
_TOP_KEYS = ("spool", "default_printer", "allow_pcl", *_NUMBERS, "printers", "server")
_TEXT_KEYS = ("device", "description", "location")
_PRINTER_KEYS = (*_TEXT_KEYS, "pages_per_minute", *OPTIONS)


def usual_file() -> Path | None:
    """The user's own configuration, or else the system's, if there is one."""
    home = Path(os.environ.get("XDG_CONFIG_HOME") or os.path.expanduser("~/.config"))  # noqa: PTH111 (never raises)
    return next((path for path in (home / "pclprint/pclprint.toml", SYSTEM_FILE) if os.access(path, os.F_OK)), None)


def read_config(path: Path) -> Config:
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST_FILE + 1)
        if len(data) > _LARGEST_FILE:
            raise OptionError("this is too large to be a configuration file")
        return _config(tomllib.loads(decode(data)), path.absolute().parent)
    except OSError as error:
        fault = error.strerror
    except RecursionError:
        fault = "this is nested too deeply to be a configuration file"
    except ValueError as error:
        fault = f"this is not valid TOML: {error}"
    except OptionError as error:
        fault = str(error)
    raise OptionError(printable(f"{path}: {fault}"))


def _config(table: dict[str, Any], home: Path) -> Config:
    _check_keys(table, _TOP_KEYS)
    values = {
        key: _number(key, table[key], bounds, whole=key == "convert_megabytes")
        for key, bounds in _NUMBERS.items()
        if key in table
    }
    if "allow_pcl" in table:
        values["allow_pcl"] = _typed("allow_pcl", table["allow_pcl"], bool)
    if "server" in table:
        values["server"] = _typed("server", table["server"], dict)
    if "spool" in table:
        if not _typed("spool", table["spool"], str) or "\0" in table["spool"]:
            raise OptionError("spool must be the path of a folder")
        values["spool"] = home / os.path.expanduser(table["spool"])  # noqa: PTH111 (never raises)
    return Config(printers=_printers(table, home), **values)


def _printers(table: dict[str, Any], home: Path) -> tuple[PrinterConfig, ...]:
    tables = _typed("printers", table.get("printers", {}), dict)
    printers = [_printer(name, values, home) for name, values in tables.items()] or [PrinterConfig()]
    names = [printer.name for printer in printers]
    folded = [name.lower() for name in names]
    for name in names:
        if folded.count(name.lower()) > 1:  # their folders would be one on a Windows share
            raise OptionError(f"printers.{name}: another printer's name differs from this only in case")
    default = table.get("default_printer", names[0])
    if default not in names:
        raise OptionError(f"default_printer must be one of {', '.join(names)}, not {default!r}")
    return tuple(sorted(printers, key=lambda printer: printer.name != default))


def _printer(name: str, value: object, home: Path) -> PrinterConfig:
    prefix = f"printers.{name}"
    table = _typed(prefix, value, dict)
    if not _PRINTER_NAME.fullmatch(name):
        raise OptionError(f"{prefix}: a printer's name is up to 64 letters and digits, with _ . - between them")
    _check_keys(table, _PRINTER_KEYS, f"{prefix}.")
    if "device" not in table:
        raise OptionError(f"{prefix}.device is missing; `pclprint devices` lists some, and virtual: needs no printer")
    values = {key: _typed(f"{prefix}.{key}", table[key], str) for key in _TEXT_KEYS if key in table}
    if (key := "pages_per_minute") in table:
        values[key] = _number(f"{prefix}.{key}", table[key], _SPEEDS, whole=True)
    options = PrinterConfig().options
    for key in sorted(table, key=lambda key: key != "profile"):  # the profile says what the others may be
        try:
            if key == "device":
                values[key] = _device(table[key], home)
            elif key in OPTIONS:
                options = replace(options, **{key: _option_value(key, table[key])})
                if not load_profile(options.profile).has(key, getattr(options, key)):
                    raise OptionError(f"a printer with the profile {options.profile} does not have this")
        except OptionError as error:
            raise OptionError(f"{prefix}.{key}: {error}") from None
    return PrinterConfig(name=name, options=options, **values)


def _option_value(key: str, value: object) -> Any:
    """An option that is text takes every spelling that the command line does, and a tray its bare number."""
    option = OPTIONS[key]
    return option.parse(str(value)) if option.type is str and type(value) in (str, int) else value


def _device(uri: str, home: Path) -> str:
    """A relative path starts at the file's folder, so that it does not depend on where the daemon is started."""
    device = parse_uri(uri)
    if (path := device.local_path) and uri.lower() not in OWN_VIRTUAL and not path.is_absolute():
        return f"{uri.partition(':')[0]}:{home / path}" + "?pcl=yes" * device.assume_pcl
    return uri


def _check_keys(table: Mapping[str, object], known: Collection[str], prefix: str = "") -> None:
    for key in table:
        if key in known:
            continue
        if prefix and key in _TOP_KEYS:
            hint = "it belongs at the top of the file, before any [table]"
        elif key in _PRINTER_KEYS:
            hint = "it belongs in a [printers.NAME] table"
        elif close := get_close_matches(key, known, 1):
            hint = f"did you mean {close[0]}?"
        else:
            hint = f"the keys are {', '.join(known)}"
        raise OptionError(f"unknown key {prefix}{key}; {hint}")


def _typed(key: str, value: object, kind: type) -> Any:
    if not isinstance(value, kind):
        wanted = {str: "text in quotes", bool: "true or false", dict: "a table"}[kind]
        raise OptionError(f"{key} must be {wanted}, not {value!r}")
    return value


def _number(key: str, value: Any, bounds: tuple[float, float], *, whole: bool) -> Any:
    least, most = bounds
    if type(value) not in ((int,) if whole else (int, float)) or not least <= value <= most:
        raise OptionError(f"{key} must be a {'whole ' * whole}number from {least} to {most}, not {value!r}")
    return value
