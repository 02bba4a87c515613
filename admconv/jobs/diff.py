"""Compares two files, cards or folders, and describes the changes for `diff --json`."""

from collections import Counter
from dataclasses import asdict
from datetime import datetime
from typing import Any, get_args

from admconv.base.report import Notice
from admconv.jobs.job import Job
from admconv.jobs.merge import pass_on_notices, read_sources
from admconv.model import UserData
from admconv.model.times import time_text
from admconv.operations.diff import diff as diff_data
from admconv.operations.diff.change import Action, Change
from admconv.operations.merge import merge
from admconv.operations.shape import shape

_JSON_VERSION = 1
# As `inspect --json` names these values.
_NAMES_WITH_UNITS = {
    "depth": "depth_m",
    "temperature": "temperature_c",
    "elevation": "elevation_m",
    "proximity": "proximity_m",
    "warning_distance": "warning_distance_m",
}


def diff(job: Job, old: str, new: str, within: float | None) -> list[Change]:
    """Return the changes from `old` to `new`. A point `within` metres has not moved."""
    return diff_data(_selected_data(job, old), _selected_data(job, new), within)


def _selected_data(job: Job, argument: str) -> UserData:
    """Return what the job selects from a file, or from the merge of a folder's files."""
    sources = read_sources(job, [argument])
    pass_on_notices(sources, job.report, name_files=True)
    data = merge([source.data for source in sources]) if len(sources) > 1 else sources[0].data
    settings = job.settings
    return shape(data, settings.selection, settings.shaping, settings.options, job.report)


def describe_changes(
    old: str, new: str, changes: list[Change], notices: list[Notice]
) -> dict[str, Any]:
    """Return the document that `diff --json` prints."""
    counts = Counter(change.action for change in changes)
    return {
        "version": _JSON_VERSION,
        "old": old,
        "new": new,
        "same": not changes,
        "summary": {action: counts[action] for action in get_args(Action)},
        "changes": [_describe_change(change) for change in changes],
        "warnings": [asdict(notice) for notice in notices],
    }


def _describe_change(change: Change) -> dict[str, Any]:
    """Return a change's fields for JSON: names carry their unit, and times are text."""
    described = {}
    for name, value in vars(change).items():
        if name == "metres":
            described["distance_m"] = None if value is None else round(value, 3)
        elif name == "field":
            described[name] = _NAMES_WITH_UNITS.get(value, value)
        elif isinstance(value, datetime):
            described[name] = time_text(value)
        else:
            described[name] = value
    return described
