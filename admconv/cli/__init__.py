"""The command line. Only this package prints or exits."""

from importlib import import_module
from typing import Any

import click

from admconv.base.version import __version__
from admconv.cli.process import exit_statuses, run

_COMMANDS = ("convert", "merge", "build", "diff", "inspect", "validate", "formats", "completion")


class _LazyGroup(click.Group):
    """Imports a command's module when it is called, and turns errors into exit statuses."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"admconv.cli.{cmd_name}"), cmd_name)
        return command

    def invoke(self, ctx: click.Context) -> Any:
        with exit_statuses(ctx):
            return super().invoke(ctx)


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, message="admconv %(version)s")
def cli() -> None:
    """Convert Garmin chartplotter user data (.adm) to and from GPX, KML, GeoJSON and CSV.

    \b
    Examples:
      admconv convert USERDATA.ADM trip.gpx
      admconv inspect USERDATA.ADM
      admconv build spots.csv --card /media/card
    """


def main() -> None:
    run(cli)
