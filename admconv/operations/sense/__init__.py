"""The one check of sense: what cannot be right, whatever the format. It never alters the data."""

from collections.abc import Iterator

from admconv.base.report import Finding, Report
from admconv.model import UserData, places
from admconv.operations.sense.oddity import KINDS_BY_CODE, finding_at, name_of
from admconv.operations.sense.positions import MISPLACED, odd_positions
from admconv.operations.sense.readings import odd_readings
from admconv.operations.sense.tracks import odd_legs

__all__ = ["excuse_left_out", "finding_at", "oddities", "report_oddities", "was_list"]


def oddities(data: UserData, is_list: bool = False) -> Iterator[Finding]:
    """`is_list` says that the data was read from a list, whose options can mend it."""
    yield from odd_positions(data, is_list)
    yield from odd_readings(data)
    for track in data.tracks:
        yield from odd_legs(track)


def was_list(report: Report) -> bool:
    """Whatever its format, a list is read with a note of the columns that were used."""
    return any(notice.code == "columns" for notice in report.notices)


def report_oddities(data: UserData, report: Report) -> None:
    """`report` is that of reading the data."""
    for oddity in oddities(data, was_list(report)):
        kind = KINDS_BY_CODE[oddity.code]._replace(severity=oddity.severity)
        report.add(kind, detail=f"{oddity.where}: {oddity.message}")


def excuse_left_out(selected: UserData, report: Report) -> None:
    """What is odd only in data that a selection left out is a note, and fails no `--strict`."""
    notices = [notice for notice in report.notices if notice.code in KINDS_BY_CODE]
    if not notices:
        return
    remaining = {oddity.code for oddity in oddities(selected)}
    # A misplaced point no longer stands out when the others are gone.
    names = {name_of(point) for point in places(selected)}
    for notice in notices:
        owners = {detail.rpartition(": ")[0] for detail in notice.details}
        if notice.code not in remaining and not (notice.code in MISPLACED and owners & names):
            notice.severity = "info"
