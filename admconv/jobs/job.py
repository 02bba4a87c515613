"""A job is the making of one output: its settings, the reading of inputs, and how it ended."""

from collections.abc import Callable
from dataclasses import dataclass, field

from admconv.base.options import Options
from admconv.base.report import Notice, Report
from admconv.formats import registry
from admconv.jobs.pipeline import input_name, input_source, opened, read_stream
from admconv.model import UserData
from admconv.operations.select import Selection
from admconv.operations.shape import Shaping

# Takes what is being done, such as "Reading trip.gpx", and how much of it is done, from 0 to 1.
OnProgress = Callable[[str, float], None]


@dataclass(frozen=True)
class Settings:
    """What the command line asked for, in a form that can go to another process."""

    options: Options
    selection: Selection
    shaping: Shaping
    # New names by the old ones. They are given as each input is read.
    renames: dict[str, str] = field(default_factory=dict)
    update: bool = False
    separate: bool = False
    source_format: str | None = None
    strict: bool = False
    # The codes of the warnings that `strict` lets pass.
    allowed: frozenset[str] = frozenset()
    force: bool = False
    # The output was named right after the input, as the second match of a pattern would be.
    may_be_batch: bool = False
    # Besides, the two are in one folder and --to was given, as in `convert in/* --to kml`.
    looks_like_batch: bool = False


@dataclass
class Outcome:
    """How a job ended: with a line that says what was `written`, or with an `error`."""

    # The input's path, if there is just one.
    source: str = ""
    notices: list[Notice] = field(default_factory=list)
    written: str = ""
    error: str = ""


class Job:
    """What the steps of one job share: its settings, its report, and what it has done so far."""

    def __init__(self, settings: Settings, on_progress: OnProgress | None = None) -> None:
        self.settings = settings
        # The label of the progress bar.
        self.step = ""
        # The names of the formats that were read.
        self.source_formats: set[str] = set()
        if on_progress is None:
            self.report = Report()
        else:
            self.report = Report(lambda done: on_progress(self.step, done))


def load(job: Job, path: str, report: Report | None = None) -> UserData:
    """Read one input of a job, where `-` is standard input.

    The notices go to `report`, or else to the job's own.
    """
    name = input_name(path)
    job.step = f"Reading {name}"
    report = report or job.report
    format_name = job.settings.source_format
    wanted = registry.by_name(format_name, report) if format_name else None
    with opened(input_source(path), name, wanted, report) as (stream, format):
        job.source_formats.add(format.name)
        data = read_stream(stream, format, job.settings.options, report)
    if job.settings.renames:
        from admconv.operations.shape.rename import rename

        data = rename(data, job.settings.renames, report)
    return data
