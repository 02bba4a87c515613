"""Lets a later source correct the earlier ones, for `--update`.

A known name at a new position has moved, and a new name at a known position is a rename. The
earlier sources are corrected before they are merged, so that their copies then match.
"""

import sys
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.base.report import Report
from admconv.model import Boundary, Route, UserData, Waypoint
from admconv.model.data import with_places
from admconv.model.geometry import distance_text
from admconv.model.grid import spot
from admconv.operations.matching import names
from admconv.operations.matching.pairing import metres_between
from admconv.operations.matching.places import (
    Place,
    is_unnamed,
    notes_hold_name,
    pair_places,
    places_of,
)
from admconv.operations.matching.rounding import with_finest_positions
from admconv.operations.matching.values import Spot, geometry_key, spots_of
from admconv.operations.naming import CUT_MARK, shorten
from admconv.operations.plotter import PlotterLimits

RouteOrBoundary = TypeVar("RouteOrBoundary", Route, Boundary)

# Notes that more places than this have, such as `Artificial reef`, do not tell which one is meant.
_MOST_WITH_SAME_NOTES = 24
# Two ways between the same ends share fewer of their points than this.
_MOST = 0.7


class _Correction(NamedTuple):
    """A place of a later source, and the copies of it that it moves or renames."""

    new: Place
    old: list[Place]

    @property
    def is_move(self) -> bool:
        return self.new.spot != self.old[0].spot

    def describe(self) -> str:
        """Return `"Reef" by 100.0 m` for a move, or `"Reef" to "Ledge"` for a rename."""
        old, new = self.old[0].point, self.new.point
        if self.is_move:
            return f"{quote(new.name)} by {distance_text(metres_between(old, new))}"
        return f"{quote(old.name)} to {quote(new.name)}"


def updated(
    sources: Sequence[UserData], update: bool, limits: PlotterLimits | None, report: Report
) -> Sequence[UserData]:
    """Return the sources corrected if `update` is set. Else only tell what that would change."""
    limits = limits or PlotterLimits()
    if update:
        return _corrected(sources, limits, report)
    _suggest_update(sources, limits, report)
    return sources


def _corrected(
    sources: Sequence[UserData], limits: PlotterLimits, report: Report
) -> list[UserData]:
    """Return the sources, each with the moves and renames that later ones have made."""
    result: list[UserData] = []
    # A position that was only rounded has not moved.
    for later in with_finest_positions(sources, report):
        corrections = _corrections(result, later, limits, report)
        for correction in corrections:
            kind = catalogue.PLACE_MOVED if correction.is_move else catalogue.PLACE_RENAMED
            report.add(kind, change=correction.describe())
        result = [_apply(corrections, earlier, limits) for earlier in result]
        result = [_with_lines_of(later, earlier, limits, report) for earlier in result]
        result.append(later)
    return result


def _suggest_update(sources: Sequence[UserData], limits: PlotterLimits, report: Report) -> None:
    sources = [UserData(waypoints=source.waypoints) for source in sources]
    sources = with_finest_positions(sources, Report())
    for index, later in enumerate(sources):
        for correction in _corrections(sources[:index], later, limits, Report()):
            kind = catalogue.SEEMS_MOVED if correction.is_move else catalogue.SEEMS_RENAMED
            report.add(kind, detail=correction.describe())


# Finding the corrections


def _corrections(
    earlier: Sequence[UserData], later: UserData, limits: PlotterLimits, report: Report
) -> list[_Correction]:
    """Return the moves that a source makes, and then the renames. Report names that are unclear."""
    if not earlier or not later.waypoints:
        return []
    new, old = places_of(later.waypoints), []
    # The places that are in both as they are.
    settled: set[Place] = set()
    for source in earlier:
        places = places_of(source.waypoints)
        old += places
        settled.update(place for pair in pair_places(places, new, limits).pairs for place in pair)
    if settled.issuperset(old) or settled.issuperset(new):
        return []

    old_index, new_index = _NameIndex(old, limits), _NameIndex(new, limits)
    corrections = []
    for place in new:
        if place in settled:
            continue
        namesakes = old_index.namesakes(place)
        stale = [own for own in namesakes if own not in settled and own.spot != place.spot]
        if not stale or any(_is_short_for_another(own, place, old_index) for own in stale):
            continue
        rivals = {own.spot for each in stale for own in new_index.namesakes(each)}
        if len({own.spot for own in namesakes}) == 1 and rivals == {place.spot}:
            corrections.append(_Correction(place, stale))
        else:
            report.add(catalogue.NAMESAKES_NOT_MOVED, detail=quote(place.point.name))
    for correction in corrections:
        settled.update([correction.new, *correction.old])
    unsettled = [[place for place in side if place not in settled] for side in (old, new)]
    return corrections + _renames(*unsettled)


def _is_short_for_another(short: Place, place: Place, index: "_NameIndex") -> bool:
    """Return whether an earlier source shows that `short` is short for another place's name."""
    here = (own for own in index.namesakes(short) if own.spot == short.spot)
    return short.name != place.name and any(
        own.name not in (short.name, place.name) for own in here
    )


def _renames(old: list[Place], new: list[Place]) -> list[_Correction]:
    """Return a rename for each spot that has one name among `old`, and another among `new`."""
    old_by_spot = defaultdict(list)
    for place in old:
        old_by_spot[place.spot].append(place)
    new_counts = Counter(place.spot for place in new)
    renames = []
    for place in new:
        here = old_by_spot.get(place.spot, [])
        is_named = place.name and not is_unnamed(place)
        if is_named and new_counts[place.spot] == 1 and len({own.name for own in here}) == 1:
            renames.append(_Correction(place, here))
    return renames


class _NameIndex:
    """Finds the places of a list that have a name, in its full or in its short form."""

    def __init__(self, places: list[Place], limits: PlotterLimits) -> None:
        self._limits = limits
        self._length = limits.name_length or PlotterLimits.name_length
        self._by_key: dict[tuple[str, str], list[Place]] = defaultdict(list)
        for place in places:
            for key in self._keys(place):
                self._by_key[key].append(place)

    def _keys(self, place: Place) -> list[tuple[str, str]]:
        """Return what a place shares with its namesakes.

        That is its name or today's short form of it. Older versions shortened otherwise, so it is
        also the first word of its notes, or of the long name that `build` puts into empty notes.
        """
        if not place.name or is_unnamed(place):
            return []
        keys = [("name", place.name)]
        is_long = len(place.name) > self._length
        if is_long:
            keys.append(("name", names.normalize(shorten(place.point.name, self._length))))
        notes = place.notes or (place.name if is_long else "")
        if notes:
            keys.append(("notes", " ".join(notes.removesuffix(CUT_MARK).split()[:1])))
        return keys

    def namesakes(self, place: Place) -> list[Place]:
        """Return the places that have this one's name, or of which one's is short for the other."""
        candidates: dict[Place, None] = {}
        for kind, text in self._keys(place):
            found = self._by_key.get((kind, text), [])
            if kind == "name" or len(found) <= _MOST_WITH_SAME_NOTES:
                candidates.update(dict.fromkeys(found[:_MOST_WITH_SAME_NOTES]))
        return [
            other
            for other in candidates
            if other.name == place.name
            or self._is_short_for(other, place)
            or self._is_short_for(place, other)
        ]

    def _is_short_for(self, short: Place, full: Place) -> bool:
        """Return whether `build` shortened the name of `full` to that of `short`.

        Their positions differ, so this takes more evidence than knowing a place on its spot.
        """
        if not len(short.name) <= self._length < len(full.name):
            return False
        is_todays = short.name == names.normalize(shorten(full.point.name, self._length))
        if not short.notes:
            return is_todays
        if notes_hold_name(short, full, self._limits):
            return is_todays or names.abbreviates(names.without_counter(short.name), full.name)
        has_same_notes = full.notes.startswith(short.notes.removesuffix(CUT_MARK))
        return has_same_notes and names.is_shortened(short.name, full.name, self._length)


# Applying them


def _apply(corrections: list[_Correction], data: UserData, limits: PlotterLimits) -> UserData:
    """Return a source with its waypoints corrected, in its routes too."""
    if not corrections:
        return data
    by_place: dict[tuple[str, Spot], _Correction] = {
        (old.name, old.spot): correction for correction in corrections for old in correction.old
    }

    def fixed(point: Waypoint) -> Waypoint:
        correction = by_place.get((names.normalize(point.name), spot(point)))
        if correction is None:
            return point
        new = correction.new.point
        if correction.is_move:
            return replace(point, latitude=new.latitude, longitude=new.longitude)
        # Notes that are only the long form of the old name go with it.
        notes = names.normalize(point.notes).removesuffix(CUT_MARK)
        was_name = names.is_shortened(names.normalize(point.name), notes, limits.name_length)
        return replace(point, name=new.name, notes="" if was_name else point.notes)

    return with_places(data, fixed)


def _with_lines_of(
    later: UserData, earlier: UserData, limits: PlotterLimits, report: Report
) -> UserData:
    """Return a source without the routes and boundaries to which a later one gives a new course."""
    return replace(
        earlier,
        routes=_not_replaced(earlier.routes, later.routes, limits.route_name_length, report),
        boundaries=_not_replaced(
            earlier.boundaries, later.boundaries, limits.boundary_name_length, report
        ),
    )


def _not_replaced(
    old: list[RouteOrBoundary], new: list[RouteOrBoundary], limit: int, report: Report
) -> list[RouteOrBoundary]:
    """Return the old lines, but for each whose name just one new line has, with other points.

    Two long names may have one short form, so by that the lines must share most of their points.
    """
    courses = set(map(geometry_key, new))
    by_name = defaultdict(list)
    for line in new:
        short_name = shorten(line.name, limit or sys.maxsize)
        for name in {names.normalize(line.name), names.normalize(short_name)}:
            by_name[name].append(line)
    old_names = Counter(names.normalize(line.name) for line in old)

    def is_replaced(line: RouteOrBoundary) -> bool:
        name = names.normalize(line.name)
        if not name or names.is_placeholder(name) or not old_names[name] == len(by_name[name]) == 1:
            return False
        (namesake,) = by_name[name]
        shared = set(spots_of(line)) & set(spots_of(namesake))
        is_known = names.normalize(namesake.name) == name or len(shared) > _MOST * len(line.points)
        return is_known and geometry_key(line) not in courses

    kept = []
    for line in old:
        if is_replaced(line):
            report.add(catalogue.LINE_REPLACED, name=quote(line.name))
        else:
            kept.append(line)
    return kept
