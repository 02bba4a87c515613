"""Merges the waypoints of several sources."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.model import UserData, Waypoint
from admconv.operations.matching.nearby import Nearby, metres_between
from admconv.operations.matching.places import Place, notes_hold_name, pair_places, places_of
from admconv.operations.matching.values import PLACE_FIELDS, held, held_values
from admconv.operations.merge.values import Combiner, TwinCombiner


def merge_waypoints(sources: Sequence[UserData], combine: Combiner) -> list[Waypoint]:
    known: list[Place] = []
    # Those that every source which has them merely repeats. They are dropped last, as the same
    # row twice in one file may be two places that another file tells apart.
    repeats: set[Place] = set()
    holders: dict[Place, list[int]] = {}
    for index, source in enumerate(sources):
        places = places_of(source.waypoints)
        repeated = set() if lost_values(source) else _repeats(places)
        pairing = pair_places(known, places, combine.limits)
        for old, new in pairing.pairs:
            combine.report_duplicate("waypoints", old.point.name, new.point.name)
            holders[old].append(index)
            old.become(combine.among(holders[old]).places(old.point, new.point))
            if new not in repeated:
                repeats.discard(old)
        known += pairing.new
        holders.update((place, [index]) for place in pairing.new)
        repeats |= repeated.intersection(pairing.new)
    for place in known:
        if place in repeats:
            combine.report_duplicate("waypoints", place.point.name, place.point.name)
    return [place.point for place in known if place not in repeats]


def lost_values(source: UserData) -> bool:
    """Whether reading it dropped values, which may have told its rows apart."""
    return any(notice.code.endswith("-dropped") for notice in source.warnings)


def _repeats(places: list[Place]) -> set[Place]:
    if len({place.spot for place in places}) == len(places):
        return set()
    firsts: dict[Hashable, Place] = {}
    for place in places:
        point = place.point
        key = place.spot, point.name, point.notes, point.symbol, held_values(point)
        firsts.setdefault(key, place)
    return set(places).difference(firsts.values())


def join_near_twins(points: list[Waypoint], metres: float, combine: Combiner) -> list[Waypoint]:
    """The fullest place stays, and takes in those near it. So a row of places is never a chain."""
    staying: Nearby[int] = Nearby(metres)
    kept, twins = {}, []
    for index in sorted(range(len(points)), key=lambda index: -_fullness(points[index])):
        if staying.nearest(points[index]) is None:
            staying.add(points[index], index)
            kept[index] = points[index]
        else:
            twins.append(index)
    for index in twins:
        twin, nearest = points[index], staying.nearest(points[index])
        if nearest is None:
            kept[index] = twin
            continue
        kept[nearest] = _join_twin(twin, kept[nearest], combine)
    return [kept[index] for index in sorted(kept)]


def _join_twin(twin: Waypoint, place: Waypoint, combine: Combiner) -> Waypoint:
    twins = TwinCombiner(combine.limits)
    joined = _taken_in(twin, place, twins)
    detail = f"{quote(twin.name)} into {quote(place.name)}"
    away = f"{detail}, {metres_between(twin, place):,.1f} m away"
    combine.report.add(catalogue.JOINED_WITHIN, detail=away)
    if twins.conflicts:
        combine.report.add(
            catalogue.JOINED_THOUGH_DIFFERENT, detail=f"{detail}: {'; '.join(twins.conflicts)}"
        )
    return joined


def _taken_in(twin: Waypoint, place: Waypoint, combine: Combiner) -> Waypoint:
    """`place`, with the values that it lacks. Its name gives way only to its own full form."""
    is_shortened = notes_hold_name(Place(place), Place(twin), combine.limits)
    name = twin.name if is_shortened or not place.name else ""
    moved = replace(twin, name=name, latitude=place.latitude, longitude=place.longitude)
    if notes_hold_name(Place(twin), Place(place), combine.limits):
        moved.notes = ""
    return combine.places(moved, place)


def _fullness(point: Waypoint) -> int:
    return sum(held(field, getattr(point, field)) is not None for field in ("name", *PLACE_FIELDS))
