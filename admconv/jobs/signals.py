"""Ends a run tidily when the system asks."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

# By the custom of shells, a process that a signal ends has this status plus the signal's number.
SIGNAL_STATUS = 128


def _signals(*names: str) -> list[signal.Signals]:
    """Return those of the named signals that this system has."""
    return [getattr(signal, name) for name in names if hasattr(signal, name)]


def exit_on_termination() -> None:
    """Make a request to terminate raise SystemExit, so that temporary files are removed.

    A signal that is already handled or ignored, as under `nohup`, is left as it is.
    """
    handled = [
        number
        for number in _signals("SIGTERM", "SIGHUP", "SIGBREAK")
        if signal.getsignal(number) == signal.SIG_DFL
    ]

    def leave(received: int, _: object) -> None:
        # A closing terminal sends more than one, and the next must not cut the tidying short.
        for number in handled:
            signal.signal(number, lambda *_: None)
        sys.exit(SIGNAL_STATUS + received)

    for number in handled:
        signal.signal(number, leave)


@contextmanager
def terminal_signals_blocked() -> Iterator[None]:
    """Put off Ctrl-C and hang-ups until the block ends. A process started in it never gets them."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _signals("SIGHUP", "SIGINT"))
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
