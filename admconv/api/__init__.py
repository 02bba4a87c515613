"""The functions of the public API, and here the steps that those on `UserData` share.

`files`, `shaping` and `merging` are apart so that each loads only the operations that it uses.
"""

import os
from dataclasses import replace
from typing import Any

from admconv.base.errors import AdmconvError
from admconv.base.report import Report
from admconv.jobs.outside_data import checked_copy
from admconv.model import TRACK_COLUMNS, Track, UserData


def checked_copies(*sources: UserData) -> list[UserData]:
    """Return plain copies of a caller's data, which share only their tracks' columns with it.

    Raises AdmconvError for a wrong value, with a hint if a path or a list was passed by mistake.
    """
    for source in sources:
        _refuse_path_or_list(source)
    return [checked_copy(source, AdmconvError) for source in sources]


def _refuse_path_or_list(source: object) -> None:
    if isinstance(source, str | os.PathLike):
        hint = "Read the file first, with admconv.read()."
        raise AdmconvError("a path stands where a UserData belongs", hint=hint, code="bad-value")
    if isinstance(source, list | tuple):
        hint = "Give each source as an argument of its own, as in merge(*sources)."
        raise AdmconvError("a list stands where a UserData belongs", hint=hint, code="bad-value")


def report_from(*sources: UserData) -> Report:
    """Return a report that starts with the sources' warnings, so that a result carries them on."""
    report = Report()
    for data in sources:
        report.extend(data.warnings)
    return report


def as_result(data: UserData, report: Report) -> UserData:
    """Return the data with the report's notices as its warnings, and with columns of its own.

    So changing the result leaves the caller's data as it was.
    """
    tracks = [_with_own_columns(track) for track in data.tracks]
    return replace(data, tracks=tracks, warnings=report.notices)


def _with_own_columns(track: Track) -> Track:
    columns: dict[str, Any] = {name: getattr(track, name)[:] for name in TRACK_COLUMNS}
    return replace(track, **columns)
