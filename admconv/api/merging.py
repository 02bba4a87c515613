"""Putting data together, comparing it, and fitting it to a plotter."""

from math import inf

from admconv.api import as_result, checked_copies, report_from
from admconv.base.errors import AdmconvError
from admconv.model import UserData
from admconv.operations.diff import diff as diff_data
from admconv.operations.diff.change import Change
from admconv.operations.fit import fit_to_plotter, join_single_points
from admconv.operations.merge import merge as merge_data
from admconv.operations.merge.update import updated
from admconv.operations.plotter import PlotterLimits


def merge(*sources: UserData, within: float | None = None, update: bool = False) -> UserData:
    """Return all the sources as one, with nothing twice. Of two values, the later source's wins.

    Waypoints no more than `within` metres apart are one place. With `update`, a later source
    corrects an earlier one: a known name at a new position has moved, and a new name at a known
    position is a rename.
    """
    _check_distance(within)
    copies = checked_copies(*sources)
    report = report_from(*copies)
    corrected = updated(copies, update, None, report)
    return as_result(merge_data(corrected, report, within, update=update), report)


def diff(old: UserData, new: UserData, *, within: float | None = None) -> list[Change]:
    """Return what was added, removed, moved, renamed or changed from `old` to `new`.

    The list is empty if the two are the same. A waypoint or route point that is no more than
    `within` metres off has not moved.
    """
    _check_distance(within)
    old, new = checked_copies(old, new)
    return diff_data(old, new, within)


def fit(
    *sources: UserData,
    within: float | None = None,
    update: bool = False,
    name_length: int = PlotterLimits.name_length,
    route_name_length: int = PlotterLimits.route_name_length,
    track_name_length: int = PlotterLimits.track_name_length,
    boundary_name_length: int = PlotterLimits.boundary_name_length,
    notes_length: int = PlotterLimits.notes_length,
    route_points: int = PlotterLimits.route_points,
    max_waypoints: int = PlotterLimits.max_waypoints,
    max_routes: int = PlotterLimits.max_routes,
    max_tracks: int = PlotterLimits.max_tracks,
) -> UserData:
    """Return the sources merged and fitted to a plotter, as by `admconv build`.

    Names are shortened and made unique, and long routes are split. 0 lifts a limit.
    """
    limits = PlotterLimits(
        name_length,
        route_name_length,
        track_name_length,
        boundary_name_length,
        notes_length,
        route_points,
        max_waypoints,
        max_routes,
        max_tracks,
    )
    for name, limit in vars(limits).items():
        # A route of one point has no leg.
        if limit < 0 or (name == "route_points" and limit == 1):
            raise AdmconvError(f"{name} of {limit} is too small")
    _check_distance(within)
    copies = checked_copies(*sources)
    report = report_from(*copies)
    corrected = updated(copies, update, limits, report)
    data = merge_data(corrected, report, within, limits, update=update)
    data = join_single_points(data, report)
    return as_result(fit_to_plotter(data, limits, report, corrected), report)


def _check_distance(metres: float | None) -> None:
    if metres is not None and not 0 <= metres < inf:
        raise AdmconvError(f"{metres} is not a distance in metres")
