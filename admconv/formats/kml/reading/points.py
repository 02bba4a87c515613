"""Gathers the positions of one geometry."""

import re
from array import array
from math import isnan, nan

from admconv.base import catalogue
from admconv.base.errors import ReadError, quote
from admconv.formats.kml.reading.placemarks import Placemark
from admconv.formats.kml.reading.run_on import positions_in
from admconv.lists import FeatureReader
from admconv.model import TRACK_COLUMNS, Track, as_column, blank_column, runs_of, take
from admconv.text.positions import PositionReader
from admconv.text.quantities import QuantityReader

_GAP = re.compile(r"(?<=[\d.])\s+(?=[-+\d.])")
_MAX_ALTITUDE = 1e9


class PointGatherer:
    """A point with no position is NaN until `drop_gaps`, to keep its values in step."""

    def __init__(self, positions: PositionReader, values: FeatureReader) -> None:
        self._positions = positions
        self._values = values
        self._heights = QuantityReader("elevation", values.options, values.report)
        self._start()

    def _start(self) -> None:
        self._latitudes, self._longitudes, self._altitudes = array("d"), array("d"), array("d")

    def __len__(self) -> int:
        return len(self._latitudes)

    def add_plain_numbers(self, words: list[str]) -> bool:
        """Three for each point. False if any needs a closer look, and then none is taken."""
        numbers = list(map(float, words))
        longitudes, latitudes, altitudes = numbers[::3], numbers[1::3], numbers[2::3]
        is_sound = max(map(abs, latitudes)) <= 90 and max(map(abs, longitudes)) <= 180
        if not (is_sound and self._positions.is_plain):
            return False
        self._latitudes += as_column(latitudes)
        self._longitudes += as_column(longitudes)
        self._altitudes += as_column(altitudes)
        return True

    def add_coordinates(self, text: str) -> None:
        if ", " in text or " ," in text or ",\n" in text or ",\t" in text:
            text = ",".join(piece.strip() for piece in text.split(","))
        for position in text.split():
            self._add(position.rstrip(",").split(","))

    def add_start_of_coordinates(self, text: str) -> str:
        """Takes the whole positions of an unfinished element, and returns the rest."""
        gaps = list(_GAP.finditer(text, max(len(text) - 2000, 0)))
        if not gaps:
            return text
        self.add_coordinates(text[: gaps[-1].start()])
        return text[gaps[-1].end() :]

    def add_coord(self, text: str) -> None:
        """Spaces part the numbers of a gx:coord, but some programs use commas."""
        numbers = text.replace(", ", " ").split()
        if len(numbers) > 1:
            self._add(numbers)
        elif numbers:
            self._add(numbers[0].split(","))
        else:
            self._values.report.add(catalogue.EMPTY_TRACK_POINTS)
            self._append(nan, nan, nan)

    def _add(self, numbers: list[str]) -> None:
        # Plain numbers take the short way, as a log has millions of them.
        try:
            x, y, z = numbers if len(numbers) == 3 else (*numbers, "0")
            longitude, latitude, altitude = float(x), float(y), float(z)
        except ValueError:
            return self._add_slowly(numbers)
        is_sound = abs(latitude) <= 90 and abs(longitude) <= 180 and abs(altitude) < _MAX_ALTITUDE
        if not (is_sound and self._positions.is_plain) or "_" in x + y + z:
            return self._add_slowly(numbers)
        return self._append(latitude, longitude, altitude if len(numbers) == 3 else nan)

    def _add_slowly(self, numbers: list[str]) -> None:
        if len(numbers) > 3 and (positions := positions_in(numbers)):
            self._add_run_on(positions)
            return
        position = None
        if 2 <= len(numbers) <= 3:
            position = self._positions.from_texts(numbers[1], numbers[0])
        else:
            cause = f"{quote(','.join(numbers))} is not longitude,latitude,altitude"
            self._positions.refuse(ReadError(cause))
        if position is None:
            self._append(nan, nan, nan)
        else:
            altitude = self._heights.read("".join(numbers[2:]))
            self._append(*position, altitude)

    def _add_run_on(self, positions: list[list[str]]) -> None:
        report = self._values.report
        if len(positions) > 1:
            report.add(catalogue.POSITIONS_PARTED, count=len(positions))
        for numbers in positions:
            report.add(catalogue.FOURTH_COORDINATES_DROPPED, count=len(numbers[3:]))
            self._add(numbers[:3])

    def _append(self, latitude: float, longitude: float, altitude: float) -> None:
        self._latitudes.append(latitude)
        self._longitudes.append(longitude)
        self._altitudes.append(altitude)

    def take(self, tag: str) -> Track:
        """The points of the element that has just ended."""
        if tag == "Point" and len(self._latitudes) > 1:
            cause = "a Point has several positions; are there decimal commas in it?"
            self._positions.refuse(ReadError(cause))
            self._start()
        # Google Earth writes altitude 0 for whatever lies on the ground.
        has_altitudes = not all(map(isnan, filter(None, self._altitudes)))
        points = Track(
            latitudes=self._latitudes,
            longitudes=self._longitudes,
            elevations=self._altitudes if has_altitudes else blank_column(),
        )
        self._start()
        return points


def all_points(placemark: Placemark) -> list[Track]:
    rings = [ring for polygon in placemark.polygons for ring in polygon]
    return [*(part.points for part in placemark.parts), *rings]


def drop_gaps(points: Track) -> None:
    if isnan(sum(points.latitudes)):
        kept = [index for index, latitude in enumerate(points.latitudes) if not isnan(latitude)]
        rest = take(points, runs_of(kept))
        for column in TRACK_COLUMNS:
            setattr(points, column, getattr(rest, column))
