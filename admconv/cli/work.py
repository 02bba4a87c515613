"""The steps that `convert` and `build` share: load, reshape, guard the target, save."""

import os
import stat
import sys
from collections.abc import Callable, Collection, Iterable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import IO, Any, BinaryIO

from admconv.cli.messages import say, show_error, show_notices
from admconv.cli.options import Parameters, options_from, selection_from
from admconv.cli.startup import skip_network_imports
from admconv.errors import AdmconvError, WriteError
from admconv.files import held_back, is_stream, safe_output
from admconv.formats import Format, registry
from admconv.model import UserData, summarize
from admconv.operations.select import Selection, select
from admconv.options import Options
from admconv.pipeline import blamed_on, opened, read_stream, write_stream
from admconv.report import Notice, Report, counted

FileId = tuple[int, int]
# Takes what is being done, and how much of it is done.
OnProgress = Callable[[str, float], None]


@dataclass(frozen=True)
class Settings:
    """What the command line asked for, in a form that can go to another process."""

    options: Options
    selection: Selection
    source_format: str | None
    split_segments: bool = False
    simplify: float | None = None
    strict: bool = False
    force: bool = False
    quiet: bool = False
    verbose: bool = False

    @classmethod
    def of(cls, parameters: Parameters) -> "Settings":
        names = ("split_segments", "simplify", "strict", "force", "quiet", "verbose")
        format = parameters["source_format"]
        return cls(
            options_from(parameters),
            selection_from(parameters),
            format and format.name,
            **{name: parameters[name] for name in names if name in parameters},
        )


@dataclass
class Outcome:
    source: str
    notices: list[Notice] = field(default_factory=list)
    written: str = ""
    error: str = ""


def input_of(path: str) -> tuple[str | IO[Any], str]:
    """What to open for a path, and what to call it."""
    return (sys.stdin.buffer, "standard input") if path == "-" else (path, path)


def _file_id(path: str, stream: IO[Any]) -> FileId | None:
    try:
        status = os.fstat(stream.fileno()) if path == "-" else os.stat(path)
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def file_ids(inputs: Iterable[str]) -> frozenset[FileId]:
    return frozenset(filter(None, (_file_id(path, sys.stdin) for path in inputs)))


class Work:
    """One output, from one or more inputs, with one report."""

    def __init__(self, settings: Settings, on_progress: OnProgress | None = None) -> None:
        self.settings = settings
        self._step = ""
        self.report = Report(on_progress and (lambda done: on_progress(self._step, done)))
        self.source_formats: set[str] = set()

    def load(self, path: str, report: Report | None = None) -> UserData:
        source, name = input_of(path)
        self._step = f"Reading {name}"
        report = report or self.report
        named = self.settings.source_format
        with opened(
            source, name, registry.by_name(named, report) if named else None, report
        ) as found:
            self.source_formats.add(found[1].name)
            return read_stream(*found, self.settings.options, report)

    def reshape(self, data: UserData) -> UserData:
        data = select(data, self.settings.selection, self.report)
        if self.settings.split_segments or self.settings.simplify is not None:
            from admconv.operations.reshape import simplify, split_segments

            if self.settings.split_segments:
                data = split_segments(data)
            if self.settings.simplify is not None:
                data = simplify(data, self.settings.simplify, self.report)
        return data

    def save(self, data: UserData, target: str, format: Format, inputs: Collection[FileId]) -> str:
        """Returns the line that says what was written."""
        name = "standard output" if target == "-" else target
        self._step = f"Writing {name}"
        self.report.progress(0)
        if format.name == "gpx":
            skip_network_imports()
        with blamed_on(name, WriteError):
            self._guard(target, format, inputs)
            with self._open(target) as stream:
                write_stream(data, stream, format, self.settings.options, self.report)
                warnings = sum(
                    notice.severity == "warning" and notice.code != "broken-plugin"
                    for notice in self.report.notices
                )
                if warnings and self.settings.strict:
                    cause = f"not written, because of --strict and {counted(warnings, 'warning')}"
                    raise WriteError(cause, code="strict")
            if target == "-":
                sys.stdout.buffer.flush()
        return f"Wrote {name}: {summarize(data)}"

    def _open(self, target: str) -> AbstractContextManager[BinaryIO]:
        if target != "-":
            return safe_output(target)
        stdout = sys.stdout.buffer
        return held_back(stdout) if self.settings.strict else nullcontext(stdout)

    def _guard(self, target: str, format: Format, inputs: Collection[FileId]) -> None:
        if _file_id(target, sys.stdout) in inputs:
            raise WriteError("this is an input, and an input is never replaced", code="exists")
        if self.settings.force or target == "-" or is_stream(target) or not os.path.isfile(target):
            return
        # A link may hide what the file is, so its content and its real name count too.
        with open(target, "rb") as file:
            sniffed = registry.sniff_builtin(file.read(registry.HEAD_SIZE))
        named = registry.by_extension(os.path.realpath(target), self.report)
        kinds = {kind.name for kind in (format, sniffed, named) if kind}
        if "adm" in kinds or kinds & self.source_formats:
            what = "an ADM file" if "adm" in kinds else "a file in the same format as the input"
            raise WriteError(
                f"{what} has this name", hint="Use --force to replace it.", code="exists"
            )


def convert_one(
    source: str,
    target: str,
    format_name: str,
    settings: Settings,
    inputs: Collection[FileId],
    on_progress: OnProgress | None = None,
) -> Outcome:
    work, outcome = Work(settings, on_progress), Outcome(source)
    try:
        data = work.reshape(work.load(source))
        outcome.written = work.save(
            data, target, registry.by_name(format_name, work.report), inputs
        )
    except AdmconvError as error:
        outcome.error = str(error)
        if error.code != "strict":
            return outcome
    outcome.notices = work.report.notices
    return outcome


def show_outcome(outcome: Outcome, settings: Settings, name_source: bool = False) -> None:
    # With --strict, the warnings are the error's cause.
    if not settings.quiet or outcome.error:
        show_notices(outcome.notices, settings.verbose, outcome.source if name_source else "")
    if outcome.error:
        show_error(outcome.error)
    elif not settings.quiet:
        say(outcome.written)
