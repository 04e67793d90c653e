"""Printer profiles: what a family of printers can do. Each is a TOML file named after it."""

import os
import re
import tomllib
from pathlib import Path
from typing import Any, NamedTuple

from pclprint.errors import OptionError
from pclprint.formats.textfile import decode

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,63}")


class Profile(NamedTuple):
    """A key that a profile's file leaves out has the value given here, which suits a LaserJet 4."""

    name: str
    description: str = ""
    pcl_level: int = 5
    """PCL 4 has no run-length (class 2) characters and no registration offsets."""
    pjl: bool = True
    soft_fonts: bool = True
    """Without them each page is sent as a raster."""
    raster_modes: tuple[int, ...] = (0, 1, 2, 3)
    fonts: int = 1024
    fonts_per_page: int = 1024
    cell_width: int = 4200
    """With `cell_height`, the largest font cell in dots. Every character lies within its font's cell."""
    cell_height: int = 4200
    font_memory: int = 1024 * 1024
    """Bytes. A font counts 64, and a character 16 plus its bitmap, uncompressed, in whole bytes a row."""
    resolutions: tuple[int, ...] = (300, 600)
    duplex: bool = True
    """Without a duplex unit, a booklet is printed in two passes."""
    trays: tuple[int, ...] = (4, 1, 5, 8)
    """For tray 1, tray 2 and so on, the number that selects it in `ESC&l#H`."""

    def has(self, option: str, value: object) -> bool:
        """Whether the printer has the tray or the resolution that a job option's value calls for."""
        if option == "tray" and str(value).isdecimal():
            return int(str(value)) <= len(self.trays)
        return option != "resolution" or value in self.resolutions


_BOUNDS = {
    "pcl_level": range(4, 6),
    "fonts": range(2, 32768),
    "fonts_per_page": range(2, 32768),
    "cell_width": range(64, 16385),
    "cell_height": range(64, 16385),
    "font_memory": range(8192, 2**31),
}


def profile_folders() -> list[Path]:
    """Where profiles are looked for, first match winning."""
    chosen = [Path(folder) for folder in os.environ.get("PCLPRINT_PROFILES", "").split(os.pathsep) if folder]
    config = Path(os.environ.get("XDG_CONFIG_HOME") or os.path.expanduser("~/.config"))  # noqa: PTH111 (never raises)
    return [*chosen, config / "pclprint/profiles", Path("/etc/pclprint/profiles"), Path(__file__).parent]


def profile_names() -> list[str]:
    return sorted({path.stem for folder in _readable_folders() for path in folder.glob("*.toml")})


def load_profile(name: str) -> Profile:
    """Only a name is taken, never a path, because it may come from the network."""
    if _NAME.fullmatch(name):
        for folder in _readable_folders():
            if (path := folder / f"{name}.toml").is_file():
                return _read(path)
    raise OptionError(f"there is no printer profile {name!r}; choose from {', '.join(profile_names())}")


def _readable_folders() -> list[Path]:
    return [folder for folder in profile_folders() if os.access(folder, os.R_OK | os.X_OK)]


def _read(path: Path) -> Profile:
    try:
        values = tomllib.loads(decode(path.read_bytes()))
    except (OSError, ValueError) as error:
        raise OptionError(f"{path}: {error}") from None
    for key, value in values.items():
        if key not in Profile._field_defaults:
            raise OptionError(f"{path}: unknown key {key!r}; the keys are {', '.join(Profile._field_defaults)}")
        if fault := _fault(key, value):
            raise OptionError(f"{path}: {key} must be {fault}")
    frozen: dict[str, Any] = {key: tuple(it) if isinstance(it, list) else it for key, it in values.items()}
    return Profile(path.stem, **frozen)


def _fault(key: str, value: object) -> str:
    if key == "raster_modes":
        valid = isinstance(value, list) and 0 in value and all(mode in range(4) for mode in value)
        return "" if valid else "a list of modes from 0 to 3 that includes 0"
    if key == "resolutions":
        return "" if value in ([300], [300, 600]) else "[300] or [300, 600]"
    if key == "trays":
        valid = isinstance(value, list) and all(type(code) is int and code in range(1, 100) for code in value)
        return "" if valid else "a list of PCL paper sources from 1 to 99, the first for tray 1"
    if bounds := _BOUNDS.get(key):
        return "" if type(value) is int and value in bounds else f"a number from {bounds[0]} to {bounds[-1]}"
    if key == "description":
        return "" if isinstance(value, str) else "text"
    return "" if isinstance(value, bool) else "true or false"
