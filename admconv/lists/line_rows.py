"""Rebuilds routes, tracks and boundaries from a table that has a row for each point."""

from typing import Any

from admconv.model import Boundary, Line, Route, Track, TrackPoint, UserData, Waypoint


class LineRows:
    def __init__(self, data: UserData) -> None:
        self._data = data
        self._lines: dict[tuple[str, str, str], Line] = {}
        self._segments: dict[int, str] = {}

    def line(self, kind: str, number: str, labels: dict[str, Any]) -> Line:
        """The line of this kind, number and name. Rows of one line need not be adjacent."""
        key = kind, number, labels.get("name", "")
        line = self._lines.get(key)
        if line is None:
            if kind == "route":
                self._data.routes.append(line := Route())
            elif kind == "track":
                self._data.tracks.append(line := Track())
            else:
                self._data.boundaries.append(line := Boundary())
            self._lines[key] = line
        for attribute, value in labels.items():
            if value is not None and value != "" and hasattr(line, attribute):
                setattr(line, attribute, value)
        return line

    def add(
        self, kind: str, number: str, segment: str, labels: dict[str, Any], point: Waypoint
    ) -> None:
        line = self.line(kind, number, labels)
        if isinstance(line, Route):
            line.points.append(point)
        elif isinstance(line, Boundary):
            line.points.append((point.latitude, point.longitude))
        else:
            line.append(
                TrackPoint(
                    point.latitude,
                    point.longitude,
                    time=point.time,
                    depth=point.depth,
                    temperature=point.temperature,
                    elevation=point.elevation,
                    starts_segment=self._segments.get(id(line)) != segment,
                )
            )
            self._segments[id(line)] = segment
