"""Streams a KML document into plain placemarks, styles and folders."""

import re
from array import array
from dataclasses import dataclass, field
from math import nan

from admconv.base import limits
from admconv.base.errors import ReadError, quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.lists.headings import Heading, meaning_of
from admconv.lists.values import ValueReader
from admconv.model import TRACK_COLUMNS, Track, blank_column, runs_of, take
from admconv.model.field_names import TRACK_VALUES
from admconv.text.coordinates import parse_position
from admconv.text.times import TimeReader
from admconv.text.xml_reading import Handler, unwrap

_UNUSABLE = {
    "NetworkLink": "network links dropped; they are never followed",
    "GroundOverlay": "image overlays dropped",
    "ScreenOverlay": "image overlays dropped",
    "PhotoOverlay": "image overlays dropped",
    "Model": "3D models dropped",
    "Tour": "tours dropped",
    "NetworkLinkControl": "network links dropped; they are never followed",
}

Columns = dict[str, "array[float]"]


@dataclass(eq=False)
class Folder:
    parent: "Folder | None"
    name: str = ""


@dataclass(eq=False)
class Placemark:
    folder: Folder
    name: str = ""
    description: str = ""
    time: str = ""
    style_url: str = ""
    color: str = ""
    data: dict[str, str] = field(default_factory=dict)
    # Points, lines and gx:Tracks in their order, each with the name of its element.
    parts: list[tuple[str, Track]] = field(default_factory=list)
    polygons: list[list[Track]] = field(default_factory=list)
    arrays: Columns = field(default_factory=dict)


class KmlHandler(Handler):
    def __init__(self, options: Options, report: Report, times: TimeReader) -> None:
        super().__init__(options, report, times)
        self.properties = ValueReader(options, report, times)
        self.placemarks: list[Placemark] = []
        self.line_colors: dict[str, str] = {}
        self.style_maps: dict[str, str] = {}
        self.network_links = 0
        self.path: list[str] = [""]
        self.skip_from = 0
        self.folder = Folder(None)
        self.placemark: Placemark | None = None
        self.points = Track()
        self.track_arrays: Columns | None = None
        self.array: tuple[Heading, array[float]] | None = None
        self.style_id = self.data_name = ""
        self.pair: dict[str, str] = {}

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(" ")[2]
        # HTML that is not escaped stays part of its description.
        if self.path[-1] == "description":
            self.text.append(f"<{tag}>")
            tag = "description"
        else:
            self.text.clear()
        if len(self.path) == 1 and tag not in ("kml", "Document", "Folder", "Placemark"):
            raise ReadError(f"this is XML that starts with <{tag}>, not KML")
        self.path.append(tag)
        if len(self.path) > limits.MAX_NESTING + 1:
            raise limits.too_deep()
        if self.skip_from or tag in ("when", "coord", "value"):
            return
        if tag in _UNUSABLE:
            self.skip_from = len(self.path)
            self.network_links += tag == "NetworkLink"
            # The model of a gx:Track is only its icon.
            self.report.warn("unusable", _UNUSABLE[tag], count=int(self.path[-2] != "Track"))
        elif tag in ("Folder", "Document"):
            self.folder = Folder(self.folder)
        elif tag == "Placemark":
            self.placemark = Placemark(self.folder)
            self.placemarks.append(self.placemark)
        elif tag in ("Style", "StyleMap") and self.path[-2] != "Pair":
            self.style_id = attributes.get("id", "")
        elif tag in ("Data", "SimpleData"):
            self.data_name = attributes.get("name", "")
        elif tag == "SimpleArrayData":
            self._start_array(attributes.get("name", ""))
        elif tag in ("coordinates", "Track"):
            self.points = Track()
            self.track_arrays = {} if tag == "Track" else None
        elif tag == "Polygon" and self.placemark:
            self.placemark.polygons.append([Track()])

    def _start_array(self, name: str) -> None:
        meaning = meaning_of(name)
        owner = (
            self.track_arrays
            if "Track" in self.path
            else self.placemark.arrays
            if self.placemark
            else None
        )
        if meaning and meaning.attribute in TRACK_VALUES and owner is not None:
            owner[f"{meaning.attribute}s"] = values = blank_column()
            self.array = meaning, values
        else:
            self.properties.dropped.add(name)

    def end(self, name: str) -> None:
        if self.path[-2] == "description":
            self.text.append(f"</{name.rpartition(' ')[2]}>")
            self.path.pop()
            return
        if self.path[-1] == "coordinates" and not self.skip_from:
            self._add_coordinates("".join(self.text))
            self.text.clear()
        text = self.take_text()
        tag = self.path.pop()
        parent = self.path[-1]
        if self.skip_from:
            self.skip_from = 0 if len(self.path) < self.skip_from else self.skip_from
        elif tag == "value" and parent == "SimpleArrayData":
            self._add_array_value(text)
        elif parent == "Track" and tag == "when":
            self.points.times.append(self.times.read(text))
        elif parent == "Track" and tag == "coord":
            self._add_position(_coord_numbers(text))
        elif tag == "SimpleArrayData":
            self.array = None
        elif tag in ("Folder", "Document"):
            self.folder = self.folder.parent or self.folder
        elif tag == "name" and parent in ("Folder", "Document") and _is_kml(name):
            self.folder.name = text.strip()
        elif parent in ("LineStyle", "Pair") or tag == "Pair":
            self._end_style_part(tag, text.strip())
        elif self.placemark:
            self._end_placemark_part(self.placemark, tag, parent, text, _is_kml(name))

    def _end_style_part(self, tag: str, text: str) -> None:
        if tag == "color" and "Pair" in self.path:
            self.pair[tag] = text
        elif tag == "color" and self.placemark:
            self.placemark.color = text
        elif tag == "color":
            self.line_colors[self.style_id] = text
        elif tag in ("key", "styleUrl"):
            self.pair[tag] = text
        elif tag == "Pair":
            pair, self.pair = self.pair, {}
            if pair.get("key", "normal") != "normal":
                return
            if self.placemark:
                self.placemark.color = pair.get("color", "")
                self.placemark.style_url = pair.get("styleUrl", self.placemark.style_url)
            elif "color" in pair:
                self.line_colors[self.style_id] = pair["color"]
            else:
                self.style_maps[self.style_id] = pair.get("styleUrl", "")

    def _end_placemark_part(
        self, placemark: Placemark, tag: str, parent: str, text: str, is_kml: bool
    ) -> None:
        if tag == "Placemark":
            self.placemark = None
        elif parent == "Placemark" and tag in ("name", "description") and is_kml:
            setattr(placemark, tag, unwrap(text))
        elif parent == "Placemark" and tag == "styleUrl":
            placemark.style_url = text.strip()
        elif parent == "Placemark" and tag in ("address", "phoneNumber") and text.strip():
            placemark.data.setdefault(tag, text.strip())
        elif (parent, tag) in (("TimeStamp", "when"), ("TimeSpan", "begin")):
            if self.path[-2] == "Placemark":
                placemark.time = text.strip()
        elif (parent, tag) == ("Data", "value") or tag == "SimpleData":
            placemark.data[self.data_name] = text
        elif parent == "ExtendedData" and text.strip():
            placemark.data[tag] = text
        elif tag == "Track":
            placemark.parts.append((tag, self._finish_track()))
        elif tag == "coordinates":
            self._place_coordinates(placemark, parent)

    def _place_coordinates(self, placemark: Placemark, parent: str) -> None:
        points = self._finished_points()
        if "Polygon" in self.path and placemark.polygons:
            rings = placemark.polygons[-1]
            if "innerBoundaryIs" in self.path:
                rings.append(points)
            else:
                rings[0] = points
        elif parent == "Point" and len(points) > 1:
            raise ReadError("a Point has several positions; are there decimal commas in it?")
        elif parent == "LinearRing":
            placemark.polygons.append([points])
        elif len(points):
            placemark.parts.append((parent, points))

    def feed(self, text: str) -> None:
        """One `coordinates` element can hold millions of points, so it is read as it comes."""
        super().feed(text)
        if self.path[-1] == "coordinates" and not self.skip_from:
            text = "".join(self.text)
            tail = max(len(text) - 2000, 0)
            gaps = list(re.compile(r"(?<=[\d.])\s+(?=[-+\d.])").finditer(text, tail))
            if gaps:
                self._add_coordinates(text[: gaps[-1].start()])
                self.text[:] = [text[gaps[-1].end() :]]

    def _add_coordinates(self, text: str) -> None:
        if ", " in text or " ," in text or ",\n" in text or ",\t" in text:
            text = ",".join(piece.strip() for piece in text.split(","))
        for position in text.split():
            self._add_position(position.rstrip(",").split(","))

    def _add_position(self, numbers: list[str]) -> None:
        """An empty gx:coord is held as NaN for now, to keep the times in step."""
        latitude = longitude = altitude = nan
        if numbers:
            if not 2 <= len(numbers) <= 3:
                raise ReadError(f"{quote(','.join(numbers))} is not longitude,latitude,altitude")
            latitude, longitude = parse_position(numbers[1], numbers[0])
            if len(numbers) == 3:
                altitude = 0.0 if numbers[2] == "0" else self._altitude(numbers[2])
        elif self.track_arrays is None:
            return
        self.points.latitudes.append(latitude)
        self.points.longitudes.append(longitude)
        self.points.elevations.append(altitude)

    def _altitude(self, text: str) -> float:
        return self.properties.quantity("elevation", text, None)

    def _add_array_value(self, text: str) -> None:
        if self.array:
            meaning, values = self.array
            if meaning.attribute == "time":
                values.append(self.times.read(text))
            else:
                values.append(self.properties.quantity(meaning.attribute, text, meaning.unit))

    def _finished_points(self) -> Track:
        points, self.points = self.points, Track()
        # Google Earth writes altitude 0 for whatever lies on the ground.
        if not any(altitude == altitude and altitude for altitude in points.elevations):
            points.elevations = blank_column(len(points))
        for column in TRACK_COLUMNS:
            if not getattr(points, column):
                setattr(points, column, blank_column(len(points)))
        return points

    def _finish_track(self) -> Track:
        arrays, self.track_arrays = self.track_arrays or {}, None
        if self.points.times:
            arrays["times"], self.points.times = self.points.times, blank_column()
        points = self._finished_points()
        attach_arrays(points, arrays, self.report)
        kept = [index for index, latitude in enumerate(points.latitudes) if latitude == latitude]
        if len(kept) == len(points):
            return points
        message = "track points with no position dropped"
        self.report.warn("empty-position", message, count=len(points) - len(kept))
        points = take(points, runs_of(kept))
        points.segment_starts = []
        return points


def _coord_numbers(text: str) -> list[str]:
    """Spaces part the numbers of a gx:coord, but some programs use commas."""
    numbers = text.replace(", ", " ").split()
    return numbers[0].split(",") if len(numbers) == 1 else numbers


def _is_kml(name: str) -> bool:
    """As opposed to an Atom author's `name`."""
    return "/atom " not in name.lower()


def attach_arrays(points: Track, arrays: Columns, report: Report) -> None:
    for column, values in arrays.items():
        if len(values) == len(points):
            setattr(points, column, values)
        else:
            # Which points they belong to is anyone's guess, and a misplaced depth is dangerous.
            message = "per-point values dropped, as their number does not match the points'"
            detail = f"{len(values):,} {column} for {len(points):,} points"
            report.warn("misaligned-values", message, detail=detail)
