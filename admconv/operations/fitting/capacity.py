"""Says when data is more than a plotter is reported to hold."""

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.base.report import Report
from admconv.model import UserData
from admconv.operations.plotter import PlotterLimits

MAX_BOUNDARIES = 100
_ACTIVE_LOG_POINTS = 50_000


def report_excess(data: UserData, limits: PlotterLimits, report: Report) -> None:
    for count, limit, excess in (
        (len(data.waypoints), limits.max_waypoints, catalogue.TOO_MANY_WAYPOINTS),
        (len(data.routes), limits.max_routes, catalogue.TOO_MANY_ROUTES),
        (len(data.tracks), limits.max_tracks, catalogue.TOO_MANY_TRACKS),
        (len(data.boundaries), MAX_BOUNDARIES, catalogue.TOO_MANY_BOUNDARIES),
    ):
        if 0 < limit < count:
            report.add(excess, count=count - limit, limit=limit)
    # Only a note, as nobody has reported how long a saved track may be.
    for track in data.tracks:
        if len(track) > _ACTIVE_LOG_POINTS:
            report.add(catalogue.LONG_TRACKS, detail=quote(track.name), limit=_ACTIVE_LOG_POINTS)
