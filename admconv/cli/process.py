"""The process around a command: its standard streams, its signals and its exit status."""

import gc
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import click

from admconv.jobs.signals import exit_on_termination


@contextmanager
def exit_statuses(ctx: click.Context, failure: int = 1) -> Iterator[None]:
    """Turns an error into its message, and the status `failure`."""
    from admconv.base.errors import AdmconvError
    from admconv.cli.messages import show_error

    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except AdmconvError as error:
        show_error(str(error))
        ctx.exit(failure)
    except BrokenPipeError:
        # The reader has what it wanted, as with `| head`.
        _discard_output()
        ctx.exit(0)
    except OSError as error:
        show_error(f"{error.filename or 'standard output'}: {error.strerror or error}")
        _discard_output()
        ctx.exit(failure)
    except KeyboardInterrupt:
        show_error("interrupted")
        ctx.exit(130)


def _discard_output() -> None:
    """Keep Python's last flush from failing again."""
    if sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)


def run(cli: click.Group) -> None:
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
