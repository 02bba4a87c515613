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
from admconv.formats.gpx.context import POSITION, Context
from admconv.formats.gpx.elements import ATTRIBUTES, local_name, read_reading, tag_of
from admconv.formats.gpx.unread import LOOSE_TEXT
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
        self.context = Context(options, report, times, self.current_place)
        self.tags = Memo(tag_of)
        self.known_readings: dict[str, dict[str, float]] = defaultdict(dict)
        self.depth = 0
        self.is_between_points: Callable[[], bool] = lambda: False


def read_track_points(
    handler: PointHandler, track: Track, first: str, first_attributes: dict[str, str]
) -> None:
    """Take over the parser until the element `first` ends."""
    text, tags = handler.text, handler.tags
    position_of, unread = handler.context.position_if_any, handler.context.unread
    latitudes, longitudes, times = track.latitudes, track.longitudes, track.times
    depths, temperatures, elevations = track.depths, track.temperatures, track.elevations
    outside = depth = handler.depth - 1
    point_depth = 0
    is_passed_over = False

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
        nonlocal depth, point_depth, is_passed_over
        depth += 1
        if text and not (text.pop() if len(text) == 1 else handler.take_text()).isspace():
            unread.add(LOOSE_TEXT)
        if depth > limits.MAX_NESTING:
            raise limits.too_deep()
        if point_depth and not attributes:
            return
        tag = tags[name]
        if tag == "gpx:trkpt":
            position = position_of(attributes)
            point_depth, is_passed_over = depth, position is None
            if position:
                latitudes.append(position[0])
                longitudes.append(position[1])
                times.append(nan)
                depths.append(nan)
                temperatures.append(nan)
                elevations.append(nan)
            if len(attributes) > 2:
                unread.add_attributes(tag, attributes, taken=POSITION)
            return
        if tag == "gpx:trkseg":
            track.segment_starts.append(len(latitudes))
        elif tag in ("gpx:wpt", "gpx:rtept", "gpx:rte", "gpx:trk"):
            raise ReadError(f"a <{local_name(tag)}> lies inside a <trkseg>")
        unread.add_attributes(tag, attributes)

    def end(name: str) -> None:
        nonlocal depth, point_depth, is_passed_over
        if is_passed_over:
            text.clear()
        elif text:
            content = text.pop() if len(text) == 1 else handler.take_text()
            if point_depth and (found := targets[name]):
                column, read, known = found
                if known is None:
                    value = read(content)
                elif content in known:
                    value = known[content]
                # A bad value is not remembered, so that each one is counted.
                elif (value := read(content)) == value and len(known) < _MAX_KNOWN_TEXTS:
                    known[content] = value
                if value == value:
                    if (earlier := column[-1]) == earlier != value:
                        unread.add(tags[name])
                    column[-1] = value
            elif not content.isspace():
                unread.add(tags[name])
        if depth == point_depth:
            point_depth, is_passed_over = 0, False
        depth -= 1
        if depth == outside:
            handler.depth = outside
            handler.listen(handler.start, handler.end)

    handler.is_between_points = lambda: depth > outside and not point_depth
    handler.listen(start, end)
    start(first, first_attributes)
