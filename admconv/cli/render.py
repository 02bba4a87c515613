"""Tables and JSON on standard output."""

import json
import os
import sys
from collections.abc import Sequence
from itertools import islice
from typing import Any

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from admconv.cli.messages import clean
from admconv.cli.terminal import HEIGHT, width_of

# Rich lays out about 2,000 rows a second, so longer tables are plain aligned text.
_MAX_RICH_ROWS = 1000
_GAP = 2


class _Console(Console):
    def on_broken_pipe(self) -> None:
        # Rich would exit with 1, but `| head` is no failure.
        raise BrokenPipeError


def make_console() -> Console:
    is_terminal = sys.stdout.isatty()
    return _Console(
        force_terminal=is_terminal,
        width=width_of(sys.stdout),
        height=HEIGHT,
        color_system="auto" if is_terminal and not os.environ.get("NO_COLOR") else None,
    )


def text(content: str, style: str = "") -> Text:
    """A user's text, which Rich must not read as markup."""
    return Text(clean(content), style)


def print_json(value: Any) -> None:
    # ASCII is the same in every console and locale, and cannot steer a terminal.
    pieces = json.JSONEncoder(indent=2, allow_nan=False).iterencode(value)
    while text := "".join(islice(pieces, 10_000)):
        sys.stdout.write(text)
    sys.stdout.write("\n")


def print_table(
    console: Console,
    title: str,
    headers: Sequence[str],
    rows: Sequence[Sequence[str]],
    stacks: Sequence[Sequence[str]] = (),
) -> None:
    """Empty columns are left out. In a narrow terminal, each of `stacks` shares one column.

    A header that starts with `>` marks a column of numbers.
    """
    if not rows:
        return
    columns = {
        header: [clean(row[index]) for row in rows]
        for index, header in enumerate(headers)
        if index == 0 or any(row[index] for row in rows)
    }
    widths = {
        h: max(cell_len(h.lstrip(">")), *map(cell_len, cells)) for h, cells in columns.items()
    }
    if title:
        console.print()
        console.print(text(title, "bold"), soft_wrap=True)
    if len(rows) > _MAX_RICH_ROWS:
        _print_plain(columns, widths)
        return

    groups = [[header] for header in columns]
    if stacks and sum(widths.values()) + _GAP * (len(widths) - 1) > console.width:
        stacked = [[h for h in columns if h.lstrip(">") in stack] for stack in stacks]
        groups = [group for group in stacked if group]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for group in groups:
        width = max(widths[header] for header in group)
        table.add_column(
            Text("\n".join(header.lstrip(">") for header in group)),
            justify="right" if all(header[0] == ">" for header in group) else "left",
            overflow="fold",
            # Names give way before positions and numbers do.
            no_wrap=width <= 13 and console.width >= 70,
        )
    for index in range(len(rows)):
        cells = ("\n".join(columns[header][index] for header in group) for group in groups)
        table.add_row(*(Text(cell.rstrip("\n")) for cell in cells))
    with console.capture() as capture:
        console.print(table)
    sys.stdout.writelines(f"{line.rstrip()}\n" for line in capture.get().splitlines())


def _print_plain(columns: dict[str, list[str]], widths: dict[str, int]) -> None:
    padded = []
    for header, cells in columns.items():
        pad = str.rjust if header[0] == ">" else str.ljust
        padded.append([pad(cell, widths[header]) for cell in (header.lstrip(">"), *cells)])
    sys.stdout.writelines(
        (" " * _GAP).join(row).rstrip() + "\n" for row in zip(*padded, strict=True)
    )
