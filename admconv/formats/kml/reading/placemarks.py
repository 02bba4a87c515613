"""What a KML document holds, before any of it is given a meaning."""

from array import array
from dataclasses import dataclass, field
from math import nan
from typing import NamedTuple

from admconv.model import Track

# Values for each point, by the name of a track's column.
Columns = dict[str, "array[float]"]


@dataclass(eq=False)
class Folder:
    parent: "Folder | None"
    name: str = ""
    is_document: bool = False
    # Its TimeStamp, as it is written.
    time: str = ""


@dataclass(slots=True)
class Style:
    line_color: str = ""
    icon: str = ""
    # The shared style that gives what this one lacks.
    url: str = ""


class Part(NamedTuple):
    # Point, LineString or Track.
    tag: str
    points: Track


@dataclass(eq=False, slots=True)
class Placemark:
    folder: Folder
    name: str = ""
    description: str = ""
    snippet: str = ""
    # Unix seconds: its stamp or the start of its span, and the end of that.
    time: float = nan
    end_time: float = nan
    style: Style = field(default_factory=Style)
    data: dict[str, str] = field(default_factory=dict)
    display_names: dict[str, str] = field(default_factory=dict)
    # The id of the schema of its data. A GIS writes one, and we and Google's programs do not.
    schema: str | None = None
    parts: list[Part] = field(default_factory=list)
    # Each is its outer ring, then its holes.
    polygons: list[list[Track]] = field(default_factory=list)

    @property
    def tags(self) -> list[str]:
        return [part.tag for part in self.parts]

    @property
    def position(self) -> tuple[float, float] | None:
        """Where it is, if it has one point."""
        spots = [points for tag, points in self.parts if tag == "Point" and len(points)]
        return (spots[0].latitudes[0], spots[0].longitudes[0]) if len(spots) == 1 else None


@dataclass
class Document:
    placemarks: list[Placemark] = field(default_factory=list)
    styles: dict[str, Style] = field(default_factory=dict)
    # For the id of each schema, the display names of its fields.
    schemas: dict[str, dict[str, str]] = field(default_factory=dict)
    # Where each NetworkLink leads.
    links: list[str] = field(default_factory=list)
