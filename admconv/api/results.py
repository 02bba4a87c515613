"""Carries the warnings of each step on to its result."""

from dataclasses import replace
from typing import Any

from admconv.base.report import Report
from admconv.model import KINDS, UserData


def report_after(*sources: UserData) -> Report:
    report = Report()
    for data in sources:
        report.extend(data.warnings)
    return report


def with_notices(data: UserData, report: Report) -> UserData:
    """With lists of its own, so that adding to the result leaves the source as it was."""
    lists: dict[str, Any] = {kind: list(getattr(data, kind)) for kind in KINDS}
    return replace(data, warnings=report.notices, **lists)
