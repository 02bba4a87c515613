"""What all parts of one GPX file share while it is read."""

import re
from collections.abc import Callable

from admconv.base import catalogue
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.gpx.unread import Unread
from admconv.model import Line, UserData, Waypoint
from admconv.text.positions import Position, PositionReader
from admconv.text.times import TimeReader

POSITION = ("lat", "lon")

# What programs print for a coordinate when the receiver has no fix.
_NO_FIX = r"(?i)\s*(?:[+-]?nan|n/?a|null|none|nil|undefined)\s*"


class Context:
    def __init__(
        self, options: Options, report: Report, times: TimeReader, place: Callable[[], str]
    ) -> None:
        self.report = report
        self.times = times
        self.data = UserData()
        self.unread = Unread(report)
        self.positions = PositionReader(options, report)
        self.is_ours = False
        # Each item that has GDAL's extensions, with their texts by name.
        self.records: list[tuple[Waypoint | Line, dict[str, str]]] = []
        self._place = place

    def position(self, attributes: dict[str, str]) -> Position | None:
        """For a turn of a route or a corner of a boundary, which cannot be left out unasked."""
        return self._plain_position(attributes) or self._read_position(attributes)

    def position_if_any(self, attributes: dict[str, str]) -> Position | None:
        """For a waypoint or a track point, which is passed over if it was saved with no fix."""
        if position := self._plain_position(attributes):
            return position
        texts = attributes.get("lat", ""), attributes.get("lon", "")
        if "".join(texts).strip() and not any(re.fullmatch(_NO_FIX, text) for text in texts):
            return self._read_position(attributes)
        self.report.add(catalogue.POINTS_WITHOUT_POSITION, detail=self._place())
        return None

    def _plain_position(self, attributes: dict[str, str]) -> Position | None:
        try:
            latitude, longitude = float(attributes["lat"]), float(attributes["lon"])
        except (KeyError, ValueError):
            return None
        if self.positions.is_plain and -90 <= latitude <= 90 and -180 <= longitude <= 180:
            return latitude, longitude
        return None

    def _read_position(self, attributes: dict[str, str]) -> Position | None:
        latitude, longitude = attributes.get("lat", ""), attributes.get("lon", "")
        return self.positions.from_texts(latitude, longitude, self._place())
