"""Reads a command's inputs."""

import sys
from typing import IO, Any

from admconv.base.report import Report
from admconv.formats import registry
from admconv.jobs.job import Job
from admconv.jobs.pipeline import opened, read_stream
from admconv.model import UserData


def input_of(path: str) -> tuple[str | IO[Any], str]:
    """What to open for a path, and what to call it."""
    return (sys.stdin.buffer, "standard input") if path == "-" else (path, path)


def load(job: Job, path: str, report: Report | None = None) -> UserData:
    source, name = input_of(path)
    job.step = f"Reading {name}"
    report = report or job.report
    named = job.settings.source_format
    wanted = registry.by_name(named, report) if named else None
    with opened(source, name, wanted, report) as (stream, format):
        job.source_formats.add(format.name)
        return read_stream(stream, format, job.settings.options, report)
