"""Something that cannot be right, and where it is."""

from typing import NamedTuple

from admconv.base.errors import quote
from admconv.base.report import Severity
from admconv.model import Line, Waypoint

HEADLINES = {
    "odd-position": "positions that look like no fix",
    "odd-mirror": "positions that seem to be in the wrong hemisphere",
    "odd-swap": "positions that seem to be the wrong way round",
    "odd-leg": "legs that no boat could make",
    "odd-time-order": "times that run backwards",
    "odd-depth": "impossible depths",
    "odd-temperature": "impossible water temperatures",
    "odd-proximity": "impossible alarm radii",
    "no-legs": "tracks that draw no line",
}


class Oddity(NamedTuple):
    code: str
    message: str
    item: Waypoint | Line
    # The index of a line's point.
    point: int | None = None
    severity: Severity = "warning"

    @property
    def where(self) -> str:
        name = name_of(self.item)
        return name if self.point is None else f"{name}, point {self.point + 1}"


def name_of(item: Waypoint | Line) -> str:
    noun = "point" if isinstance(item, Waypoint) else type(item).__name__.lower()
    return f"{noun} {quote(item.name)}"
