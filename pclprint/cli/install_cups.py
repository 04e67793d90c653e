"""`pclprint install-cups`."""

import shlex
from pathlib import Path

import click

from pclprint.cups import install
from pclprint.errors import Code, PclprintError, Problem
from pclprint.terminal import warn

_FOLDER = click.Path(file_okay=False, path_type=Path)


@click.command("install-cups")
@click.option("--filter-dir", type=_FOLDER, help="For the filters; /usr/lib/cups/filter by default.")
@click.option("--mime-dir", type=_FOLDER, help="For the MIME types; /etc/cups by default.")
@click.option("--ppd-dir", type=_FOLDER, help="For the PPD; /usr/share/cups/model by default.")
@click.option("--root", type=_FOLDER, help="Put everything under this folder, to build a package or to look first.")
@click.option("--cups-user", default="lp", metavar="NAME", help="Whom CUPS runs filters as; lp by default.")
@click.option("--uninstall", is_flag=True, help="Remove the files.")
def install_cups(
    filter_dir: Path | None,
    mime_dir: Path | None,
    ppd_dir: Path | None,
    root: Path | None,
    cups_user: str,
    uninstall: bool,
) -> None:
    """Install the CUPS filter, its MIME types and a PPD."""
    usual = install.usual_folders()
    chosen = [filter_dir or usual.filters, mime_dir or usual.mime, ppd_dir or usual.ppd]
    folders = install.Folders(*[root.joinpath(*folder.absolute().parts[1:]) if root else folder for folder in chosen])
    for file in install.files(folders):
        try:
            if not uninstall:
                install.write(file)
                click.echo(f"installed {file.path}")
            elif file.path.exists():
                file.path.unlink()
                click.echo(f"removed {file.path}")
        except PermissionError:
            raise PclprintError(
                f"no permission to change {file.path}; run this with sudo, or choose other folders (see --help)"
            ) from None
    if uninstall:
        return
    if closed := install.closed_to(cups_user):
        warn(
            Problem(
                Code.SETUP,
                f"CUPS runs filters as {cups_user}, to whom {closed} is closed, so every job would fail. Install "
                "pclprint and its Python where everyone can read them, such as /opt/pclprint, and run this from there.",
            )
        )
    ppd = shlex.quote(str(chosen[-1].absolute() / "pclprint.ppd"))
    click.echo(
        "Now restart CUPS, and add a queue:\n"
        "  sudo systemctl restart cups\n"
        f"  sudo lpadmin -p music -E -v socket://PRINTER -P {ppd}"
    )
