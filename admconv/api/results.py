"""Checks the data that each step is given, and carries its warnings on to the result."""

import os
from dataclasses import replace
from typing import Any

from admconv.base.errors import AdmconvError
from admconv.base.report import Report
from admconv.jobs.outside_data import admitted
from admconv.model import TRACK_COLUMNS, Track, UserData


def checked(*sources: UserData) -> list[UserData]:
    """Copies, which share only their tracks' columns with the sources."""
    for source in sources:
        _refuse_mix_up(source)
    return [admitted(source, AdmconvError) for source in sources]


def _refuse_mix_up(source: object) -> None:
    if isinstance(source, str | os.PathLike):
        hint = "Read the file first, with admconv.read()."
        raise AdmconvError("a path stands where a UserData belongs", hint=hint, code="bad-value")
    if isinstance(source, list | tuple):
        hint = "Give each source as an argument of its own, as in merge(*sources)."
        raise AdmconvError("a list stands where a UserData belongs", hint=hint, code="bad-value")


def report_after(*sources: UserData) -> Report:
    report = Report()
    for data in sources:
        report.extend(data.warnings)
    return report


def with_notices(data: UserData, report: Report) -> UserData:
    """With columns of its own, so that changing the result leaves the source as it was."""
    return replace(data, tracks=list(map(_with_own_columns, data.tracks)), warnings=report.notices)


def _with_own_columns(track: Track) -> Track:
    columns: dict[str, Any] = {name: getattr(track, name)[:] for name in TRACK_COLUMNS}
    return replace(track, **columns)
