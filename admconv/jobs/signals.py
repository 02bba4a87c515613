"""Ends a run tidily when the system asks."""

import signal
import sys


def exit_on_termination() -> None:
    """End through an exception, so that temporary files are removed."""
    for name in ("SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, lambda received, _: sys.exit(128 + received))
