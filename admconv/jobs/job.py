"""One output in the making: what was asked for, and what there is to say about it."""

from collections.abc import Callable
from dataclasses import dataclass, field

from admconv.base.options import Options
from admconv.base.report import Notice, Report
from admconv.operations.select import Selection
from admconv.operations.shape import Shaping

# Takes what is being done, and how much of it is done.
OnProgress = Callable[[str, float], None]


@dataclass(frozen=True)
class Settings:
    """What was asked for, in a form that can go to another process."""

    options: Options
    selection: Selection
    shaping: Shaping
    source_format: str | None = None
    strict: bool = False
    force: bool = False
    # The output was named right after the input, as the second match of a pattern would be.
    may_be_batch: bool = False
    # Besides, the two are in one folder and --to was given, as in `convert in/* --to kml`.
    looks_like_batch: bool = False


@dataclass
class Outcome:
    source: str
    notices: list[Notice] = field(default_factory=list)
    written: str = ""
    error: str = ""


class Job:
    def __init__(self, settings: Settings, on_progress: OnProgress | None = None) -> None:
        self.settings = settings
        self.step = ""
        self.report = Report(on_progress and (lambda done: on_progress(self.step, done)))
        self.source_formats: set[str] = set()
