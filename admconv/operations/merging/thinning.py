"""Simplifies sources so that an earlier result is still known by its course."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from admconv.base.report import Report
from admconv.model import Boundary, Route, UserData, lines
from admconv.operations.matching.held import Spot, spots_of
from admconv.operations.reshaping.simplify import simplify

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
