"""A progress bar, on a terminal, for work that turns out to be long."""

import sys
import time
from typing import TYPE_CHECKING

from admconv.cli.messages import clean
from admconv.cli.terminal import HEIGHT, width_of
from admconv.jobs.streams import discard

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID

# Shorter work is over before a bar could be read, and need not wait for Rich to load.
_PATIENCE_SECONDS = 0.3


class ProgressBars:
    def __init__(self, quiet: bool) -> None:
        self.enabled = not quiet and sys.stderr.isatty()
        self._started = time.monotonic()
        self._display: Progress | None = None
        self._tasks: dict[str, TaskID] = {}

    def update(self, row: str, label: str, fraction: float) -> None:
        if not self.enabled or time.monotonic() - self._started < _PATIENCE_SECONDS:
            return
        display = self._display or self._start()
        if row not in self._tasks:
            self._tasks[row] = display.add_task("", total=1)
        display.update(self._tasks[row], description=clean(label)[-45:], completed=fraction)

    def remove(self, row: str) -> None:
        if self._display and row in self._tasks:
            self._display.remove_task(self._tasks.pop(row))

    def _start(self) -> "Progress":
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

        self._display = Progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            TaskProgressColumn(),
            console=Console(
                stderr=True,
                width=width_of(sys.stderr),
                height=HEIGHT,
                markup=False,
                emoji=False,
                highlight=False,
            ),
            transient=True,
            redirect_stdout=False,
        )
        self._display.start()
        return self._display

    def __enter__(self) -> "ProgressBars":
        return self

    def __exit__(self, *_: object) -> None:
        try:
            if self._display:
                self._display.stop()
        except OSError:
            # The terminal has hung up.
            discard(sys.stderr)
