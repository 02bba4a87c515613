"""Checks data that a caller or a plugin made, which none of our readers has vouched for."""

from math import isfinite, isinf
from typing import Any

from admconv.base.errors import AdmconvError, quote
from admconv.model import TRACK_COLUMNS, UserData, places


def admitted(data: UserData, kind: type[AdmconvError]) -> UserData:
    """Refuse data from outside code that no reader of ours would have let through."""

    def check(name: str, latitudes: Any, longitudes: Any, others: Any = ()) -> None:
        for axis, values, limit in (("latitude", latitudes, 90), ("longitude", longitudes, 180)):
            for value in values:
                if not -limit <= value <= limit:
                    raise kind(f"{quote(name)} has {axis} {value}", code="bad-position")
        if any(others):
            raise kind(f"{quote(name)} has a value that is not a finite number", code="bad-number")

    for point in places(data):
        readings = point.depth, point.temperature, point.elevation, point.proximity
        faults = (value is not None and not isfinite(value) for value in readings)
        check(point.name, [point.latitude], [point.longitude], faults)
    for track in data.tracks:
        columns = [getattr(track, name) for name in TRACK_COLUMNS]
        if len(set(map(len, columns))) > 1:
            raise kind(f"the columns of track {quote(track.name)} differ in length")
        faults = (any(map(isinf, column)) for column in columns[2:])
        check(track.name, track.latitudes, track.longitudes, faults)
    for boundary in data.boundaries:
        latitudes, longitudes = ([point[axis] for point in boundary.points] for axis in (0, 1))
        check(boundary.name, latitudes, longitudes, [not isfinite(boundary.warning_distance)])
    return data
