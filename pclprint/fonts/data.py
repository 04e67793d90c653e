"""Where the recipe and the outline fonts are. Finding them imports nothing."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

from pclprint.errors import PclprintError

_PACKAGE = Path(__file__).parent.parent


@cache
def recipe_folder() -> Path:
    """The recipe is inside an installed package, and beside a checked-out one."""
    installed = _PACKAGE / "data" / "fonts"
    return installed if installed.is_dir() else _PACKAGE.parent / "fonts"


@cache
def package_folder(name: str) -> Path:
    spec = find_spec(name)
    if spec is None or not spec.submodule_search_locations:
        raise PclprintError(f"the fonts need the Python package {name}, which is missing; install pclprint again")
    return Path(next(iter(spec.submodule_search_locations)))


def verovio_folder() -> Path:
    """Verovio's data, which holds Bravura and Liberation Serif."""
    return package_folder("verovio") / "data"


def read(path: Path) -> bytes:
    """A file that the installation should have."""
    try:
        return path.read_bytes()
    except OSError as error:
        raise PclprintError(f"cannot read the font data {path}: {error.strerror}; install pclprint again") from error


@cache
def lines(name: str) -> list[str]:
    return read(recipe_folder() / name).decode().splitlines()


@cache
def rows(name: str) -> list[list[str]]:
    return [line.split(",") for line in lines(name)]


def table(name: str, notesize: int) -> list[list[str]]:
    """The rows of a table of figures that are about one notesize, without that first column."""
    prefix = f"{notesize},"
    return [line.split(",")[1:] for line in lines(name) if line.startswith(prefix)]
