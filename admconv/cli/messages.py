"""Messages on standard error."""

import os
import sys
from collections.abc import Iterable

import click

from admconv.base.report import Notice
from admconv.jobs.streams import discard

_COLORS = {"error": "red", "warning": "yellow", "note": "cyan"}
_REORDERING = "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\u2028\u2029"


def clean(text: str) -> str:
    """With control characters spelt out, so that a file cannot steer the terminal."""
    if text.isprintable():
        return text
    return "".join(
        ascii(c)[1:-1] if c < " " or "\x7f" <= c < "\xa0" or c in _REORDERING else c for c in text
    )


def say(text: str, label: str = "") -> None:
    prefix = f"{label}: " if label else ""
    if label and sys.stderr.isatty() and not os.environ.get("NO_COLOR"):
        prefix = click.style(prefix, fg=_COLORS[label], bold=True)
    try:
        # Through sys.stderr as it is now, which a progress bar may have taken over.
        click.echo(prefix + clean(text), file=sys.stderr)
    except OSError:
        # Nobody is listening, but the work and its exit status still count.
        discard(sys.stderr)


def show_error(text: str) -> None:
    """The last line of an error that has several is its hint."""
    cause, _, hint = text.rpartition("\n")
    say(cause or hint, "error")
    if cause:
        say(hint)


def show_notices(notices: Iterable[Notice], verbose: bool = False, source: str = "") -> None:
    prefix = f"{source}: " if source else ""
    for notice in notices:
        label = "note" if notice.severity == "info" else notice.severity
        say(prefix + (notice.headline if verbose else str(notice)), label)
        for detail in notice.details if verbose else ():
            say(f"  {detail}")
