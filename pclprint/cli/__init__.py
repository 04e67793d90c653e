"""The command line. A command's module is imported only when it runs, which keeps start-up short."""

from importlib import import_module

import click

from pclprint import __version__
from pclprint.terminal import exit_on_failure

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
        with exit_on_failure():
            return super().invoke(ctx)


@click.group("pclprint", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="pclprint", message="%(prog)s %(version)s")
def main() -> None:
    """Print music on a PCL printer, from page files, source formats, PDF or pictures."""
