"""Writes a command's output, unless that would destroy something."""

import os
import stat
import sys
from collections.abc import Collection, Iterable
from contextlib import AbstractContextManager, nullcontext
from typing import IO, Any, BinaryIO

from admconv.base.errors import WriteError
from admconv.base.report import Report, counted
from admconv.formats import Format, registry
from admconv.formats.builtin import ADM
from admconv.jobs.files import held_back, is_stream, safe_output
from admconv.jobs.job import Job
from admconv.jobs.pipeline import blamed_on, write_stream
from admconv.model import UserData, summarize

FileId = tuple[int, int]


def _file_id(path: str, stream: IO[Any]) -> FileId | None:
    try:
        status = os.fstat(stream.fileno()) if path == "-" else os.stat(path)
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def file_ids(inputs: Iterable[str]) -> frozenset[FileId]:
    return frozenset(filter(None, (_file_id(path, sys.stdin) for path in inputs)))


def save(job: Job, data: UserData, target: str, format: Format, inputs: Collection[FileId]) -> str:
    """Returns the line that says what was written."""
    name = "standard output" if target == "-" else target
    job.step = f"Writing {name}"
    job.report.progress(0)
    with blamed_on(name, WriteError):
        _guard(job, target, format, inputs)
        with _open(target, job.settings.strict) as stream:
            write_stream(data, stream, format, job.settings.options, job.report)
            if job.settings.strict:
                _refuse_warnings(job.report)
        if target == "-":
            sys.stdout.buffer.flush()
    return f"Wrote {name}: {summarize(data)}"


def _refuse_warnings(report: Report) -> None:
    warnings = [n for n in report.notices if n.severity == "warning" and n.code != "broken-plugin"]
    if warnings:
        cause = f"not written, because of --strict and {counted(len(warnings), 'warning')}"
        raise WriteError(cause, code="strict")


def _open(target: str, strict: bool) -> AbstractContextManager[BinaryIO]:
    if target != "-":
        return safe_output(target)
    return held_back(sys.stdout.buffer) if strict else nullcontext(sys.stdout.buffer)


def _guard(job: Job, target: str, format: Format, inputs: Collection[FileId]) -> None:
    if _file_id(target, sys.stdout) in inputs:
        raise WriteError("this is an input, and an input is never replaced", code="exists")
    if job.settings.force or target == "-" or is_stream(target) or not os.path.isfile(target):
        return
    # A link may hide what the file is, so its content and its real name count too.
    with open(target, "rb") as file:
        sniffed = registry.sniff_builtin(file.read(registry.HEAD_SIZE))
    named = registry.by_extension(os.path.realpath(target), job.report)
    kinds = {kind.name for kind in (format, sniffed, named) if kind}
    if ADM.name in kinds or kinds & job.source_formats:
        what = "an ADM file" if ADM.name in kinds else "a file in the same format as the input"
        raise WriteError(f"{what} has this name", hint="Use --force to replace it.", code="exists")
