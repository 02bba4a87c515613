"""Fills in the symbols and depths that a source left out."""

from dataclasses import replace
from math import isnan, nan

from admconv.base import catalogue
from admconv.base.errors import AdmconvError, quote
from admconv.base.report import Report
from admconv.model import Track, UserData, Waypoint, or_nan, or_none, symbols
from admconv.model.symbol_table import SYMBOL_NAMES

# A depth and an elevation this close, in metres, are one sounding written twice.
_SAME_SOUNDING = 0.01


def known_symbol(name: str) -> str:
    """Garmin's spelling of a symbol. The error for an unknown one names those nearest to it."""
    number = symbols.symbol_number(name)
    if number is not None:
        return symbols.symbol_name(number)
    if same := symbols.nearest_symbol(name):
        return same
    from difflib import get_close_matches

    typed = name.strip().lower()
    known = {symbol.lower(): symbol for symbol in SYMBOL_NAMES.values()}
    near = [key for key in known if len(typed) > 2 and typed in key]
    near += get_close_matches(typed, known)
    offered = [quote(known[key]) for key in dict.fromkeys(near)][:5]
    advice = " or ".join(offered or ['"Fishing Area"', '"Shipwreck"', '"Anchor"'])
    raise AdmconvError(f"{quote(name)} is none of Garmin's symbols; try {advice}")


def fill_symbols(data: UserData, symbol: str, report: Report) -> UserData:
    count = sum(not point.symbol for point in data.waypoints)
    if not count:
        report.add(catalogue.NOTHING_FOR_SYMBOL)
    report.add(catalogue.SYMBOL_GIVEN, count=count, symbol=symbol)
    waypoints = [p if p.symbol else replace(p, symbol=symbol) for p in data.waypoints]
    return replace(data, waypoints=waypoints)


def depths_from_elevations(data: UserData, report: Report) -> UserData:
    """An elevation below zero becomes a depth, unless the point has another depth."""
    sounder = _Sounder(report)
    result = replace(
        data,
        waypoints=list(map(sounder.place, data.waypoints)),
        routes=[replace(r, points=list(map(sounder.place, r.points))) for r in data.routes],
        tracks=list(map(sounder.track, data.tracks)),
    )
    report.add(catalogue.DEPTHS_FROM_ELEVATIONS, count=sounder.taken)
    if not sounder.seen:
        report.add(catalogue.NOTHING_FOR_DEPTH_FROM_ELEVATION)
    return result


class _Sounder:
    def __init__(self, report: Report) -> None:
        self.report = report
        self.seen = self.taken = 0

    def place(self, point: Waypoint) -> Waypoint:
        if point.elevation is None or point.elevation >= 0:
            return point
        depth, elevation = self._sound(point.name, or_nan(point.depth), point.elevation)
        return replace(point, depth=depth, elevation=or_none(elevation))

    def track(self, track: Track) -> Track:
        depths, elevations = track.depths[:], track.elevations[:]
        for at, elevation in enumerate(track.elevations):
            if elevation < 0:
                depths[at], elevations[at] = self._sound(track.name, depths[at], elevation)
        return replace(track, depths=depths, elevations=elevations)

    def _sound(self, name: str, depth: float, elevation: float) -> tuple[float, float]:
        """The new depth and elevation."""
        self.seen += 1
        if abs(depth + elevation) > _SAME_SOUNDING:
            detail = f"{quote(name)}: {depth:g} m, not {-elevation:g} m"
            self.report.add(catalogue.DEPTHS_KEPT, detail=detail)
            return depth, elevation
        self.taken += 1
        return -elevation if isnan(depth) else depth, nan
