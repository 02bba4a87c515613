"""Makes one track of the overlapping copies of a log."""

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import reduce
from math import nan

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.model import Track, UserData, as_column
from admconv.operations.matching import names
from admconv.operations.matching.values import TRACK_READINGS, adm_reading
from admconv.operations.merge.log_groups import group_logs
from admconv.operations.merge.log_order import goes_on_at, in_order, segment_starts
from admconv.operations.merge.log_points import Copy, copies_of, is_akin
from admconv.operations.merge.values import Combiner

_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_ENDS_IN_NUMBER = re.compile(r"\d\)?$")


def merge_tracks(sources: Sequence[UserData], combine: Combiner) -> list[Track]:
    lists = [source.tracks for source in sources]
    if sum(map(len, lists)) < 2:
        return [track for tracks in lists for track in tracks]
    logs = group_logs(copies_of(lists))
    return [_one_log(copies, combine) if copies[1:] else copies[0].track for copies in logs]


def _one_log(copies: list[Copy], combine: Combiner) -> Track:
    combine = combine.among([copy.source for copy in copies])
    indexes = {point: index for index, point in enumerate(in_order(copies))}
    log = _heading(copies, combine)
    for name in ("latitudes", "longitudes", "times"):
        values, _ = _column(copies, name, indexes, stored=None)
        setattr(log, name, as_column(values))
    for reading, name in TRACK_READINGS.items():
        values, replaced = _column(copies, name, indexes, adm_reading)
        setattr(log, name, as_column(values))
        combine.report_replaced(f"{reading}s in {quote(log.name)}", count=replaced)
    starts, seams = segment_starts(copies, indexes)
    healed = [seam for seam in seams if goes_on_at(seam, log, starts)]
    log.segment_starts = [start for start in starts if start not in healed]

    report, detail = combine.report, quote(log.name)
    repeats = sum(len(copy.points) for copy in copies) - len(log)
    report.add(catalogue.LOGS_JOINED, count=len(copies), detail=detail)
    report.add(catalogue.DUPLICATE_TRACK_POINTS, count=repeats, detail=detail)
    report.add(catalogue.SEGMENTS_CONTINUED, count=len(healed), detail=detail)
    return log


def _heading(copies: list[Copy], combine: Combiner) -> Track:
    """A track with the log's name, notes and colour. An outing's name gives way to the log's."""
    limit = combine.limits.track_name_length
    named = [copy for copy in copies if copy.name] or copies
    chief = min(named, key=lambda copy: (_signs_of_a_part(copy), -len(copy.points)))

    def keeps_name(copy: Copy) -> bool:
        if not is_akin(copy, chief):
            return True
        if copy.points != chief.points or names.is_stem_of(chief.name, copy.name):
            return False
        is_alike = _signs_of_a_part(copy) == _signs_of_a_part(chief)
        return is_alike or names.is_fitted_line_name(chief.name, copy.name, limit)

    tracks = [c.track if keeps_name(c) else replace(c.track, name="") for c in copies]
    return reduce(lambda earlier, later: combine.lines(earlier, later, limit), tracks)


def _signs_of_a_part(copy: Copy) -> tuple[bool, bool, bool]:
    is_dated, is_numbered = _DATE.search(copy.name), _ENDS_IN_NUMBER.search(copy.name)
    return names.is_placeholder(copy.name), bool(is_dated), bool(is_numbered)


def _column(
    copies: list[Copy],
    name: str,
    indexes: dict[int, int],
    stored: Callable[[float], Hashable] | None,
) -> tuple[list[float], int]:
    """The values, and how many gave way to a later source's. Without `stored`, none does."""
    values, replaced = [nan] * len(indexes), 0
    for copy in copies:
        for point, value in zip(copy.points, getattr(copy.track, name), strict=True):
            if value != value:
                continue
            index = indexes[point]
            known = values[index]
            if known != known:
                values[index] = value
            elif stored and known != value and stored(known) != stored(value):
                values[index] = value
                replaced += 1
    return values, replaced
