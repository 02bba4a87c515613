"""Writes a command's output, unless that would destroy something."""

import os
import stat
import sys
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from typing import IO, Any, BinaryIO, cast

from admconv.base.errors import WriteError
from admconv.base.report import Report, counted
from admconv.formats import Format, registry
from admconv.jobs.files import is_stream, safe_output
from admconv.jobs.job import Job
from admconv.jobs.outputs.replacing import check_replacing
from admconv.jobs.pipeline import blamed_on, write_stream
from admconv.jobs.streams import Pipe, held_back
from admconv.model import UserData, summarize

# A device and an inode, or a path where there are no inodes.
FileId = tuple[int, int] | str


def _file_id(path: str, stream: IO[Any]) -> FileId | None:
    try:
        status = os.fstat(stream.fileno()) if path == "-" else os.stat(path)
    except (OSError, ValueError):
        return None
    if not stat.S_ISREG(status.st_mode):
        return None
    if status.st_ino:
        return status.st_dev, status.st_ino
    # Network drives give every file the number 0, and ignore letter case.
    return None if path == "-" else os.path.realpath(path).casefold()


def file_ids(inputs: Iterable[str]) -> frozenset[FileId]:
    return frozenset(filter(None, (_file_id(path, sys.stdin) for path in inputs)))


def save(job: Job, data: UserData, target: str, format: Format, inputs: Collection[FileId]) -> str:
    """Returns the line that says what was written."""
    name = "standard output" if target == "-" else target
    job.step = f"Writing {name}"
    job.report.progress(0)
    with blamed_on(name, WriteError):
        if _file_id(target, sys.stdout) in inputs:
            raise WriteError("this is an input, and an input is never replaced", code="exists")
        replaces = target != "-" and not is_stream(target) and os.path.isfile(target)
        if replaces:
            check_replacing(job, data, target, format)
        strict = job.settings.strict
        with _standard_output(format, strict) if target == "-" else safe_output(target) as stream:
            write_stream(data, stream, format, job.settings.options, job.report)
            if strict:
                _refuse_warnings(job.report)
    return f"{'Replaced' if replaces else 'Wrote'} {name}: {summarize(data)}"


def _refuse_warnings(report: Report) -> None:
    warnings = [n for n in report.notices if n.severity == "warning" and n.code != "broken-plugin"]
    if warnings:
        cause = f"not written, because of --strict and {counted(len(warnings), 'warning')}"
        raise WriteError(cause, code="strict")


@contextmanager
def _standard_output(format: Format, strict: bool) -> Iterator[BinaryIO]:
    """Our own text goes out as it is made. Any other writer may seek, so it gets a file."""
    pipe = Pipe(sys.stdout.buffer)
    output = cast(BinaryIO, pipe)
    flows = registry.is_builtin(format) and not (format.binary or format.picture or strict)
    with nullcontext(output) if flows else held_back(output) as stream:
        yield stream
    pipe.finish()
