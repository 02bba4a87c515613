"""Depths, temperatures and alarm radii that cannot be."""

from collections.abc import Iterator, Sequence
from itertools import chain

from admconv.base import catalogue
from admconv.base.report import Finding
from admconv.model import UserData, blank_column, places
from admconv.operations.sense.oddity import finding_at

# What the sea and its sounders allow, with a margin. A drying height is a negative depth.
_RANGES = {
    "depth": (-20.0, 11_000.0, "m"),
    "temperature": (-10.0, 60.0, "°C"),
    "proximity": (0.0, 1e7, "m"),
}
_IMPOSSIBLE = {
    "depth": catalogue.IMPOSSIBLE_DEPTHS,
    "temperature": catalogue.IMPOSSIBLE_TEMPERATURES,
    "proximity": catalogue.IMPOSSIBLE_RADII,
}


def odd_readings(data: UserData) -> Iterator[Finding]:
    points = places(data)
    # Spelt out, as that takes a third of the time of getattr.
    known = {
        "depth": [p.depth for p in points if p.depth is not None],
        "temperature": [p.temperature for p in points if p.temperature is not None],
        "proximity": [p.proximity for p in points if p.proximity is not None],
    }
    for name, values in known.items():
        if not _are_possible(name, values):
            owners = [point for point in points if getattr(point, name) is not None]
            for at, message in _impossible(name, values):
                yield finding_at(_IMPOSSIBLE[name], message, owners[at])
    for track in data.tracks:
        blank = blank_column(len(track)).tobytes()
        for name, column in (("depth", track.depths), ("temperature", track.temperatures)):
            if column.tobytes() != blank and not _are_possible(name, column):
                for at, message in _impossible(name, column):
                    yield finding_at(_IMPOSSIBLE[name], message, track, at)


def _are_possible(name: str, values: Sequence[float]) -> bool:
    low, high, _ = _RANGES[name]
    # min and max pass over NaN, unless it comes first.
    return min(chain([low], values)) == low and max(chain([high], values)) == high


def _impossible(name: str, values: Sequence[float]) -> Iterator[tuple[int, str]]:
    low, high, unit = _RANGES[name]
    for at, value in enumerate(values):
        if value < low or value > high:
            yield at, f"{name} {value:g} {unit} is outside {low:,.0f} to {high:,.0f}"
