"""The standard streams, which may be closed, gone, or of a size that makes no sense."""

import io
import os
import sys
from typing import IO, Any

# Rich drops whole columns from a table that is any narrower.
MIN_WIDTH = 30
MAX_WIDTH = 1 << 24
# Nothing that we print depends on it, but Rich would ask LINES, and trust the answer.
HEIGHT = 25
_USUAL_WIDTH = 80


def prepare_streams() -> None:
    # Using a closed input or output stays an error, but no file of ours may take its number.
    if sys.stdin is None:
        sys.stdin = _null_device(os.O_WRONLY, "r")
    if sys.stdout is None:
        sys.stdout = _null_device(os.O_RDONLY, "w")
    if sys.stderr is None:
        sys.stderr = _null_device(os.O_WRONLY, "w")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace", newline="\n")


def _null_device(access: int, mode: str) -> Any:
    descriptor = os.open(os.devnull, access)
    os.set_inheritable(descriptor, True)
    return open(descriptor, mode, encoding="utf-8", closefd=False)


def width_of(stream: IO[str]) -> int:
    """A pipe has no width, unless COLUMNS gives it one, so nothing in it is folded."""
    width = _asked_width() or (_window_width(stream) if stream.isatty() else MAX_WIDTH)
    return min(max(width, MIN_WIDTH), MAX_WIDTH)


def _asked_width() -> int:
    try:
        return max(int(os.environ.get("COLUMNS", "")), 0)
    except ValueError:
        return 0


def _window_width(stream: IO[str]) -> int:
    try:
        return os.get_terminal_size(stream.fileno()).columns or _USUAL_WIDTH
    except (OSError, ValueError):
        return _USUAL_WIDTH
