"""The steps between reading and writing, in their order: selecting, and then reshaping."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import filterfalse
from math import isnan

from admconv.base import catalogue
from admconv.base.options import LinesAs, Options
from admconv.base.report import Report
from admconv.base.zones import parse_zone
from admconv.model import Track, UserData, is_empty, take
from admconv.model.times import to_local
from admconv.operations.select import Selection, select
from admconv.operations.sense import excuse_left_out

# The field of an ADM track that marks the active log. A track without it is a saved one.
_LOG_KIND_FIELD = 302
# `Log 3`, `Log 3 (2)`, `Log 3#2`, and as `build` closes a long name up, `ReefHarbourEntrance3`
_ENDS_IN_NUMBER = r"(?:^| |^\S{12,})\d+(?: \(\d+\)|#\d+)?$"


@dataclass(frozen=True)
class Shaping:
    """How to reshape data. Each field is the command-line option of the same name."""

    split_segments: bool = False
    simplify: float | None = None
    turn_into: LinesAs | None = None
    reverse: bool = False
    symbol: str | None = None
    depth_from_elevation: bool = False


def shape(
    data: UserData, selection: Selection, shaping: Shaping, options: Options, report: Report
) -> UserData:
    """Return the selected data, reshaped.

    Tracks are split into outings while selecting, so that `--name` can match an outing.
    """
    if shaping.split_segments:
        selected = select(data, selection, report, _OutingSplitter(options).split)
    else:
        selected = select(data, selection, report)
        if selection.names and is_empty(selected):
            _suggest_outings(data, selection, options, report)
    if selection != Selection():
        excuse_left_out(selected, report)
    return selected if shaping == Shaping() else _reshape(selected, shaping, report)


def _suggest_outings(
    data: UserData, selection: Selection, options: Options, report: Report
) -> None:
    """Add a note if names that matched nothing would match with `--split-segments`."""
    if select(data, selection, Report(), _OutingSplitter(options).split).tracks:
        report.add(catalogue.OUTINGS_WOULD_MATCH)


def _reshape(data: UserData, shaping: Shaping, report: Report) -> UserData:
    """Apply each option that follows selecting, in the order that the docs promise."""
    # Imported here, so that a plain conversion starts without them.
    from admconv.operations.shape.fill_in import depths_from_elevations, fill_symbols
    from admconv.operations.shape.simplify import simplify
    from admconv.operations.shape.turn_into import turn_into

    if shaping.split_segments and not data.tracks:
        report.add(catalogue.NOTHING_TO_SPLIT)
    if shaping.symbol:
        data = fill_symbols(data, shaping.symbol, report)
    if shaping.depth_from_elevation:
        data = depths_from_elevations(data, report)
    if shaping.turn_into:
        data = turn_into(data, shaping.turn_into, report)
    if shaping.simplify is not None:
        data = simplify(data, shaping.simplify, report)
    if shaping.reverse:
        if not data.routes:
            report.add(catalogue.NOTHING_TO_REVERSE)
        data = replace(data, routes=[replace(r, points=r.points[::-1]) for r in data.routes])
    return data


class _OutingSplitter:
    """Splits logs into their outings, and gives no two outings the same name."""

    def __init__(self, options: Options) -> None:
        self._zone = parse_zone(options.timezone)
        self._uses: Counter[str] = Counter()

    def split(self, track: Track) -> list[Track]:
        """Return a saved track for each segment. A track with no points is returned as it is."""
        outings = []
        segments = track.segments
        for number, segment in enumerate(segments, 1):
            outing = _as_saved(take(track, [segment]))
            name = self._name(outing, number, is_whole_track=len(segments) == 1)
            outing.name = self._unique(name)
            outings.append(outing)
        return outings or [track]

    def _name(self, outing: Track, number: int, is_whole_track: bool) -> str:
        """Return the log's name with the outing's local date, or its number if it has no times.

        A name that has its date or number already is kept, so splitting twice is harmless.
        """
        name = outing.name.strip()
        start = next(filterfalse(isnan, outing.times), None)
        if start is None:
            suffix = str(number)
            has_suffix = is_whole_track and bool(re.search(_ENDS_IN_NUMBER, name))
        else:
            suffix = to_local(start, self._zone).date().isoformat()
            has_suffix = suffix in name
        return name if has_suffix else f"{name} {suffix}".strip()

    def _unique(self, wanted: str) -> str:
        """Return a name as it is the first time, and after that with `(2)`, `(3)` and so on."""
        name = wanted
        while self._uses[name]:
            self._uses[wanted] += 1
            name = f"{wanted} ({self._uses[wanted]})"
        self._uses[name] = 1
        return name


def _as_saved(track: Track) -> Track:
    """Return a track that ADM stores as a saved one, even if it was read as the active log."""
    if track._native is None:
        return track
    kept = {key: raw for key, raw in track._native.kept.items() if key != _LOG_KIND_FIELD}
    return replace(track, _native=replace(track._native, kept=kept))
