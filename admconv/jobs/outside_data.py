"""Checks data that a caller or a plugin made, which none of our readers has vouched for."""

import reprlib
from array import array
from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from functools import partial
from math import isinf
from typing import Any, TypeVar

from admconv.base.errors import AdmconvError, quote
from admconv.model import (
    TRACK_COLUMNS,
    Boundary,
    Route,
    Track,
    UserData,
    Waypoint,
    or_none,
    to_seconds,
)
from admconv.model.outside_values import (
    is_missing,
    plain_column,
    plain_flag,
    plain_number,
    plain_text,
    plain_time,
)

T = TypeVar("T", UserData, Waypoint, Route, Track, Boundary)
# For each attribute, what makes its value plain or refuses it.
Rules = dict[str, Callable[[Any], object]]

_FIRST_TIME = to_seconds(datetime.min.replace(tzinfo=UTC))
_LAST_TIME = to_seconds(datetime.max.replace(microsecond=0, tzinfo=UTC))
_CODES = {
    **dict.fromkeys(("latitude", "longitude", "point"), "bad-position"),
    **dict.fromkeys(("depth", "temperature", "elevation", "time"), "bad-number"),
    **dict.fromkeys(("proximity", "warning_distance"), "bad-number"),
}


class _WrongValueError(Exception):
    def __init__(self, cause: str, code: str) -> None:
        self.cause = cause
        self.code = code


def admitted(data: UserData, kind: type[AdmconvError]) -> UserData:
    """A copy that holds only what our readers would give. Anything else raises `kind`."""
    try:
        return _cleaned(UserData, data)
    except _WrongValueError as wrong:
        raise kind(wrong.cause, code=wrong.code) from None


def _cleaned(kind: type[T], item: object) -> T:
    if not isinstance(item, kind):
        cause = f"a {type(item).__name__} stands where a {kind.__name__} belongs"
        raise _WrongValueError(cause, "bad-value")
    values: dict[str, Any] = {"_native": item._native}
    for name, rule in _RULES[kind].items():
        try:
            values[name] = rule(getattr(item, name))
        except (TypeError, ValueError, ArithmeticError) as error:
            raise _wrong(item, name, error) from None
    clean = kind(**values)
    if isinstance(clean, Track) and len({len(getattr(clean, name)) for name in TRACK_COLUMNS}) > 1:
        raise _WrongValueError(f"the columns of track {quote(clean.name)} differ in length", "")
    return clean


def _wrong(item: object, attribute: str, error: Exception) -> _WrongValueError:
    owner = "the data" if isinstance(item, UserData) else quote(getattr(item, "name", ""))
    value = getattr(item, attribute)
    if isinstance(value, Iterable) and not isinstance(value, str):
        cause = f"{owner} has a value in {attribute} that is {error}"
    else:
        cause = f"{owner} has {attribute} {reprlib.repr(value)}, which is {error}"
    return _WrongValueError(cause, _CODES.get(attribute.removesuffix("s"), "bad-value"))


def _angle(limit: int, value: object) -> float:
    degrees = plain_number(value)
    if not -limit <= degrees <= limit:
        raise ValueError(f"not between -{limit} and {limit}")
    return degrees


def _reading(value: object) -> float | None:
    number = plain_number(value)
    if isinf(number):
        raise ValueError("not a finite number")
    return or_none(number)


def _time(value: object) -> datetime | None:
    time = plain_time(value)
    if to_seconds(time) > _LAST_TIME:
        raise ValueError("too late to be written")
    return time


def _items(values: Any) -> list[Any]:
    if is_missing(values):
        return []
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise TypeError("not a list")
    return list(values)


def _list_of(kind: type[T], values: object) -> list[T]:
    return [_cleaned(kind, item) for item in _items(values)]


def _corners(values: object) -> list[tuple[float, float]]:
    pairs = [_items(corner) for corner in _items(values)]
    if any(len(pair) != 2 for pair in pairs):
        raise ValueError("not a pair of latitude and longitude")
    return [(_angle(90, latitude), _angle(180, longitude)) for latitude, longitude in pairs]


def _angles(limit: int, values: Any) -> "array[float]":
    column = plain_column(values)
    for degrees in column:
        if not -limit <= degrees <= limit:
            raise ValueError(f"not between -{limit} and {limit}: {degrees}")
    return column


def _readings(values: Any) -> "array[float]":
    column = plain_column(values)
    if any(map(isinf, column)):
        raise ValueError("not a finite number")
    return column


def _times(values: Any) -> "array[float]":
    column = plain_column(values, of_times=True)
    for seconds in column:
        if seconds < _FIRST_TIME or seconds > _LAST_TIME:
            raise ValueError(f"not a number of seconds since 1970: {seconds}")
    return column


def _indexes(values: object) -> list[int]:
    numbers = [plain_number(value) for value in _items(values)]
    if not all(number.is_integer() for number in numbers):
        raise ValueError("not a whole number")
    return [int(number) for number in numbers]


_LABELS: Rules = dict.fromkeys(("name", "notes", "description"), plain_text)
_RULES: dict[type, Rules] = {
    UserData: {
        "waypoints": partial(_list_of, Waypoint),
        "routes": partial(_list_of, Route),
        "tracks": partial(_list_of, Track),
        "boundaries": partial(_list_of, Boundary),
        "warnings": _items,
    },
    Waypoint: {
        **_LABELS,
        "latitude": partial(_angle, 90),
        "longitude": partial(_angle, 180),
        **dict.fromkeys(("symbol", "display", "street", "city"), plain_text),
        **dict.fromkeys(("depth", "temperature", "elevation", "proximity"), _reading),
        "time": _time,
        "alarm_only": partial(plain_flag, default=False),
    },
    Route: {**_LABELS, "color": plain_text, "points": partial(_list_of, Waypoint)},
    Track: {
        **_LABELS,
        "color": plain_text,
        "latitudes": partial(_angles, 90),
        "longitudes": partial(_angles, 180),
        "times": _times,
        **dict.fromkeys(("depths", "temperatures", "elevations"), _readings),
        "segment_starts": _indexes,
    },
    Boundary: {
        **_LABELS,
        "color": plain_text,
        "points": _corners,
        "closed": partial(plain_flag, default=True),
        "warning_distance": lambda value: _reading(value) or 0.0,
        "alarm": partial(plain_flag, default=False),
    },
}
