"""Merges sources into one set of data, with nothing twice and nothing shortened.

Each source's waypoints, routes and boundaries are paired with those of the sources before it, and a
`Combiner` makes one object of each pair. Tracks are merged in `logs`.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Generic, TypeVar

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.base.report import Report
from admconv.model import Boundary, Route, UserData, Waypoint, lines, symbols, without_native
from admconv.model.grid import spot
from admconv.model.symbols import garmin_symbol
from admconv.operations.matching.names import is_same_line_name, normalize
from admconv.operations.matching.pairing import Nearby, Pairing, metres_between
from admconv.operations.matching.places import Place, notes_hold_name, pair_places, places_of
from admconv.operations.matching.rounding import with_finest_positions
from admconv.operations.matching.values import (
    PLACE_FIELDS,
    Spot,
    adm_value,
    adm_values,
    geometry_key,
    spots_of,
)
from admconv.operations.merge.logs import merge_tracks
from admconv.operations.merge.values import Combiner, NearbyCombiner
from admconv.operations.plotter import PlotterLimits, route_parts
from admconv.operations.sense import report_new_oddities
from admconv.operations.shape.simplify import simplify

RouteOrBoundary = TypeVar("RouteOrBoundary", Route, Boundary)
Leg = tuple[Spot, Spot]

# The codes of notices about lost values end so, as `property-dropped` does. A plugin's may too.
_LOSS_CODE_SUFFIX = "-dropped"


def merge(
    sources: Sequence[UserData],
    report: Report | None = None,
    within: float | None = None,
    limits: PlotterLimits | None = None,
    files: Sequence[str] = (),
    update: bool = False,
    is_repeated: bool = False,
) -> UserData:
    """Return all the sources as one, without the bytes that were kept from ADM records.

    Waypoints up to `within` metres apart become one. `limits` are those that an earlier `build` may
    have fitted a source to, beside the defaults. `files` name the sources in warnings. Each
    source's `warnings` must be those of reading it. `update` says that they have been `updated`,
    and `is_repeated` that the first may be the result of this same merge.
    """
    combine = Combiner(limits or PlotterLimits(), report or Report(), files, update)
    combine.keeps_shallower = is_repeated and within is not None and not update
    sources = with_finest_positions(sources, combine.report)
    waypoints = _merge_waypoints(sources, combine)
    if within is not None:
        waypoints = _join_nearby(waypoints, within, combine)
    merged = UserData(
        waypoints=waypoints,
        routes=_merge_routes(sources, combine),
        tracks=merge_tracks(sources, combine),
        boundaries=_merge_boundaries(sources, combine),
    )
    if len(sources) > 1:
        report_new_oddities(merged, sources, combine.report)
    return without_native(merged, keep=lambda record: False)


# Waypoints


def _merge_waypoints(sources: Sequence[UserData], combine: Combiner) -> list[Waypoint]:
    """Return the waypoints of all sources, each place once, in the order of their first copies."""
    known: list[Place] = []
    sources_of: dict[Place, list[int]] = {}
    # The places that are a repeated row in every source that has them. They are dropped last, as
    # the same row twice in one file may be two places that another file tells apart.
    repeats: set[Place] = set()
    for index, source in enumerate(sources):
        places = places_of(source.waypoints)
        repeats_here = _repeated_rows(places, source)
        pairing = pair_places(known, places, combine.limits)
        for old, new in pairing.pairs:
            combine.report_duplicate("waypoints", old.point.name, new.point.name)
            sources_of[old].append(index)
            old.set_point(combine.among(sources_of[old]).places(old.point, new.point))
            if new not in repeats_here:
                repeats.discard(old)
        known += pairing.new
        sources_of.update((place, [index]) for place in pairing.new)
        repeats |= repeats_here.intersection(pairing.new)
    for place in known:
        if place in repeats:
            combine.report_duplicate("waypoints", place.point.name, place.point.name)
    return [place.point for place in known if place not in repeats]


def _repeated_rows(places: list[Place], source: UserData) -> set[Place]:
    """Return those places of a source that repeat an earlier one of it in every value.

    There are none if reading the source dropped any values, as those may have told its rows apart.
    """
    if any(notice.code.endswith(_LOSS_CODE_SUFFIX) for notice in source.warnings):
        return set()
    if len({place.spot for place in places}) == len(places):
        return set()
    firsts: dict[Hashable, Place] = {}
    for place in places:
        point = place.point
        key = place.spot, point.name, point.notes, point.symbol, adm_values(point)
        firsts.setdefault(key, place)
    return set(places).difference(firsts.values())


def _join_nearby(points: list[Waypoint], metres: float, combine: Combiner) -> list[Waypoint]:
    """Return the waypoints with those that are up to `metres` apart made one, for `--within`.

    The place with the most values stays where it is, and absorbs those near it. An absorbed place
    absorbs no other, so a row of buoys never collapses into one. A hazard, a buoy or a beacon is
    joined only to one with its own symbol.
    """
    keys = [_hazard_symbol(point) for point in points]
    nearby: Nearby[int] = Nearby(metres)
    kept: dict[int, Waypoint] = {}
    absorbed = []
    for index in sorted(range(len(points)), key=lambda index: -_value_count(points[index])):
        if nearby.nearest(points[index], keys[index]) is None:
            nearby.add(points[index], index, keys[index])
            kept[index] = points[index]
        else:
            absorbed.append(index)
    # Only now are all the places known that stay, of which the nearest is to absorb each.
    for index in absorbed:
        nearest = nearby.nearest(points[index], keys[index])
        if nearest is None:
            kept[index] = points[index]
        else:
            kept[nearest] = _absorb(kept[nearest], points[index], combine.limits, combine.report)
    return [kept[index] for index in sorted(kept)]


def _hazard_symbol(point: Waypoint) -> str | None:
    """Return the symbol of a hazard, a buoy or a beacon, and None for any other place."""
    if not symbols.is_hazard_or_mark(point.symbol):
        return None
    return garmin_symbol(point.symbol) or point.symbol.casefold()


def _value_count(point: Waypoint) -> int:
    """Return how many of a waypoint's values are neither empty nor a default."""
    fields = ("name", *PLACE_FIELDS)
    return sum(adm_value(field, getattr(point, field)) is not None for field in fields)


def _absorb(kept: Waypoint, other: Waypoint, limits: PlotterLimits, report: Report) -> Waypoint:
    """Return `kept` with the values of a nearby place that it lacks, and report the join.

    It takes the other's name only if it has none, or if that is the full form of its own.
    """
    moved = replace(other, latitude=kept.latitude, longitude=kept.longitude)
    if kept.name and not notes_hold_name(Place(kept), Place(other), limits):
        moved.name = ""
    if notes_hold_name(Place(other), Place(kept), limits):
        moved.notes = ""
    combine = NearbyCombiner(limits)
    joined = combine.places(moved, kept)

    which = f"{quote(other.name)} into {quote(kept.name)}"
    if other.name == kept.name:
        which = f"two called {quote(kept.name)}"
    metres = metres_between(other, kept)
    report.add(catalogue.JOINED_WITHIN, detail=f"{which}, {metres:,.1f} m away")
    if combine.conflicts:
        conflicts = "; ".join(combine.conflicts)
        report.add(catalogue.JOINED_THOUGH_DIFFERENT, detail=f"{which}: {conflicts}")
    return joined


# Routes and boundaries


@dataclass
class _Entry(Generic[RouteOrBoundary]):
    """A line, its `geometry_key`, and the indexes of the sources that have it."""

    line: RouteOrBoundary
    geometry: bytes
    sources: list[int]


def _merge_routes(sources: Sequence[UserData], combine: Combiner) -> list[Route]:
    """Return the routes of all sources, each once, and whole if any source has it whole."""
    name_length = combine.limits.route_name_length
    by_source = [source.routes for source in sources]
    for index, routes in enumerate(by_source):
        others = [route for other in by_source if other is not routes for route in other]
        by_source[index] = _rejoin_parts(routes, others, name_length)
    return _merge_lines(by_source, "routes", name_length, combine)


def _merge_boundaries(sources: Sequence[UserData], combine: Combiner) -> list[Boundary]:
    by_source = [source.boundaries for source in sources]
    return _merge_lines(by_source, "boundaries", combine.limits.boundary_name_length, combine)


def _merge_lines(
    by_source: list[list[RouteOrBoundary]], kind: str, name_length: int, combine: Combiner
) -> list[RouteOrBoundary]:
    """Return the routes or boundaries of all sources, each once. `kind` names them in notices.

    Two are the same if they have the same points, and one's name is the other's or was made of it.
    """
    known: list[_Entry[RouteOrBoundary]] = []
    for index, source_lines in enumerate(by_source):
        pairing = Pairing(known, _distinct_entries(source_lines, index, kind, combine))
        pairing.by(lambda entry: (entry.geometry, normalize(entry.line.name)))
        pairing.by(
            lambda entry: entry.geometry,
            lambda old, new: is_same_line_name(old.line.name, new.line.name, name_length),
        )
        for old, new in pairing.pairs:
            combine.report_duplicate(kind, old.line.name, new.line.name)
            old.sources.append(index)
            old.line = combine.among(old.sources).lines(old.line, new.line, name_length)
        known += pairing.new
    return [entry.line for entry in known]


def _distinct_entries(
    source_lines: list[RouteOrBoundary], source: int, kind: str, combine: Combiner
) -> list[_Entry[RouteOrBoundary]]:
    """Return an entry for each line of a source, but for those that repeat one in every value."""
    entries: dict[Hashable, _Entry[RouteOrBoundary]] = {}
    for line in source_lines:
        geometry = geometry_key(line)
        route_points: list[Waypoint] = line.points if isinstance(line, Route) else []
        point_values = tuple((point.name, adm_values(point)) for point in route_points)
        key = geometry, line.name, adm_values(line), point_values
        if key in entries:
            combine.report_duplicate(kind, line.name, line.name)
        else:
            entries[key] = _Entry(line, geometry, [source])
    return list(entries.values())


def _rejoin_parts(routes: list[Route], others: list[Route], name_length: int) -> list[Route]:
    """Return `routes` with the parts of a split route made one again, if `others` have it whole.

    `build` splits a long `Passage` into `Passage 1` and `Passage 2`. All its parts must be there.
    """
    if not others:
        return routes
    sizes_by_first_leg = defaultdict(set)
    by_geometry = defaultdict(list)
    for route in routes:
        sizes_by_first_leg[_first_leg(route)].add(len(route.points))
        by_geometry[geometry_key(route)].append(route)

    def find_copy(part: Route) -> Route | None:
        for route in by_geometry.get(geometry_key(part), []):
            if is_same_line_name(route.name, part.name, name_length):
                return route
        return None

    # By the id of each part, what takes its place: the whole route for the first, or else nothing.
    replacements: dict[int, list[Route]] = {}
    for whole in others:
        # The first part begins like the whole, and its size is the limit of that `build`.
        for size in sizes_by_first_leg.get(_first_leg(whole), ()):
            if not 1 < size < len(whole.points):
                continue
            wanted = route_parts(whole, size)
            parts = [part for part in map(find_copy, wanted) if part is not None]
            if len(parts) == len(wanted):
                first = parts[0]
                points = first.points[:1] + [point for part in parts for point in part.points[1:]]
                replacements.update((id(part), []) for part in parts)
                replacements[id(first)] = [replace(first, name=whole.name, points=points)]
    return [new for route in routes for new in replacements.get(id(route), [route])]


def _first_leg(route: Route) -> Hashable:
    return tuple(map(spot, route.points[:2]))


# Simplifying before a merge


def simplify_each(sources: Sequence[UserData], metres: float, report: Report) -> Iterator[UserData]:
    """Yield each source simplified, in such a way that the copies of a line still match.

    A route or boundary that is another source's, simplified, is left alone. Simplifying it again
    could thin it further, and then the merge would keep both.
    """
    simplified_legs = [_legs_when_simplified(data, metres) for data in sources]
    for data, own_legs in zip(sources, simplified_legs, strict=True):
        other_legs = set().union(*(legs for legs in simplified_legs if legs is not own_legs))
        yield _simplify_except(data, other_legs, metres, report)


def _legs_when_simplified(data: UserData, metres: float) -> set[Leg]:
    """Return the legs that the routes and boundaries have once they are simplified."""
    simplified = simplify(replace(data, tracks=[]), metres, Report())
    return {leg for line in lines(simplified) for leg in pairwise(spots_of(line))}


def _simplify_except(data: UserData, legs: set[Leg], metres: float, report: Report) -> UserData:
    """Simplify all lines but those routes and boundaries whose every leg is one of `legs`."""
    candidates = lines(replace(data, tracks=[]))
    exempt = {id(line) for line in candidates if legs.issuperset(pairwise(spots_of(line)))}
    rest = replace(
        data,
        routes=[route for route in data.routes if id(route) not in exempt],
        boundaries=[line for line in data.boundaries if id(line) not in exempt],
    )
    if lines(rest):
        rest = simplify(rest, metres, report)
    # Put the exempt lines back, each where it stood.
    routes, boundaries = iter(rest.routes), iter(rest.boundaries)
    return replace(
        rest,
        routes=[route if id(route) in exempt else next(routes) for route in data.routes],
        boundaries=[line if id(line) in exempt else next(boundaries) for line in data.boundaries],
    )
