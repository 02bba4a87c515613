"""What differs between two sets of data, with values compared as ADM holds them."""

from admconv.base.report import Report
from admconv.model import UserData
from admconv.operations.diff.change import Change
from admconv.operations.diff.lines import line_changes
from admconv.operations.diff.tracks import track_changes
from admconv.operations.diff.waypoints import waypoint_changes
from admconv.operations.matching.rounding import with_finest_positions


def diff(old: UserData, new: UserData, within: float | None = None) -> list[Change]:
    """A waypoint or route point that is no more than `within` metres off has not moved."""
    metres = within or 0.0
    old, new = with_finest_positions([old, new], Report())
    return [
        *waypoint_changes(old.waypoints, new.waypoints, metres),
        *line_changes(old.routes, new.routes, "route", metres),
        *track_changes(old.tracks, new.tracks),
        *line_changes(old.boundaries, new.boundaries, "boundary", metres),
    ]
