"""Cuts lines at 180 degrees, as a flat map needs them (RFC 7946, 3.1.9), and joins them again."""

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from math import copysign, isnan, nan
from typing import NamedTuple, TypeVar

from admconv.model.data import TRACK_COLUMNS, Track, blank_column

T = TypeVar("T")

# A longitude and a latitude, and perhaps more.
Corner = tuple[float, ...]
# Lines, each as the numbers of its points among those of all the parts.
Groups = list[list[int]]

# The mark of a position that a cut added. A line's own are marked with their longitude.
ADDED = 0
# In degrees, for the rounding of other programs: about 2 cm.
TOLERANCE = 2e-7


class Piece(NamedTuple):
    """Some of a line's points, between the positions that a cut added before and after them."""

    before: list[Corner]
    indexes: range
    after: list[Corner]


class Cut:
    """A line's segments as pieces that do not cross 180°. Each leg goes the short way round.

    A leg from 179 to -179 becomes two pieces: 179 to 180, and -180 to -179.
    """

    def __init__(
        self, longitudes: Sequence[float], latitudes: Sequence[float], segments: Sequence[range]
    ) -> None:
        self._longitudes = longitudes
        self._latitudes = latitudes
        self.pieces = [Piece([], segment, []) for segment in segments]
        # One for each drawn position at 180°, for `undo_cut`. Empty if nothing has changed.
        self.marks: list[int] = []
        if may_cross(longitudes):
            self._longitudes = _on_near_side(longitudes, segments)
            self.pieces = [piece for segment in segments for piece in self._split(segment)]
            if len(self.pieces) > len(segments) or self._longitudes != array("d", longitudes):
                self.marks = self._marks(longitudes)

    def _split(self, segment: range) -> Iterator[Piece]:
        """Yield the pieces of a segment, which end and start where a leg meets 180°."""
        xs, ys = self._longitudes, self._latitudes
        before: list[Corner] = []
        start = segment.start
        for last, following in pairwise(segment):
            if abs(xs[following] - xs[last]) > 180:
                edge = copysign(180, xs[last])
                share = (edge - xs[last]) / (xs[following] + 2 * edge - xs[last])
                latitude = ys[last] + share * (ys[following] - ys[last])
                # A point that lies on the line is the end of its piece already.
                after: list[Corner] = [(edge, latitude)] if share else []
                yield Piece(before, range(start, following), after)
                before, start = [(-edge, latitude)], following
        yield Piece(before, range(start, segment.stop), [])

    def _marks(self, longitudes: Sequence[float]) -> list[int]:
        """Return, for each drawn position at 180°, ADDED or the longitude that it had."""
        marks = []
        for before, indexes, after in self.pieces:
            own = [int(longitudes[at]) for at in indexes if abs(longitudes[at]) == 180]
            marks += [ADDED] * len(before) + own + [ADDED] * len(after)
        return marks

    def positions(self) -> list[list[Corner]]:
        """Return the positions of each piece, as they are drawn."""
        xs, ys = self._longitudes, self._latitudes
        return [
            [*before, *[(xs[at], ys[at]) for at in indexes], *after]
            for before, indexes, after in self.pieces
        ]

    def spread(self, values: Sequence[T]) -> list[list[T | None]]:
        """Return the points' values by piece, with None for each position that was added."""
        return [
            [*[None] * len(before), *values[indexes.start : indexes.stop], *[None] * len(after)]
            for before, indexes, after in self.pieces
        ]

    def drawn(self, track: Track) -> Track:
        """Return the track that was cut, with a segment for each piece."""
        if not self.marks:
            return track
        sided, drawn = replace(track, longitudes=array("d", self._longitudes)), Track()
        for before, indexes, after in self.pieces:
            drawn.segment_starts.append(len(drawn))
            _add_corners(drawn, before)
            for name in TRACK_COLUMNS:
                getattr(drawn, name).extend(getattr(sided, name)[indexes.start : indexes.stop])
            _add_corners(drawn, after)
        return drawn


def may_cross(longitudes: Sequence[float]) -> bool:
    """Say whether longitudes lie so far apart that a leg between two could cross 180°."""
    return len(longitudes) > 1 and max(longitudes) - min(longitudes) > 180


def is_on_line(longitude: float) -> bool:
    """Say whether a longitude is 180 or -180, as far as another program's rounding shows."""
    return abs(longitude) >= 180 - TOLERANCE


def _on_near_side(longitudes: Sequence[float], segments: Sequence[range]) -> "array[float]":
    """Return the longitudes with each 180 or -180 given the sign of the point before it."""
    sided = array("d", longitudes)
    for segment in segments:
        side = next((sided[at] for at in segment if abs(sided[at]) != 180), sided[segment.start])
        for at in segment:
            if abs(sided[at]) == 180:
                sided[at] = copysign(180, side)
            side = sided[at]
    return sided


def _add_corners(track: Track, corners: list[Corner]) -> None:
    """Append positions that have no time and no readings."""
    for longitude, latitude in corners:
        for name, value in zip(TRACK_COLUMNS, (latitude, longitude, *[nan] * 4), strict=True):
            getattr(track, name).append(value)


def undo_cut(parts: list[Track], marks: list[object]) -> Groups | None:
    """Return which points made up each line before `Cut`, and restore their longitudes.

    Returns None if the marks no longer fit, as when the user has edited the line.
    """
    on_line = sum(part.longitudes.count(180) + part.longitudes.count(-180) for part in parts)
    if on_line != len(marks) or any(mark not in (ADDED, 180, -180) for mark in marks):
        return None
    remaining = iter(marks)
    groups: Groups = []
    for part, numbers in zip(parts, numbered(parts), strict=True):
        for at, number in enumerate(numbers):
            mark = next(remaining) if abs(part.longitudes[at]) == 180 else None
            if not groups or (at == 0 and mark != ADDED):
                groups.append([])
            if mark != ADDED:
                groups[-1].append(number)
            if mark:
                part.longitudes[at] = 180 if mark == 180 else -180
    return groups


def join_cut(parts: list[Track]) -> Groups | None:
    """Return which points make up each line that another program cut, or None if it cut none.

    The point of the cut is kept, once.
    """
    continues = [False, *(_continues(first, second) for first, second in pairwise(parts))]
    if not any(continues):
        return None
    groups: Groups = []
    for numbers, is_continued in zip(numbered(parts), continues, strict=True):
        if is_continued:
            groups[-1] += numbers[1:]
        else:
            groups.append(list(numbers))
    return groups


def _continues(first: Track, second: Track) -> bool:
    """Say whether one part ends at 180° where, and when, the next one starts."""
    if not (first and second and is_on_line(first.longitudes[-1])):
        return False
    pause = second.times[0] - first.times[-1]
    return (
        abs(first.longitudes[-1] + second.longitudes[0]) <= 2 * TOLERANCE
        and abs(first.latitudes[-1] - second.latitudes[0]) <= TOLERANCE
        and (isnan(pause) or pause == 0)
    )


def numbered(parts: list[Track]) -> Iterator[range]:
    """Yield the numbers of each part's points, counted through all the parts."""
    start = 0
    for part in parts:
        yield range(start, start + len(part))
        start += len(part)


def regrouped(parts: list[Track], groups: Groups) -> list[Track]:
    """Return a new part for each group, made of the old parts' points with those numbers."""
    tracks = [Track() for _ in groups]
    for name in TRACK_COLUMNS:
        whole = blank_column()
        for part in parts:
            whole += getattr(part, name)
        for track, group in zip(tracks, groups, strict=True):
            setattr(track, name, array("d", map(whole.__getitem__, group)))
    return tracks
