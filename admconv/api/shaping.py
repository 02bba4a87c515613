"""Selecting and reshaping. Each function returns new data, and leaves its argument as it was."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime, timedelta
from typing import Literal

from admconv.api import as_result, checked_copies, report_from
from admconv.base.errors import AdmconvError
from admconv.base.options import Options
from admconv.base.zones import parse_duration
from admconv.model import UserData
from admconv.operations.select import Selection, make_selection
from admconv.operations.shape import Shaping, shape
from admconv.operations.shape.rename import rename as rename_data
from admconv.operations.shape.separate import separate as pieces_of
from admconv.operations.shape.shift_time import shift_time as shift_times

Kind = Literal["waypoints", "routes", "tracks", "boundaries"]


def select(
    data: UserData,
    *,
    only: Kind | list[Kind] | tuple[Kind, ...] = (),
    name: str | Iterable[str] = (),
    exclude: str | Iterable[str] = (),
    since: str | date | datetime | None = None,
    until: str | date | datetime | None = None,
    bbox: tuple[float, float, float, float] | None = None,
    timezone: str | None = None,
) -> UserData:
    """Return what `--only`, `--name`, `--exclude`, `--since`, `--until` and `--bbox` would keep.

    `timezone` is that of dates and times that name none: a name, an offset or `local`.
    """
    kinds = [only] if isinstance(only, str) else only
    names = [name] if isinstance(name, str) else name
    excluded = [exclude] if isinstance(exclude, str) else exclude
    options = Options(timezone=timezone)
    selection = make_selection(kinds, names, since, until, bbox, options, excluded)
    return _shaped(data, selection, Shaping(), options)


def rename(data: UserData, names: Mapping[str, str]) -> UserData:
    """Return the data renamed, as by `--rename`: `rename(data, {"ACTIVE LOG": "Osprey"})`."""
    if not all(isinstance(name, str) for pair in names.items() for name in pair):
        raise AdmconvError("old and new names must be texts", code="bad-value")
    (copy,) = checked_copies(data)
    report = report_from(copy)
    return as_result(rename_data(copy, names, report), report)


def reverse(data: UserData) -> UserData:
    """Return the data with its routes running the other way."""
    return _shaped(data, Selection(), Shaping(reverse=True), Options())


def shift_time(data: UserData, by: timedelta | str) -> UserData:
    """Return the data with every time moved, by a timedelta or by a text such as `1024w`."""
    (copy,) = checked_copies(data)
    report = report_from(copy)
    shift = by if isinstance(by, timedelta) else parse_duration(str(by))
    return as_result(shift_times(copy, shift, report), report)


def separate(data: UserData) -> dict[str, UserData]:
    """Return the waypoints and each line on their own, by names that are safe for files."""
    (copy,) = checked_copies(data)
    return {name: as_result(piece, report_from(copy)) for name, piece in pieces_of(copy).items()}


def simplify(data: UserData, metres: float) -> UserData:
    """Return the data with fewer points, such that no line moves by more than `metres`."""
    if not metres >= 0:
        raise AdmconvError(f"{metres} is not a distance in metres")
    return _shaped(data, Selection(), Shaping(simplify=metres), Options())


def split_segments(data: UserData, *, timezone: str | None = None) -> UserData:
    """Return the data with a track for each segment, named with its date in `timezone` or UTC."""
    return _shaped(data, Selection(), Shaping(split_segments=True), Options(timezone=timezone))


def _shaped(data: UserData, selection: Selection, shaping: Shaping, options: Options) -> UserData:
    """Return a caller's data selected and reshaped, by the same steps as in `convert`."""
    (copy,) = checked_copies(data)
    report = report_from(copy)
    return as_result(shape(copy, selection, shaping, options, report), report)
