"""Knows a place again by its position, and its name or notes."""

import re
from collections import defaultdict
from collections.abc import Collection, Hashable, Sequence
from functools import cache

from admconv.model import Waypoint
from admconv.model.grid import spot
from admconv.operations.matching import names
from admconv.operations.matching.names import fold
from admconv.operations.matching.pairing import Pairing, everything
from admconv.operations.matching.values import Spot, held, held_values
from admconv.operations.plotter import PlotterLimits, cut_notes, one_line

_USUAL = PlotterLimits()
# A start of a text that is shorter than this is no sign that it was cut from it.
_TELLING_LENGTH = 8
_UNNAMED = re.compile(r"wp\d{3,}")
_PLOTTERS_COUNTER = re.compile(r"(?<=\D) ?\d+$")


class Place:
    """A waypoint, with its name and notes folded."""

    __slots__ = ("name", "neighbours", "notes", "point", "spot")

    def __init__(self, point: Waypoint, neighbours: Collection[str] = ()) -> None:
        # The other names in its file.
        self.neighbours = neighbours
        self.spot = spot(point)
        self.become(point)

    def become(self, point: Waypoint) -> None:
        """Stand for another copy, on the same spot."""
        self.point = point
        self.name = fold(point.name)
        self.notes = fold(point.notes)


def places_of(points: Sequence[Waypoint]) -> list[Place]:
    neighbours: set[str] = set()
    places = [Place(point, neighbours) for point in points]
    neighbours.update(place.name for place in places)
    return places


def is_cut_from(short: str, full: str, limits: PlotterLimits) -> bool:
    """Whether folded notes are the start of a text that was too long for them."""
    if not short or not full.startswith(short):
        return False
    is_telling = len(short) >= _TELLING_LENGTH and len(full) > _USUAL.notes_length
    return is_telling or short == cut_notes(full, limits.notes_length)


def are_notes_cut(short: str, full: str, limits: PlotterLimits) -> bool:
    """For notes as they are written. Version 0.1.0 cut them with their runs of spaces."""
    is_filled = len(short) == _USUAL.notes_length and fold(full).startswith(fold(short))
    return is_filled or is_cut_from(fold(short), fold(full), limits)


def is_cut_to(limit: int, short: str, full: str) -> bool:
    """Whether `build` or a plotter with that limit leaves just `short` of the notes `full`."""
    plain = one_line(full)
    return fold(short) in (fold(cut_notes(plain, limit)), fold(plain[: limit or None]))


def are_notes_fitted(short: str, full: str, limits: PlotterLimits) -> bool:
    """Any other start of a text may help to know a place again, but is somebody's edit."""
    return any(is_cut_to(each.notes_length, short, full) for each in (limits, _USUAL))


def notes_hold_name(short: Place, full: Place, limits: PlotterLimits) -> bool:
    """`build` puts a name that it shortens into empty notes."""
    return short.name != full.name and is_cut_from(short.notes, full.name, limits)


def is_renamed(short: Place, full: Place, limits: PlotterLimits) -> bool:
    """Whether the name of `short` is one that `build` or a plotter would give to `full`."""
    if not full.name:
        return names.is_given(short.name)
    limit = min(limits.name_length or _USUAL.name_length, _USUAL.name_length)
    if names.is_given_instead(short.name, full.name, limit):
        return True
    if notes_hold_name(short, full, limits):
        stem = names.without_counter(short.name)
        is_spelt = names.is_spelt_within(stem, full.name)
        return short.notes == full.name or is_spelt or names.is_given(short.name)
    if _notes_hold_another_name(short, full):
        return False
    if names.is_numbered(short.name, full.name, limit) or _is_counted_by_plotter(short, full):
        return True
    is_longer = len(full.name) > max(limit, len(short.name))
    has_its_notes = is_longer and are_notes_cut(short.point.notes, full.point.notes, limits)
    if has_its_notes and names.abbreviates(short.name, full.name):
        return True
    # A place that `build` has shortened always has notes.
    return bool(short.notes) and any(
        names.is_shortened(short.name, full.name, length) for length in {limit, limits.name_length}
    )


def _notes_hold_another_name(short: Place, full: Place) -> bool:
    """As when `HarEntLigh` is noted `Harbour Entrance Nor`, and `full` is the south light."""
    starts_alike = short.notes[:_TELLING_LENGTH] == full.name[:_TELLING_LENGTH]
    return starts_alike and not full.notes.startswith(short.notes)


def _is_counted_by_plotter(short: Place, full: Place) -> bool:
    """A plotter gives a number to a name that it has already."""
    stem = _PLOTTERS_COUNTER.sub("", short.name).strip()
    return stem == full.name != short.name and stem in short.neighbours


def is_same_place(one: Place, other: Place, limits: PlotterLimits) -> bool:
    """For two places on one spot."""
    if one.name == other.name or is_renamed(one, other, limits) or is_renamed(other, one, limits):
        return True
    if not one.notes or one.notes != other.notes:
        return False
    # One has no name, or the notes hold a name that was shortened in two ways.
    stems = [names.without_counter(place.name) for place in (one, other)]
    return not all(stems) or all(names.abbreviates(stem, one.notes) for stem in stems)


def pair_places(
    old: Sequence[Place], new: Sequence[Place], limits: PlotterLimits
) -> Pairing[Place]:
    """Each place pairs with one at most, so what one list tells apart stays apart."""
    old_spots, new_spots = _by_spot(old), _by_spot(new)
    pairs = []
    for position, news in new_spots.items():
        olds = old_spots.get(position, [])
        if len(olds) == len(news) == 1:
            if is_same_place(olds[0], news[0], limits):
                pairs.append((olds[0], news[0]))
        elif olds:
            pairs += _pair_on_one_spot(olds, news, limits)
    pairing = Pairing(old, new)
    pairing.add(pairs)
    pairing.by(lambda place: place.spot, _is_one_unnamed)
    return pairing


def is_unnamed(place: Place) -> bool:
    """Whether `build` found no name for it. The list may have gained one since."""
    return bool(_UNNAMED.fullmatch(place.name))


def _is_one_unnamed(one: Place, other: Place) -> bool:
    if is_unnamed(one) == is_unnamed(other):
        return False
    return one.notes.startswith(other.notes) or other.notes.startswith(one.notes)


def _by_spot(places: Sequence[Place]) -> dict[Spot, list[Place]]:
    result = defaultdict(list)
    for place in places:
        result[place.spot].append(place)
    return result


def _pair_on_one_spot(
    old: list[Place], new: list[Place], limits: PlotterLimits
) -> list[tuple[Place, Place]]:
    def is_same(one: Place, other: Place) -> bool:
        return is_same_place(one, other, limits)

    cut_once = cache(cut_notes)

    def story(place: Place) -> str:
        """What the notes are, or would be after `build`."""
        is_long = len(place.name) > limits.name_length
        return cut_once(place.notes or (place.name if is_long else ""), limits.notes_length)

    def readings(place: Place) -> Hashable:
        point = place.point
        return held("depth", point.depth), held("symbol", point.symbol)

    def all_but_depth(place: Place) -> Hashable:
        """A place may have taken a near twin's shallower depth since."""
        if not place.notes or place.point.depth is None:
            return None
        return story(place), held("symbol", place.point.symbol)

    def number(place: Place) -> Hashable:
        return names.numbers(names.without_counter(place.name))[-1:]

    pairing = Pairing(old, new)
    shared = {place.name for place in old} & {place.name for place in new}
    pairing.by(lambda p: (p.point.name, held_values(p.point)) if p.name in shared else None)
    pairing.by(lambda place: (place.name, story(place), readings(place)))
    pairing.by(lambda place: (story(place), readings(place), number(place)), is_same)
    pairing.by(lambda place: (story(place), readings(place)), is_same)
    pairing.by(all_but_depth, is_same)
    pairing.by(lambda place: place.name)
    for key in (story, number, everything):
        pairing.by(key, is_same)
    return pairing.pairs
