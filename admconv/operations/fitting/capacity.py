"""Says when data is more than a plotter is reported to hold."""

from admconv.base.errors import quote
from admconv.base.report import Report
from admconv.model import UserData
from admconv.operations.plotter import PlotterLimits

MAX_BOUNDARIES = 100
_ACTIVE_LOG_POINTS = 50_000


def report_excess(data: UserData, limits: PlotterLimits, report: Report) -> None:
    for kind, limit, advice in (
        ("waypoints", limits.max_waypoints, "; select fewer, or set --max-waypoints"),
        ("routes", limits.max_routes, "; select fewer, or set --max-routes"),
        ("tracks", limits.max_tracks, "; select fewer, or set --max-tracks"),
        ("boundaries", MAX_BOUNDARIES, ""),
    ):
        count = len(getattr(data, kind))
        if 0 < limit < count:
            message = f"{kind} past the {limit:,} that a plotter is reported to hold{advice}"
            report.warn(f"too-many-{kind}", message, count=count - limit)
    # Only a note, as nobody has reported how long a saved track may be.
    for track in data.tracks:
        if len(track) > _ACTIVE_LOG_POINTS:
            message = f"tracks longer than the {_ACTIVE_LOG_POINTS:,} points of a plotter's own log"
            report.info("long-track", message, detail=quote(track.name))
