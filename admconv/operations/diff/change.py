"""The result of `diff`. It stands alone so that naming it loads none of the comparing."""

from dataclasses import KW_ONLY, dataclass
from datetime import datetime
from typing import Literal

Action = Literal["added", "removed", "moved", "renamed", "changed"]
ChangedKind = Literal["waypoint", "route", "track", "outing", "boundary"]


@dataclass(frozen=True)
class Change:
    """One difference between two sets of data. A field that does not apply to it is None."""

    action: Action
    kind: ChangedKind
    # In the new data, unless it was removed. An outing has its track's name.
    name: str
    _: KW_ONLY
    # The value that differs, and what it was and is.
    field: str | None = None
    old: str | float | bool | datetime | None = None
    new: str | float | bool | datetime | None = None
    # How far it moved. For several points, the farthest.
    metres: float | None = None
    # Where a waypoint or route point is.
    latitude: float | None = None
    longitude: float | None = None
    # The number of the first point of a line that differs, counted from 1.
    point: int | None = None
    # How many points were added, removed, moved or changed.
    point_count: int | None = None
    # The period of a track or an outing.
    start: datetime | None = None
    end: datetime | None = None
