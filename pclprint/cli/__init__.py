"""The command line. A command's module is imported only when it runs, which keeps start-up short."""

import atexit
import gc
import sys
from importlib import import_module

import click

from pclprint import __version__
from pclprint.errors import OptionError, PclprintError

_COMMANDS = {
    "print": "printing:print_command",
    "convert": "convert:convert",
    "check": "check:check",
    "parts": "parts:parts",
    "serve": "serve:serve",
    "jobs": "queue:jobs",
    "cancel": "queue:cancel",
    "hold": "queue:hold",
    "release": "queue:release",
    "reprint": "queue:reprint",
    "move": "queue:move",
    "priority": "queue:priority",
    "pause": "queue:pause",
    "resume": "queue:resume",
    "reject": "queue:reject",
    "accept": "queue:accept",
    "devices": "devices:devices",
    "status": "devices:status",
    "testpage": "testpage:testpage",
    "font": "font:font",
    "render": "render:render",
    "dump": "dump:dump",
    "emulate": "emulate:emulate",
    "install-cups": "install_cups:install_cups",
    "install-systemd": "install_systemd:install_systemd",
}

# A job makes many small objects and few cycles, so Python's usual 700 has it search for them to no purpose.
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        module, name = _COMMANDS[cmd_name].split(":")
        command: click.Command = getattr(import_module(f"pclprint.cli.{module}"), name)
        return command

    def invoke(self, ctx: click.Context) -> object:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)  # which spares the last search, as the process ends
        try:
            return super().invoke(ctx)
        except PclprintError as error:
            click.echo(f"pclprint: {error}", err=True)
            sys.exit(2 if isinstance(error, OptionError) else 1)
        except BrokenPipeError:
            raise  # Click ends quietly, as a program in a pipeline should
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            click.echo(f"pclprint: {place}{error.strerror or error}", err=True)
            sys.exit(1)


@click.group("pclprint", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="pclprint", message="%(prog)s %(version)s")
def main() -> None:
    """Print music on a PCL printer, from page files, source formats, PDF or pictures."""
