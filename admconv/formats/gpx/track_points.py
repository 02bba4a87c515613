"""Reads GPX track points into columns, with as little work for each element as will do."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from math import nan

from admconv.base import limits
from admconv.base.errors import ReadError
from admconv.base.memo import Memo
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.gpx.elements import ATTRIBUTES, Unread, position_of, read_reading, tag_of
from admconv.model import Track
from admconv.text.times import TimeReader
from admconv.text.xml_reading import Handler

_MAX_KNOWN_TEXTS = 1 << 16

# The column for an element, its reader, and the values of texts that it has had before.
Target = tuple["array[float]", Callable[[str], float], dict[str, float] | None]


class PointHandler(Handler):
    """What the reading of track points shares with that of the rest of the document."""

    def __init__(self, options: Options, report: Report, times: TimeReader) -> None:
        super().__init__(options, report, times)
        self.unread = Unread()
        self.tags = Memo(tag_of)
        self.known_readings: dict[str, dict[str, float]] = defaultdict(dict)
        self.depth = 0
        self.is_between_points: Callable[[], bool] = lambda: False


def read_track_points(
    handler: PointHandler, track: Track, first: str, first_attributes: dict[str, str]
) -> None:
    """Take over the parser until the element `first` ends."""
    text, tags = handler.text, handler.tags
    latitudes, longitudes, times = track.latitudes, track.longitudes, track.times
    depths, temperatures, elevations = track.depths, track.temperatures, track.elevations
    outside = depth = handler.depth - 1
    point_depth = 0

    def target(name: str) -> Target | None:
        attribute = ATTRIBUTES.get(tags[name])
        if attribute == "time":
            return times, handler.times.read, None
        if attribute in ("depth", "temperature", "elevation"):
            read = partial(read_reading, tags[name], report=handler.report)
            return getattr(track, f"{attribute}s"), read, handler.known_readings[name]
        return None

    targets = Memo(target)

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth, point_depth
        depth += 1
        if text:
            text.clear()
        if depth > limits.MAX_NESTING:
            raise limits.too_deep()
        if point_depth and not attributes:
            return
        tag = tags[name]
        if tag == "gpx:trkpt":
            try:
                latitude, longitude = float(attributes["lat"]), float(attributes["lon"])
            except (KeyError, ValueError):
                latitude = longitude = nan
            if not (-90.0 <= latitude <= 90.0 and -180.0 <= longitude <= 180.0):
                latitude, longitude = position_of(attributes)
            latitudes.append(latitude)
            longitudes.append(longitude)
            times.append(nan)
            depths.append(nan)
            temperatures.append(nan)
            elevations.append(nan)
            point_depth = depth
        elif tag == "gpx:trkseg":
            track.segment_starts.append(len(latitudes))
        elif tag in ("gpx:wpt", "gpx:rtept", "gpx:rte", "gpx:trk"):
            raise ReadError(f"a <{tag[4:]}> lies inside a <trkseg>")

    def end(name: str) -> None:
        nonlocal depth, point_depth
        if text:
            content = text.pop() if len(text) == 1 else handler.take_text()
            if point_depth and (found := targets[name]):
                column, read, known = found
                if known is None:
                    column[-1] = read(content)
                elif content in known:
                    column[-1] = known[content]
                # A bad value is not remembered, so that each one is counted.
                elif (value := read(content)) == value:
                    column[-1] = value
                    if len(known) < _MAX_KNOWN_TEXTS:
                        known[content] = value
            elif not content.isspace():
                handler.unread.add(tags[name])
        if depth == point_depth:
            point_depth = 0
        depth -= 1
        if depth == outside:
            handler.depth = outside
            handler.listen(handler.start, handler.end)

    handler.is_between_points = lambda: depth > outside and not point_depth
    handler.listen(start, end)
    start(first, first_attributes)
