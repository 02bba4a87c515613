"""Compares waypoints."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace

from admconv.model import Waypoint
from admconv.operations.diff.change import Action, Change
from admconv.operations.diff.values import value_changes
from admconv.operations.matching.nearby import Nearby, metres_between
from admconv.operations.matching.pairing import Pairing, everything
from admconv.operations.matching.places import Place, pair_places, places_of
from admconv.operations.matching.values import held, held_values
from admconv.operations.plotter import PlotterLimits


def waypoint_changes(old: list[Waypoint], new: list[Waypoint], within: float) -> Iterator[Change]:
    olds, news = places_of(old), places_of(new)
    pairing = _pair(olds, news, within)
    earlier = {after: before for before, after in pairing.pairs}
    for place in news:
        if place not in earlier:
            yield _about(place.point, "added")
        elif earlier[place].point != place.point:
            yield from _changes(earlier[place].point, place.point, within)
    yield from (_about(place.point, "removed") for place in pairing.old)


def _about(point: Waypoint, action: Action) -> Change:
    return Change(
        action, "waypoint", point.name, latitude=point.latitude, longitude=point.longitude
    )


def _changes(old: Waypoint, new: Waypoint, within: float) -> Iterator[Change]:
    about = _about(new, "moved")
    if (metres := metres_between(old, new)) > within:
        yield replace(about, metres=metres)
    yield from value_changes(old, new, about)
    if old.alarm_only != new.alarm_only:
        before, after = old.alarm_only, new.alarm_only
        yield replace(about, action="changed", field="alarm_only", old=before, new=after)


def _pair(old: list[Place], new: list[Place], within: float) -> Pairing[Place]:
    def values(place: Place) -> Hashable:
        return held_values(place.point)

    def name(place: Place) -> Hashable:
        return held("name", place.point.name)

    pairing = pair_places(old, new, PlotterLimits())
    if within:
        _pair_near(pairing, within, lambda place: place.name)
    pairing.by(lambda place: name(place) and (name(place), values(place)))
    pairing.by(lambda place: (place.spot, values(place)))
    pairing.by(lambda place: place.name or None)
    pairing.by(lambda place: place.spot)
    if within:
        _pair_near(pairing, within, everything)
    return pairing


def _pair_near(pairing: Pairing[Place], within: float, label: Callable[[Place], Hashable]) -> None:
    if pairing.is_done:
        return
    nearby: Nearby[Place] = Nearby(within)
    for old in reversed(pairing.old):
        nearby.add(old.point, old, label(old))
    found = [(nearby.nearest(new.point, label(new), take=True), new) for new in pairing.new]
    pairing.add((old, new) for old, new in found if old)
