"""Compares two files, cards or folders."""

from collections import Counter
from dataclasses import asdict
from datetime import datetime
from typing import Any, get_args

from admconv.base.report import Notice
from admconv.jobs.inputs.sources import pass_on_notices, read_sources
from admconv.jobs.job import Job
from admconv.model import UserData
from admconv.model.times import time_text
from admconv.operations.diff import diff as diff_data
from admconv.operations.diff.change import Action, Change
from admconv.operations.merge import merge
from admconv.operations.shape import shape

# As `inspect --json` names these values.
_WITH_UNITS = {
    "depth": "depth_m",
    "temperature": "temperature_c",
    "elevation": "elevation_m",
    "proximity": "proximity_m",
    "warning_distance": "warning_distance_m",
}


def diff(job: Job, old: str, new: str, within: float | None) -> list[Change]:
    return diff_data(_side(job, old), _side(job, new), within)


def _side(job: Job, argument: str) -> UserData:
    """A folder stands for the merge of its files."""
    sources = read_sources(job, [argument])
    pass_on_notices(sources, job.report, name_files=True)
    data = merge([source.data for source in sources]) if sources[1:] else sources[0].data
    settings = job.settings
    return shape(data, settings.selection, settings.shaping, settings.options, job.report)


def describe_changes(
    old: str, new: str, changes: list[Change], notices: list[Notice]
) -> dict[str, Any]:
    counts = Counter(change.action for change in changes)
    return {
        "version": 1,
        "old": old,
        "new": new,
        "same": not changes,
        "summary": {action: counts[action] for action in get_args(Action)},
        "changes": list(map(_describe, changes)),
        "warnings": list(map(asdict, notices)),
    }


def _describe(change: Change) -> dict[str, Any]:
    values = {"distance_m" if key == "metres" else key: v for key, v in vars(change).items()}
    values["field"] = change.field and _WITH_UNITS.get(change.field, change.field)
    values["distance_m"] = change.metres and round(change.metres, 3)
    return {key: time_text(v) if isinstance(v, datetime) else v for key, v in values.items()}
