"""Merges sources, with nothing twice and nothing shortened."""

from collections.abc import Sequence

from admconv.base.report import Report
from admconv.model import UserData, without_native
from admconv.operations.matching.rounding import with_finest_positions
from admconv.operations.merging.lines import merge_boundaries, merge_routes
from admconv.operations.merging.logs import merge_tracks
from admconv.operations.merging.values import Combiner
from admconv.operations.merging.waypoints import join_near_twins, merge_waypoints
from admconv.operations.plotter import PlotterLimits


def merge(
    sources: Sequence[UserData],
    report: Report | None = None,
    within: float | None = None,
    limits: PlotterLimits | None = None,
    files: Sequence[str] = (),
) -> UserData:
    """New data, with none of the bytes that were kept from ADM sources.

    Each source's `warnings` are those of reading it. `limits` are those that an earlier `build`
    may have fitted a source to, beside the usual ones. `files` name the sources in warnings.
    """
    combine = Combiner(limits or PlotterLimits(), report or Report(), files)
    sources = with_finest_positions(sources, combine.report)
    waypoints = merge_waypoints(sources, combine)
    merged = UserData(
        waypoints=waypoints if within is None else join_near_twins(waypoints, within, combine),
        routes=merge_routes(sources, combine),
        tracks=merge_tracks(sources, combine),
        boundaries=merge_boundaries(sources, combine),
    )
    return without_native(merged, keep=lambda record: False)
