"""Parses the geometries of a placemark: their positions, and each point's time and readings.

A point with no position is NaN until its placemark ends, so that its values stay in step.
"""

import re
from array import array
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise
from math import inf, isnan, nan

from admconv.base import catalogue
from admconv.base.errors import ReadError, quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.common.plain_patterns import NUMBER, SPACE, ZULU_TIME
from admconv.formats.kml.document import Folder, Part, Placemark
from admconv.model import Track, as_column, blank_column, count_values, runs_of, take
from admconv.model.data import share_column
from admconv.model.field_names import TRACK_VALUES
from admconv.text.positions import PositionReader
from admconv.text.quantities import Origin, QuantityReader, Unit
from admconv.text.times import TimeReader

# Takes the text of an element at its end.
End = Callable[[str], None]
# Values for each point, by the name of a track's column.
_Arrays = dict[str, "array[float]"]

TAGS = ("Point", "LineString", "LinearRing", "Polygon", "Track", "MultiTrack", "MultiGeometry")

# A run is many elements of one tag in a row, each with exactly this in it.
_RUN_CONTENTS = {"when": ZULU_TIME, "gx:coord": f"{NUMBER} {NUMBER} {NUMBER}", "gx:value": NUMBER}
_RUNS = {
    tag: re.compile(rf"(?:{SPACE}<{tag}>{content}</{tag}>)*")
    for tag, content in _RUN_CONTENTS.items()
}
# `<when>...</when>`, if another `<when>` follows.
_BEFORE_RUN = re.compile(
    rf"<(?P<tag>when|gx:coord|gx:value)>[^<]*+</(?P=tag)>(?={SPACE}<(?P=tag)>)"
)
_MAX_KNOWN_VALUES = 1 << 16
# A line's `x,y,z x,y,z` is read at once too, if it is long enough to gain by that.
_PLAIN_POSITIONS = re.compile(rf"(?:{SPACE}{NUMBER},{NUMBER},{NUMBER}(?!\S))+{SPACE}")
_LONG_TEXT = 200

# The space in `3,4 5,6`, and not that in `3, 4`. It is sought so far from the end of a text.
_BETWEEN_POSITIONS = re.compile(r"(?<=[\d.])\s+(?=[-+\d.])")
_SEARCHED_LENGTH = 2000
# A greater one may stand for "no value".
_MAX_PLAIN_ALTITUDE = 1e9
# In degrees. Numbers that are parted wrongly leap about the earth.
_LONGEST_LEG = 10.0


@dataclass(slots=True)
class _OpenGeometry:
    """A geometry that has not ended, with the parts to which its altitude mode will apply.

    A mode may follow its coordinates, or stand on the Polygon or MultiTrack around them.
    """

    mode: str = ""
    parts: list[Track] = field(default_factory=list)


class GeometryParser:
    """Gives `placemark` its parts and polygons. `path` has the open tags, as the parser goes."""

    def __init__(
        self, path: list[str], options: Options, report: Report, times: TimeReader
    ) -> None:
        self.placemark = Placemark(Folder(None))
        self.points = PointParser(options, report)
        self._options = options
        self._report = report
        self._time_reader = times
        self._path = path
        self._open: list[_OpenGeometry] = []
        self._times = blank_column()
        # The arrays of the open gx:Track, those of the whole placemark, and the open one.
        self._track_arrays: _Arrays = {}
        self._placemark_arrays: _Arrays = {}
        self._array = blank_column()
        self._read_value: Callable[[str], float] = lambda text: nan
        # A sounder repeats its values, so those that need no notice are read once.
        self._known_values: dict[str, float] = {}
        self._has_unit = False

    def start(self, _: dict[str, str]) -> None:
        self._open.append(_OpenGeometry())
        if self._path[-1] == "Polygon":
            self.placemark.polygons.append([Track()])

    def end_for(self, parent: str, tag: str) -> End | None:
        """Return what takes the text of an element, or None if it is no part of a geometry."""
        match parent, tag:
            case "Track", "when":
                return self._add_time
            case "Track", "coord":
                return self.points.add_coord
            case "SimpleArrayData", "value":
                return self._add_value
            case _, "coordinates":
                return partial(self._end_coordinates, parent)
            case _, "Track":
                return self._end_track
            case _, "altitudeMode" | "seaFloorAltitudeMode":
                return self._set_mode
        return self._end_geometry if tag in TAGS else None

    def _end_coordinates(self, parent: str, text: str) -> None:
        """Make the positions a hole, an outline, a point or a line, by where they stand."""
        self.points.add_coordinates(text)
        part = self.points.take(parent)
        if self._open:
            self._open[-1].parts.append(part)
        polygons = self.placemark.polygons
        is_in_polygon = bool(polygons) and "Polygon" in self._path
        if is_in_polygon and "innerBoundaryIs" in self._path:
            polygons[-1].append(part)
        elif is_in_polygon and not len(polygons[-1][0]):
            polygons[-1][0] = part
        elif parent == "LinearRing":
            polygons.append([part])
        elif len(part):
            self.placemark.parts.append(Part(parent, part))

    def _end_track(self, text: str) -> None:
        part = self.points.take("Track")
        # An array of elevations is true whatever the altitudes count from.
        if "elevations" not in self._track_arrays:
            self._open[-1].parts.append(part)
        self._end_geometry(text)
        if self._times:
            self._track_arrays["times"] = self._times
        self._attach(self._track_arrays, [part])
        self._times, self._track_arrays = blank_column(), {}
        self.placemark.parts.append(Part("Track", part))

    def _set_mode(self, mode: str) -> None:
        if self._open and not self._open[-1].mode.startswith("relative"):
            self._open[-1].mode = mode.strip().lower()

    def _end_geometry(self, text: str) -> None:
        """Drop altitudes that count from the ground or the sea floor, as they are no elevations.

        Clamped altitudes are elevations: GPSBabel and we write them so, to draw on the ground.
        """
        if text.strip():
            self._report.add_name(catalogue.OTHER_KML_VALUES, "text in a geometry")
        geometry = self._open.pop()
        if geometry.mode.startswith("relative"):
            for part in geometry.parts:
                self._report.add(catalogue.HEIGHTS_DROPPED, count=count_values(part.elevations))
                part.elevations = blank_column(len(part))
        elif self._open and not geometry.mode:
            self._open[-1].parts += geometry.parts

    def end_placemark(self) -> None:
        """Give the parts the placemark's own arrays, and drop their points with no position."""
        placemark = self.placemark
        if self._placemark_arrays:
            self._attach(self._placemark_arrays, [points for _, points in placemark.parts])
            self._placemark_arrays = {}
        if self.points.has_gaps:
            self.points.has_gaps = False
            # `Geometry` would drop them too, but more slowly, and too late for GPSBabel's paths.
            placemark.parts = [Part(tag, _without_gaps(points)) for tag, points in placemark.parts]

    # Times and arrays

    def _add_time(self, text: str) -> None:
        self._times.append(self._time_reader.read(text))

    def start_array(self, title: str, attribute: str, unit: Unit | None, origin: Origin) -> None:
        """Get ready for an array's values. It is dropped if points have no place left for them."""
        arrays = self._track_arrays if "Track" in self._path else self._placemark_arrays
        self._array, self._known_values = blank_column(), {"": nan}
        self._has_unit = unit is not None
        if attribute not in TRACK_VALUES or f"{attribute}s" in arrays:
            self._read_value = lambda text: nan
            self._report.add_name(catalogue.UNUSED_VALUES, title.rstrip(), noun="arrays")
            return
        arrays[f"{attribute}s"] = self._array
        if attribute == "time":
            self._read_value = self._time_reader.read
        else:
            reader = QuantityReader(attribute, self._options, self._report, origin, unit=unit)
            self._read_value = reader.read

    def _add_value(self, text: str) -> None:
        value = self._known_values.get(text)
        self._array.append(self._new_value(text) if value is None else value)

    def _new_value(self, text: str) -> float:
        """Read a value of the open array, and remember it unless it needs a notice each time."""
        value = self._read_value(text)
        if self._has_unit and value >= 0 and len(self._known_values) < _MAX_KNOWN_VALUES:
            self._known_values[text] = value
        return value

    def _attach(self, arrays: _Arrays, parts: list[Track]) -> None:
        """Make each array a column of the parts, if it has a value for each of their points."""
        count = sum(map(len, parts))
        for column, values in arrays.items():
            if len(values) == count:
                share_column(column, values, parts)
            else:
                # Which points they belong to is anyone's guess, and a misplaced depth is dangerous.
                detail = f"{len(values):,} {column} for {count:,} points"
                self._report.add(catalogue.MISALIGNED_VALUES, detail=detail)

    # The short cut for long tracks

    def feed(self, text: str, parse: Callable[[str], None]) -> None:
        """Hand a piece of the document to `parse`, but for its runs of times, positions or values.

        Those are read here at once. Expat would call into Python for the start and the end of each
        element, which is most of the time that a log takes.
        """
        at = searched = 0
        while first := _BEFORE_RUN.search(text, searched):
            tag = first["tag"]
            run = _RUNS[tag].match(text, first.end())
            searched = run.end() if run else first.end()
            if not run or not run.group():
                continue
            # The parser takes the element before the run, which proves that it is no comment.
            parse(text[at : first.start()])
            before = self._count(tag)
            parse(first.group())
            at = first.end()
            if self._count(tag) == before + 1 and self._add_run(tag, run.group()):
                # The parser still counts the lines, for its error messages.
                parse("\n" * run.group().count("\n"))
                at = run.end()
        parse(text[at:])

    def _count(self, tag: str) -> int:
        """Return how many `when`, `gx:coord` or `gx:value` the open element has had."""
        if tag == "gx:coord":
            return len(self.points)
        return len(self._times if tag == "when" else self._array)

    def _add_run(self, tag: str, run: str) -> bool:
        """Add all the elements of a run. Return False if they must come one by one."""
        words = run.replace(f"</{tag}>", " ").replace(f"<{tag}>", "").split()
        if tag == "gx:coord":
            return self.points.add_plain_numbers(words)
        if tag == "when":
            self._times += as_column(self._time_reader.read_zulu(words))
        else:
            known, read = self._known_values, self._new_value
            self._array += as_column([known[w] if w in known else read(w) for w in words])
        return True


def _without_gaps(points: Track) -> Track:
    kept = [index for index, latitude in enumerate(points.latitudes) if not isnan(latitude)]
    return replace(take(points, runs_of(kept)), segment_starts=[])


class PointParser:
    """Gathers the positions of one `coordinates` element or gx:Track, until they are taken."""

    def __init__(self, options: Options, report: Report) -> None:
        self._report = report
        self._positions = PositionReader(options, report)
        self._read_altitude = QuantityReader("elevation", options, report).read
        # Whether a point with no position was added.
        self.has_gaps = False
        self._clear()

    def _clear(self) -> None:
        self._latitudes, self._longitudes, self._altitudes = array("d"), array("d"), array("d")

    def __len__(self) -> int:
        return len(self._latitudes)

    def take(self, tag: str) -> Track:
        """Return the points of the geometry that has just ended, and start afresh."""
        if tag == "Point" and len(self._latitudes) > 1:
            cause = "a Point has several positions; are there decimal commas in it?"
            self._positions.refuse(ReadError(cause))
            self._clear()
        # Google Earth writes 0 for whatever lies on the ground. `Geometry.drop_zero_heights` does
        # the same as this, but is slower for a file of single points.
        has_altitudes = not all(map(isnan, filter(None, self._altitudes)))
        # Copying a blank column is quicker than letting the track make each.
        blank = blank_column(len(self._latitudes))
        points = Track(
            latitudes=self._latitudes,
            longitudes=self._longitudes,
            times=blank,
            depths=blank[:],
            temperatures=blank[:],
            elevations=self._altitudes if has_altitudes else blank[:],
        )
        self._clear()
        return points

    def add_coordinates(self, text: str) -> None:
        """Add positions such as `-82.5,27.5,0 -82.6,27.6,0`. A comma may have spaces around it."""
        if ", " in text or " ," in text or ",\n" in text or ",\t" in text:
            text = ",".join(piece.strip() for piece in text.split(","))
        is_long_and_plain = len(text) > _LONG_TEXT and _PLAIN_POSITIONS.fullmatch(text)
        if is_long_and_plain and self.add_plain_numbers(text.replace(",", " ").split()):
            return
        for position in text.split():
            self._add(position.rstrip(",").split(","))

    def add_unfinished(self, text: str) -> str:
        """Add the whole positions of a `coordinates` element that goes on, and return the rest."""
        spaces = list(_BETWEEN_POSITIONS.finditer(text, max(len(text) - _SEARCHED_LENGTH, 0)))
        if not spaces:
            return text
        self.add_coordinates(text[: spaces[-1].start()])
        return text[spaces[-1].end() :]

    def add_coord(self, text: str) -> None:
        """Add a gx:coord. Spaces part its numbers, but some programs use commas."""
        numbers = text.replace(", ", " ").split()
        if len(numbers) > 1:
            self._add(numbers)
        elif numbers:
            self._add(numbers[0].split(","))
        else:
            self._report.add(catalogue.EMPTY_TRACK_POINTS)
            self._add_gap()

    def add_plain_numbers(self, words: list[str]) -> bool:
        """Add a point for each three numbers. Add none and return False if any needs a look."""
        numbers = list(map(float, words))
        longitudes, latitudes, altitudes = numbers[::3], numbers[1::3], numbers[2::3]
        is_in_range = max(map(abs, latitudes)) <= 90 and max(map(abs, longitudes)) <= 180
        if not (is_in_range and self._positions.is_plain):
            return False
        self._latitudes += as_column(latitudes)
        self._longitudes += as_column(longitudes)
        self._altitudes += as_column(altitudes)
        return True

    def _add(self, numbers: list[str]) -> None:
        """Add one position. Plain numbers take a short way, as a log has millions of them."""
        try:
            x, y, z = numbers if len(numbers) == 3 else (*numbers, "0")
            longitude, latitude, altitude = float(x), float(y), float(z)
        except ValueError:
            self._add_with_care(numbers)
            return
        is_in_range = abs(latitude) <= 90 and abs(longitude) <= 180
        # Python would take `1_0` for ten.
        is_plain = self._positions.is_plain and "_" not in x + y + z
        if is_in_range and is_plain and abs(altitude) < _MAX_PLAIN_ALTITUDE:
            self._append(latitude, longitude, altitude if len(numbers) == 3 else nan)
        else:
            self._add_with_care(numbers)

    def _add_with_care(self, numbers: list[str]) -> None:
        """Add what is not plain: other notations, positions under options, or too many numbers."""
        if len(numbers) > 3 and (positions := _parted_positions(numbers)):
            if len(positions) > 1:
                self._report.add(catalogue.POSITIONS_PARTED, count=len(positions))
            for own in positions:
                self._report.add(catalogue.FOURTH_COORDINATES_DROPPED, count=len(own[3:]))
                self._add(own[:3])
        elif len(numbers) not in (2, 3):
            cause = f"{quote(','.join(numbers))} is not longitude,latitude,altitude"
            self._positions.refuse(ReadError(cause))
            self._add_gap()
        elif position := self._positions.from_texts(numbers[1], numbers[0]):
            self._append(*position, self._read_altitude("".join(numbers[2:])))
        else:
            self._add_gap()

    def _add_gap(self) -> None:
        self.has_gaps = True
        self._append(nan, nan, nan)

    def _append(self, latitude: float, longitude: float, altitude: float) -> None:
        self._latitudes.append(latitude)
        self._longitudes.append(longitude)
        self._altitudes.append(altitude)


def _parted_positions(numbers: list[str]) -> list[list[str]]:
    """Part numbers into positions of two, three or four, whichever gives the shortest legs.

    `-82.5,27.5,-82.6,27.6` gives two positions. Return none if no parting is clearly right.
    """
    # With no point among them, the commas may be decimal ones.
    if not any("." in number for number in numbers):
        return []
    try:
        values = list(map(float, numbers))
    except ValueError:
        return []
    legs = {width: _longest_leg(values, width) for width in (3, 2, 4)}
    width = min(legs, key=legs.__getitem__)
    if legs[width] <= _LONGEST_LEG:
        return [numbers[at : at + width] for at in range(0, len(numbers), width)]
    return []


def _longest_leg(values: list[float], width: int) -> float:
    """Return the greatest step in longitude or latitude, if each position has `width` numbers."""
    if len(values) % width:
        return inf
    # Altitudes that are all 0 settle it, however long the legs.
    if width == 3 and not any(values[2::3]):
        return 0
    legs = [*pairwise(values[::width]), *pairwise(values[1::width])]
    return max((abs(end - start) for start, end in legs), default=_LONGEST_LEG)
