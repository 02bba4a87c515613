"""Fills in the symbols and depths that a source left out: `--symbol`, `--depth-from-elevation`."""

from dataclasses import replace
from math import isnan, nan

from admconv.base import catalogue
from admconv.base.errors import AdmconvError, quote
from admconv.base.report import Report
from admconv.model import Track, UserData, Waypoint, or_nan, or_none
from admconv.model.symbol_table import SYMBOL_NAMES
from admconv.model.symbols import garmin_symbol

# For a symbol that is unknown, an error suggests so many like it, or else these common ones.
_MOST_SUGGESTED = 5
_COMMON_SYMBOLS = ("Fishing Area", "Shipwreck", "Anchor")
# Fewer letters than these stand within too many names to suggest any.
_SHORTEST_FRAGMENT = 3
# A depth and an elevation this close, in metres, are one sounding written twice.
_SAME_SOUNDING = 0.01


def parse_symbol(name: str) -> str:
    """Return Garmin's spelling of a symbol, or raise an `AdmconvError` that suggests some."""
    symbol = garmin_symbol(name)
    if symbol:
        return symbol
    advice = " or ".join(map(quote, _similar_symbols(name) or _COMMON_SYMBOLS))
    raise AdmconvError(f"{quote(name)} is none of Garmin's symbols; try {advice}")


def _similar_symbols(name: str) -> list[str]:
    """Return a few symbols whose names contain `name`, or else are spelt much like it."""
    from difflib import get_close_matches

    typed = name.strip().lower()
    known = {symbol.lower(): symbol for symbol in SYMBOL_NAMES.values()}
    similar = []
    if len(typed) >= _SHORTEST_FRAGMENT:
        similar += [key for key in known if typed in key]
    similar += get_close_matches(typed, known)
    return [known[key] for key in dict.fromkeys(similar)][:_MOST_SUGGESTED]


def fill_symbols(data: UserData, symbol: str, report: Report) -> UserData:
    """Return the data with `symbol` on each waypoint that has none."""
    count = sum(not point.symbol for point in data.waypoints)
    if not count:
        report.add(catalogue.NOTHING_FOR_SYMBOL)
    report.add(catalogue.SYMBOL_GIVEN, count=count, symbol=symbol)
    waypoints = [p if p.symbol else replace(p, symbol=symbol) for p in data.waypoints]
    return replace(data, waypoints=waypoints)


def depths_from_elevations(data: UserData, report: Report) -> UserData:
    """Return the data with each elevation below zero made a depth: -4 m becomes 4 m deep.

    A point that has another depth keeps both values, with a warning.
    """
    filler = _DepthFiller(report)
    result = replace(
        data,
        waypoints=list(map(filler.fill_place, data.waypoints)),
        routes=[replace(r, points=list(map(filler.fill_place, r.points))) for r in data.routes],
        tracks=list(map(filler.fill_track, data.tracks)),
    )
    report.add(catalogue.DEPTHS_FROM_ELEVATIONS, count=filler.converted)
    if not filler.converted and not filler.conflicts:
        report.add(catalogue.NOTHING_FOR_DEPTH_FROM_ELEVATION)
    return result


class _DepthFiller:
    """Makes depths of elevations below zero, and counts where it could and could not."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self.converted = 0
        self.conflicts = 0

    def fill_place(self, point: Waypoint) -> Waypoint:
        if point.elevation is None or point.elevation >= 0:
            return point
        depth, elevation = self._convert(point.name, or_nan(point.depth), point.elevation)
        return replace(point, depth=depth, elevation=or_none(elevation))

    def fill_track(self, track: Track) -> Track:
        depths, elevations = track.depths[:], track.elevations[:]
        for at, elevation in enumerate(track.elevations):
            if elevation < 0:
                depths[at], elevations[at] = self._convert(track.name, depths[at], elevation)
        return replace(track, depths=depths, elevations=elevations)

    def _convert(self, name: str, depth: float, elevation: float) -> tuple[float, float]:
        """Return the new depth and elevation of a point below zero, with NaN for no value."""
        if isnan(depth):
            depth = -elevation
        elif abs(depth + elevation) > _SAME_SOUNDING:
            self.conflicts += 1
            detail = f"{quote(name)}: {depth:g} m, not {-elevation:g} m"
            self.report.add(catalogue.DEPTHS_KEPT, detail=detail)
            return depth, elevation
        self.converted += 1
        return depth, nan
