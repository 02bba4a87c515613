"""Merges routes and boundaries. Two are the same if their courses and their names are."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from admconv.model import Boundary, Route, UserData
from admconv.model.grid import spot
from admconv.operations.matching.names import fold, is_same_line_name
from admconv.operations.matching.pairing import Pairing
from admconv.operations.matching.values import course_of, held_values
from admconv.operations.merge.values import Combiner
from admconv.operations.plotter import route_parts

Line = TypeVar("Line", Route, Boundary)


@dataclass
class _Entry(Generic[Line]):
    line: Line
    course: bytes
    sources: list[int]


def merge_routes(sources: Sequence[UserData], combine: Combiner) -> list[Route]:
    limit = combine.limits.route_name_length

    def join(earlier: Route, later: Route, combine: Combiner) -> Route:
        points = list(map(combine.places, earlier.points, later.points))
        return replace(combine.lines(earlier, later, limit), points=points)

    lists = [source.routes for source in sources]
    for index, routes in enumerate(lists):
        others = [route for other in lists if other is not routes for route in other]
        lists[index] = _rejoin_parts(routes, others, limit)
    return _merge(lists, "routes", limit, join, combine)


def merge_boundaries(sources: Sequence[UserData], combine: Combiner) -> list[Boundary]:
    limit = combine.limits.boundary_name_length

    def join(earlier: Boundary, later: Boundary, combine: Combiner) -> Boundary:
        return combine.lines(earlier, later, limit)

    return _merge([source.boundaries for source in sources], "boundaries", limit, join, combine)


def _merge(
    lists: list[list[Line]],
    kind: str,
    name_length: int,
    join: Callable[[Line, Line, Combiner], Line],
    combine: Combiner,
) -> list[Line]:
    known: list[_Entry[Line]] = []
    for source, lines in enumerate(lists):
        pairing = Pairing(known, _without_repeats(lines, source, kind, combine))
        pairing.by(lambda entry: (entry.course, fold(entry.line.name)))
        pairing.by(
            lambda entry: entry.course,
            lambda old, new: is_same_line_name(old.line.name, new.line.name, name_length),
        )
        for old, new in pairing.pairs:
            combine.report_duplicate(kind, old.line.name, new.line.name)
            old.sources.append(source)
            old.line = join(old.line, new.line, combine.among(old.sources))
        known += pairing.new
    return [entry.line for entry in known]


def _without_repeats(
    lines: list[Line], source: int, kind: str, combine: Combiner
) -> list[_Entry[Line]]:
    entries: dict[Hashable, _Entry[Line]] = {}
    for line in lines:
        entry = _Entry(line, course_of(line), [source])
        if entries.setdefault((entry.course, _all_values(line)), entry) is not entry:
            combine.report_duplicate(kind, line.name, line.name)
    return list(entries.values())


def _all_values(line: Route | Boundary) -> Hashable:
    points = line.points if isinstance(line, Route) else []
    return line.name, held_values(line), tuple((p.name, held_values(p)) for p in points)


def _rejoin_parts(routes: list[Route], others: list[Route], name_length: int) -> list[Route]:
    """Undoes the splitting of each route that another source has whole."""
    if not others:
        return routes
    sizes, by_course = defaultdict(set), defaultdict(list)
    for route in routes:
        sizes[_first_leg(route)].add(len(route.points))
        by_course[course_of(route)].append(route)

    def find(part: Route) -> Route | None:
        alike = by_course.get(course_of(part), [])
        return next((r for r in alike if is_same_line_name(r.name, part.name, name_length)), None)

    replacements: dict[int, list[Route]] = {}
    for whole in others:
        for size in sizes.get(_first_leg(whole), ()):
            wanted = route_parts(whole, size) if 1 < size < len(whole.points) else []
            parts = list(filter(None, map(find, wanted)))
            if parts and len(parts) == len(wanted):
                points = parts[0].points[:1] + [p for part in parts for p in part.points[1:]]
                replacements.update((id(part), []) for part in parts)
                replacements[id(parts[0])] = [replace(parts[0], name=whole.name, points=points)]
    return [new for route in routes for new in replacements.get(id(route), [route])]


def _first_leg(route: Route) -> Hashable:
    return tuple(map(spot, route.points[:2]))
