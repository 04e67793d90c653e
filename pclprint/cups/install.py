"""Put the filters, the MIME types and the PPD where CUPS looks for them."""

import os
import pwd
import shlex
import site
import stat
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pclprint.cups import mime
from pclprint.cups.ppd import FILTER, ppd_text

PDF_FILTER = "pclprint-pdf"
_PACKAGE = Path(__file__).parent.parent


class Folders(NamedTuple):
    filters: Path
    mime: Path
    ppd: Path


class File(NamedTuple):
    path: Path
    text: str
    mode: int = 0o644


def usual_folders() -> Folders:
    programs = Path("/usr/libexec/cups" if Path("/usr/libexec/cups/filter").is_dir() else "/usr/lib/cups")
    return Folders(programs / "filter", Path("/etc/cups"), Path("/usr/share/cups/model"))


def files(folders: Folders) -> list[File]:
    return [
        File(folders.filters / FILTER, _launcher("main"), 0o755),
        File(folders.filters / PDF_FILTER, _launcher("main_pdf"), 0o755),
        File(folders.mime / "pclprint.types", mime.types_text()),
        File(folders.mime / "pclprint.convs", mime.conversions_text(PDF_FILTER)),
        File(folders.ppd / "pclprint.ppd", ppd_text()),
    ]


def _launcher(function: str) -> str:
    """CUPS wants a filter in its own folder. -I keeps its working folder and environment out of Python's path."""
    code = f"from pclprint.cups.filter import {function}; {function}()"
    if _PACKAGE.is_relative_to(site.getusersitepackages()):  # which CUPS's user would not search
        code = f"import site; site.addsitedir({site.getusersitepackages()!r}); {code}"
    return f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -I -c {shlex.quote(code)} "$@"\n'


def write(file: File) -> None:
    """Replace the file in one step, since CUPS may be running it, and whatever the umask."""
    for folder in reversed([folder for folder in file.path.parents if not folder.exists()]):
        folder.mkdir()
        folder.chmod(0o755)
    draft = file.path.with_name(f".{file.path.name}.new")
    try:
        draft.write_text(file.text, "utf-8", "surrogateescape")
        draft.chmod(file.mode)
        draft.replace(file.path)
    except OSError:
        with suppress(OSError):
            draft.unlink()
        raise


def closed_to(user: str) -> Path | None:
    """A folder or file, on the way to this Python or this package, that keeps `user` from running the filter."""
    try:
        account = pwd.getpwnam(user)
    except KeyError:
        owner = group = -1
    else:
        owner, group = account.pw_uid, account.pw_gid  # CUPS drops every other group
    for path, needed in _needs():
        status = path.stat()
        shift = 6 if status.st_uid == owner else 3 if status.st_gid == group else 0
        if status.st_mode >> shift & needed != needed:
            return path
    return None


def _needs() -> Iterator[tuple[Path, int]]:
    for named, needed in (
        (Path(sys.executable), stat.S_IXOTH),
        (Path(os.__file__), stat.S_IROTH),
        (Path(__file__), stat.S_IROTH),
    ):
        for path in (named.absolute(), named.resolve()):
            yield from ((folder, stat.S_IXOTH) for folder in reversed(path.parents))
            yield path, needed
