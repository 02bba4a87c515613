"""Merges sources, with nothing twice and nothing shortened."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from admconv.base.report import Report
from admconv.model import Boundary, Route, UserData, lines, without_native
from admconv.operations.matching.rounding import with_finest_positions
from admconv.operations.matching.values import Spot, spots_of
from admconv.operations.merge.logs import merge_tracks
from admconv.operations.merge.routes import merge_boundaries, merge_routes
from admconv.operations.merge.values import Combiner
from admconv.operations.merge.waypoints import join_near_twins, merge_waypoints
from admconv.operations.plotter import PlotterLimits
from admconv.operations.shape.simplify import simplify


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


Leg = tuple[Spot, Spot]


def simplify_each(sources: Sequence[UserData], metres: float, report: Report) -> Iterator[UserData]:
    """A line that is what another source's becomes is left alone, as it would thin further."""
    results = [_legs_of(simplify(replace(data, tracks=[]), metres, Report())) for data in sources]
    for data, own in zip(sources, results, strict=True):
        others = set().union(*(legs for legs in results if legs is not own))
        done = {id(line) for line in _drawn(data) if others.issuperset(_legs(line))}
        rest = replace(
            data,
            routes=[route for route in data.routes if id(route) not in done],
            boundaries=[boundary for boundary in data.boundaries if id(boundary) not in done],
        )
        thinned = simplify(rest, metres, report) if lines(rest) else rest
        routes, boundaries = iter(thinned.routes), iter(thinned.boundaries)
        yield replace(
            thinned,
            routes=[route if id(route) in done else next(routes) for route in data.routes],
            boundaries=[line if id(line) in done else next(boundaries) for line in data.boundaries],
        )


def _drawn(data: UserData) -> list[Route | Boundary]:
    return [*data.routes, *data.boundaries]


def _legs(line: Route | Boundary) -> Iterator[Leg]:
    return pairwise(spots_of(line))


def _legs_of(data: UserData) -> set[Leg]:
    return {leg for line in _drawn(data) for leg in _legs(line)}
