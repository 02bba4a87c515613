"""Selecting and reshaping. Each function returns new data, and leaves its argument as it was."""

from collections.abc import Iterable
from datetime import date, datetime
from typing import Literal

from admconv.api.results import report_after, with_notices
from admconv.base.errors import AdmconvError
from admconv.base.options import Options
from admconv.model import UserData
from admconv.operations import reshape
from admconv.operations.criteria import make_selection
from admconv.operations.select import select as keep_selected

Kind = Literal["waypoints", "routes", "tracks", "boundaries"]


def select(
    data: UserData,
    *,
    only: Kind | list[Kind] | tuple[Kind, ...] = (),
    name: str | Iterable[str] = (),
    since: str | date | datetime | None = None,
    until: str | date | datetime | None = None,
    bbox: tuple[float, float, float, float] | None = None,
) -> UserData:
    """What `--only`, `--name`, `--since`, `--until` and `--bbox` keep."""
    kinds = [only] if isinstance(only, str) else only
    names = [name] if isinstance(name, str) else name
    selection = make_selection(kinds, names, since, until, bbox, Options())
    report = report_after(data)
    return with_notices(keep_selected(data, selection, report), report)


def simplify(data: UserData, metres: float) -> UserData:
    """Leave out points so that no line moves by more than `metres`."""
    if not metres >= 0:
        raise AdmconvError(f"{metres} is not a distance in metres")
    report = report_after(data)
    return with_notices(reshape.simplify(data, metres, report), report)


def split_segments(data: UserData) -> UserData:
    """One track for each segment, named with its date."""
    return with_notices(reshape.split_segments(data), report_after(data))
