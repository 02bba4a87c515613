"""Putting data together, and fitting it to a plotter."""

from admconv.api.results import report_after, with_notices
from admconv.model import UserData
from admconv.operations.fit import PlotterLimits, fit_to_plotter
from admconv.operations.merge import drop_duplicates
from admconv.operations.merge import merge as concatenate


def merge(*sources: UserData) -> UserData:
    """All the sources as one, with nothing twice."""
    report = report_after(*sources)
    return with_notices(drop_duplicates(concatenate(sources), report), report)


def fit(
    data: UserData,
    *,
    name_length: int = PlotterLimits.name_length,
    route_name_length: int = PlotterLimits.route_name_length,
    track_name_length: int = PlotterLimits.track_name_length,
    boundary_name_length: int = PlotterLimits.boundary_name_length,
    notes_length: int = PlotterLimits.notes_length,
    route_points: int = PlotterLimits.route_points,
) -> UserData:
    """Shorten, rename and split as `build` does. 0 lifts a limit."""
    limits = PlotterLimits(
        name_length,
        route_name_length,
        track_name_length,
        boundary_name_length,
        notes_length,
        route_points,
    )
    report = report_after(data)
    return with_notices(fit_to_plotter(concatenate([data]), limits, report), report)
