"""`pclprint install-systemd`: put the service's files where systemd and udev look for them."""

import os
import re
import sys
from pathlib import Path

import click

from pclprint.errors import OptionError, PclprintError
from pclprint.spool.configfile import read_config
from pclprint.spool.confinement import DROP_IN, HOMES, drop_in

UNIT = "pclprint.service"
CONFIGURATION = "pclprint.toml"

_PLACES = {
    UNIT: "etc/systemd/system/pclprint.service",
    "sysusers.conf": "etc/sysusers.d/pclprint.conf",
    "tmpfiles.conf": "etc/tmpfiles.d/pclprint.conf",
    "70-pclprint.rules": "etc/udev/rules.d/70-pclprint.rules",
    CONFIGURATION: "etc/pclprint/pclprint.toml",
}

_NEXT_STEPS = """
Name your printer in /etc/pclprint/pclprint.toml. If that names a file, a serial port or another spool, run this
command again, so that the service's sandbox allows it. Then, as root:
  systemd-sysusers pclprint.conf
  systemd-tmpfiles --create pclprint.conf
  udevadm control --reload && udevadm trigger --subsystem-match=usb
  systemctl daemon-reload
  systemctl enable --now pclprint
  usermod -aG pclprint USER    # for each person who prints"""


@click.command("install-systemd")
@click.option(
    "--root",
    "--prefix",
    type=click.Path(path_type=Path, file_okay=False),
    default="/",
    metavar="DIR",
    help="Write under DIR in place of /, to look first or to build a package.",
)
@click.option(
    "--program",
    type=click.Path(path_type=Path),
    metavar="PATH",
    help="The pclprint command that the unit runs; this installation by default.",
)
def install_systemd(root: Path, program: Path | None) -> None:
    """Install the systemd unit, its user and folders, the udev rule and an example configuration."""
    if program and not program.is_absolute():
        raise OptionError(f"--program must be a full path, not {program}")
    # -P, so that nothing in the working directory, which is the spool, is imported.
    command = [str(program)] if program else [sys.executable, "-P", "-m", "pclprint"]
    for name, place in _PLACES.items():
        target, text = root / place, (_shipped() / name).read_text("utf-8")
        if name == CONFIGURATION and os.path.lexists(target):
            click.echo(f"kept {target}")
            continue
        _write(target, _starting(text, command) if name == UNIT else text)
        click.echo(f"wrote {target}")
    try:
        _write(root / DROP_IN, drop_in(read_config(root / _PLACES[CONFIGURATION])))
        click.echo(f"wrote {root / DROP_IN}")
    except OptionError as error:
        click.echo(f"warning: {error}; mend that and run this again, so that the sandbox allows its paths", err=True)
    for path in [program] if program else [Path(sys.executable), Path(sys.executable).resolve(), Path(__file__)]:
        if any(path.is_relative_to(home) for home in HOMES):
            advice = "install pclprint in a place such as /opt/pclprint, and run this from there"
            click.echo(f"warning: the service cannot see {path}, which is in a home folder; {advice}", err=True)
            break
    click.echo(_NEXT_STEPS, err=True)


def _shipped() -> Path:
    """The files are inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).parents[1]
    inside = package / "data/systemd"
    return inside if inside.is_dir() else package.parent / "systemd"


def _starting(unit: str, command: list[str]) -> str:
    if not command[0].isprintable() or re.search(r"""["'\\]""", command[0]):
        raise OptionError(f"systemd cannot run a program whose path has quotes or a backslash: {command[0]!r}")
    words = " ".join(f'"{word}"' if " " in word else word for word in command).replace("%", "%%")
    return re.sub(r"(?m)^#.*\nExecStart=\S+", lambda _: f"ExecStart={words}", unit)


def _write(target: Path, text: str) -> None:
    umask = os.umask(0o022)  # the daemon's user must be able to read its configuration
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(text, "utf-8")
    except PermissionError:
        raise PclprintError(f"no permission to write {target}; run this with sudo, or give --root DIR") from None
    finally:
        os.umask(umask)
