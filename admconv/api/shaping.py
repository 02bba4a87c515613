"""Selecting and reshaping. Each function returns new data, and leaves its argument as it was."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from typing import Literal

from admconv.api import as_result, checked_copies, report_from
from admconv.base.errors import AdmconvError
from admconv.base.options import Options
from admconv.model import UserData
from admconv.operations.select import Selection, make_selection
from admconv.operations.shape import Shaping, shape
from admconv.operations.shape.rename import rename as rename_data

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
