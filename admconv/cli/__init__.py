"""The command line. Only this package prints or exits."""

import gc
import io
import os
import sys
from importlib import import_module
from typing import Any

import click

from admconv.base.version import __version__
from admconv.jobs.signals import exit_on_termination

_COMMANDS = ("convert", "build", "inspect", "validate", "formats", "completion")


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
        from admconv.base.errors import AdmconvError
        from admconv.cli.messages import show_error

        try:
            try:
                return super().invoke(ctx)
            finally:
                sys.stdout.flush()
        except AdmconvError as error:
            show_error(str(error))
            ctx.exit(1)
        except BrokenPipeError:
            # The reader has what it wanted, as with `| head`.
            _discard_output()
            ctx.exit(0)
        except OSError as error:
            show_error(f"{error.filename or 'standard output'}: {error.strerror or error}")
            _discard_output()
            ctx.exit(1)
        except KeyboardInterrupt:
            show_error("interrupted")
            ctx.exit(130)


def _discard_output() -> None:
    """Keep Python's last flush from failing again."""
    if sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)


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
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace", newline="\n")
    exit_on_termination()
    # We make many objects and few cycles, and nothing is worth collecting at the exit.
    gc.set_threshold(50_000)
    try:
        cli(prog_name="admconv")
    finally:
        gc.freeze()
