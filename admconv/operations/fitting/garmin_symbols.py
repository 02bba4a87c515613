"""Gives places the symbols that a plotter has, for a format that would hold any name."""

from dataclasses import replace

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.base.report import Report
from admconv.model import UserData, Waypoint, symbols
from admconv.operations.matching.held import garmin_symbol


def with_garmin_symbols(data: UserData, report: Report) -> UserData:
    def fitted(point: Waypoint) -> Waypoint:
        if not point.symbol:
            return point
        symbol = garmin_symbol(point.symbol)
        if symbol is None:
            report.add(
                catalogue.UNKNOWN_SYMBOLS,
                detail=quote(point.symbol),
                symbol=quote(symbols.DEFAULT_SYMBOL),
            )
        elif symbols.symbol_number(point.symbol) is None:
            report.add(catalogue.SYMBOLS_MAPPED, detail=f"{quote(point.symbol)} -> {quote(symbol)}")
        return replace(point, symbol=symbol or symbols.DEFAULT_SYMBOL)

    routes = [replace(route, points=list(map(fitted, route.points))) for route in data.routes]
    return replace(data, waypoints=list(map(fitted, data.waypoints)), routes=routes)
