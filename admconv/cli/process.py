"""The process around a command: its standard streams, its signals and its exit status."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import click

from admconv.cli.terminal import prepare_streams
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
    except OSError as error:
        ctx.exit(_status_after(error, failure))
    except KeyboardInterrupt:
        show_error("interrupted")
        ctx.exit(130)


def _status_after(error: OSError, failure: int) -> int:
    from admconv.cli.messages import show_error
    from admconv.jobs.streams import discard, is_closed_pipe

    # With a closed pipe, the reader has what it wanted, as with `| head`.
    is_done = is_closed_pipe(error, sys.stdout)
    if not is_done:
        show_error(f"{error.filename or 'standard output'}: {error.strerror or error}")
    discard(sys.stdout)
    return 0 if is_done else failure


def run(cli: click.Group) -> None:
    prepare_streams()
    exit_on_termination()
    # We make many objects and few cycles, and nothing is worth collecting at the exit.
    gc.set_threshold(50_000)
    try:
        # Click would take `--name Reef*` for a file pattern too. `options.Command` does better.
        cli(prog_name="admconv", windows_expand_args=False)
    except OSError as error:
        # `--help` and `--version` print before any command has begun.
        sys.exit(_status_after(error, 1))
    finally:
        gc.freeze()
