"""Joins the points of a logger that starts a new segment for each."""

from dataclasses import replace
from itertools import pairwise

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.base.report import Report
from admconv.model import Track, UserData
from admconv.model.geometry import NAUTICAL_MILE
from admconv.operations.matching.reach import is_in_reach

# Satellite trackers send a position every ten minutes, and not always on time.
_CLOSE_SECONDS = 15 * 60
_TOP_SPEED = 60 * NAUTICAL_MILE / 3600


def join_single_points(data: UserData, report: Report) -> UserData:
    """A plotter draws nothing for a segment of one point."""
    return replace(data, tracks=[_joined(track, report) for track in data.tracks])


def _joined(track: Track, report: Report) -> Track:
    segments, times = track.segments, track.times
    joined = {
        after.start
        for before, after in pairwise(segments)
        if len(before) == len(after) == 1
        and 0 <= times[after.start] - times[before.start] <= _CLOSE_SECONDS
        and is_in_reach(track, after.start, _TOP_SPEED)
    }
    if not joined:
        return track
    report.add(catalogue.SINGLE_POINTS_JOINED, count=len(joined), detail=quote(track.name))
    return replace(track, segment_starts=[s.start for s in segments if s.start not in joined])
