"""Ends a run tidily when the system asks."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager


def _signals(*names: str) -> list[signal.Signals]:
    return [getattr(signal, name) for name in names if hasattr(signal, name)]


def exit_on_termination() -> None:
    """End through an exception, so that temporary files are removed."""
    handled = [
        number
        for number in _signals("SIGTERM", "SIGHUP", "SIGBREAK")
        if signal.getsignal(number) == signal.SIG_DFL
    ]

    def leave(received: int, _: object) -> None:
        # A closing terminal sends more than one, and the next must not cut the tidying short.
        for number in handled:
            signal.signal(number, lambda *_: None)
        sys.exit(128 + received)

    for number in handled:
        signal.signal(number, leave)


@contextmanager
def deaf_children() -> Iterator[None]:
    """Processes started here never hear the terminal's signals. We hear them after the block."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _signals("SIGHUP", "SIGINT"))
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
