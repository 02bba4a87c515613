"""Compares tracks, outing by outing."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import cached_property

from admconv.model import Track, count_values, or_none, take, to_datetime
from admconv.model.long_tracks import MAX_TRACK_POINTS, split_track
from admconv.operations.diff.change import Action, Change, ChangedKind
from admconv.operations.diff.lines import differing, moves, pair_lines
from admconv.operations.diff.values import value_changes
from admconv.operations.matching.names import fold
from admconv.operations.matching.pairing import Pairing, everything
from admconv.operations.matching.values import TRACK_READINGS, held_reading, spots_of, whole_seconds


class _Stretch:
    """A track or one of its outings, with its points as ADM holds them."""

    def __init__(self, track: Track) -> None:
        self.track = track
        self.spots = spots_of(track)
        self.seconds = whole_seconds(track.times)

    @cached_property
    def points(self) -> set[Hashable]:
        return set(zip(self.seconds, self.spots, strict=True))

    def outings(self) -> list["_Stretch"]:
        return [_Stretch(take(self.track, [segment])) for segment in self.track.segments]

    def has_points_of(self, other: "_Stretch") -> bool:
        """Whether they are the same points, although times or else positions were changed."""
        is_timed = any(second is not None for second in self.seconds)
        return self.spots == other.spots or (is_timed and self.seconds == other.seconds)

    def about(self, action: Action, kind: ChangedKind) -> Change:
        seconds = [second for second in self.seconds if second is not None]
        start, end = (
            (to_datetime(min(seconds)), to_datetime(max(seconds))) if seconds else (None, None)
        )
        count = len(self.track) if action in ("added", "removed") else None
        return Change(action, kind, self.track.name, point_count=count, start=start, end=end)


def track_changes(old: list[Track], new: list[Track]) -> Iterator[Change]:
    pairing = pair_lines(_as_in_adm(old, new), _as_in_adm(new, old))
    for track in pairing.new:
        yield from _added_track(_Stretch(track), old)
    for before, after in pairing.pairs:
        yield from value_changes(before, after, Change("changed", "track", after.name))
        yield from _log_changes(_Stretch(before), _Stretch(after))
    for track in pairing.old:
        yield _Stretch(track).about("removed", "track")


def _as_in_adm(tracks: list[Track], others: list[Track]) -> list[Track]:
    """A track that is too long for ADM is split, unless the other side has it whole."""
    names = {fold(track.name) for track in others}
    result: list[Track] = []
    for track in tracks:
        result += [track] if fold(track.name) in names else split_track(track, MAX_TRACK_POINTS)
    return result


def _added_track(log: _Stretch, old: list[Track]) -> Iterator[Change]:
    yield log.about("added", "track")
    outings = log.outings()
    if len(outings) > 1:
        known = set().union(*(_Stretch(track).points for track in old))
        yield from (o.about("added", "outing") for o in outings if known.isdisjoint(o.points))


def _log_changes(old: _Stretch, new: _Stretch) -> Iterator[Change]:
    before, after = old.track.segments, new.track.segments
    about = Change("changed", "track", new.track.name)
    if before != after and old.has_points_of(new):
        yield replace(about, field="segments", old=len(before), new=len(after))
        yield from _point_changes(old, new, about)
        return
    pairing = Pairing(old.outings(), new.outings())
    pairing.by(lambda outing: (*outing.spots, *outing.seconds))
    pairing.by(lambda outing: tuple(outing.spots))
    pairing.by(lambda outing: outing.seconds[0])
    pairing.by(lambda outing: outing.seconds[-1])
    pairing.by(everything, lambda one, other: not one.points.isdisjoint(other.points))
    yield from (outing.about("added", "outing") for outing in pairing.new)
    for earlier, later in pairing.pairs:
        about = later.about("changed", "outing")
        if len(earlier.spots) == len(later.spots):
            yield from _point_changes(earlier, later, about)
        else:
            yield replace(about, field="points", old=len(earlier.spots), new=len(later.spots))
    yield from (outing.about("removed", "outing") for outing in pairing.old)


def _point_changes(old: _Stretch, new: _Stretch, about: Change) -> Iterator[Change]:
    """One change for each value that differs, which shows the first point where it does."""
    before, after = old.track, new.track
    yield from moves(differing(old.spots, new.spots), _positions(before), _positions(after), about)
    if changed := differing(old.seconds, new.seconds):
        at = changed[0]
        times = replace(about, old=to_datetime(before.times[at]), new=to_datetime(after.times[at]))
        yield replace(times, field="time", point=at + 1, point_count=len(changed))
    for field, name in TRACK_READINGS.items():
        olds, news = getattr(before, name), getattr(after, name)
        # ADM has no room for elevations, so one side may lack them all.
        is_lacking = field == "elevation" and not (count_values(olds) and count_values(news))
        if is_lacking or olds.tobytes() == news.tobytes():
            continue
        if changed := differing(list(map(held_reading, olds)), list(map(held_reading, news))):
            at = changed[0]
            readings = replace(about, old=or_none(olds[at]), new=or_none(news[at]))
            yield replace(readings, field=field, point=at + 1, point_count=len(changed))


def _positions(track: Track) -> list[tuple[float, float]]:
    return list(zip(track.latitudes, track.longitudes, strict=True))
