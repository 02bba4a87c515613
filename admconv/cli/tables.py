"""Shows a file's description as a skipper reads it."""

from collections.abc import Callable
from datetime import UTC, datetime

from admconv.base.options import Options
from admconv.base.zones import parse_zone
from admconv.cli.render import make_console, print_table, text
from admconv.jobs.describe import Json
from admconv.model import to_seconds
from admconv.model.times import to_local
from admconv.text.quantities import LENGTH_UNITS, TEMPERATURE_UNITS, Unit

_PLACE_STACKS = (
    ("#",),
    ("Name", "Notes"),
    ("Latitude", "Longitude"),
    ("Symbol", "Alarm"),
    ("Date", "UTC", "Time"),
    ("Depth", "Water"),
)
_LOG_STACKS = (
    ("#",),
    ("Name", "Colour"),
    ("Points", "Segments"),
    ("From", "To"),
    ("Distance", "Under way"),
    ("Depth", "Water"),
)


def _angle(degrees: float, hemispheres: str, width: int) -> str:
    whole, thousandths = divmod(round(abs(degrees) * 60_000), 60_000)
    return f"{whole:0{width}}°{thousandths / 1000:06.3f}'{hemispheres[degrees < 0]}"


def _position(point: Json) -> list[str]:
    return [_angle(point["latitude"], "NS", 2), _angle(point["longitude"], "EW", 3)]


def _duration(seconds: float | None) -> str:
    return "" if seconds is None else "{}h {:02}m".format(*divmod(round(seconds / 60), 60))


def _distance(item: Json) -> str:
    return f"{item['distance_nm']:,.1f} nm"


def _formatter(unit: Unit) -> Callable[..., str]:
    """Shows one value, or a range of two."""

    def show(*values: float | None) -> str:
        numbers = [f"{unit.from_model(v):.1f}" for v in values if v is not None]
        return f"{' to '.join(numbers)} {unit.symbol}" if numbers else ""

    return show


class Tables:
    def __init__(self, options: Options) -> None:
        self.console = make_console()
        self.depth = _formatter(LENGTH_UNITS[options.depth_unit or "m"])
        self.temperature = _formatter(TEMPERATURE_UNITS[options.temperature_unit or "c"])
        self.zone = parse_zone(options.timezone)
        self.time_headers = ["Date", "UTC" if self.zone is UTC else "Time"]
        self.zone_name = f"in {options.timezone}" if self.zone else "local"

    def show(self, file: Json, contents: str, segments: bool) -> None:
        heading = text(file["file"], "bold") + text(f" ({file['format'].upper()}): {contents}")
        self.console.print(heading, soft_wrap=not self.console.is_terminal)
        if self.zone is not UTC:
            self.console.print(text(f"Dates and times are {self.zone_name}"), soft_wrap=True)
        self._places("Waypoints", file["waypoints"])
        self._routes(file["routes"])
        self._tracks(file["tracks"])
        self._boundaries(file["boundaries"])
        for track in file["tracks"] if segments else ():
            self._segments(track)
        for route in file["routes"]:
            self._places(f"Route {route['name']}", route.get("points", []))
        for track in file["tracks"]:
            self._track_points(track)
        for boundary in file["boundaries"]:
            rows = [[str(n), *_position(p)] for n, p in enumerate(boundary.get("points", []), 1)]
            print_table(
                self.console, f"Boundary {boundary['name']}", [">#", "Latitude", "Longitude"], rows
            )

    def _date_and_time(self, time: str | None) -> list[str]:
        if time and self.zone is not UTC:
            time = to_local(to_seconds(datetime.fromisoformat(time)), self.zone).isoformat()
        return [time[:10], time[11:19]] if time else ["", ""]

    def _date(self, time: str | None) -> str:
        return self._date_and_time(time)[0]

    def _time_and_readings(self, point: Json) -> list[str]:
        readings = [self.depth(point["depth_m"]), self.temperature(point["temperature_c"])]
        return self._date_and_time(point["time"]) + readings

    def _ranges(self, log: Json) -> list[str]:
        return [
            self.depth(log["min_depth_m"], log["max_depth_m"]),
            self.temperature(log["min_temperature_c"], log["max_temperature_c"]),
        ]

    def _places(self, title: str, points: list[Json]) -> None:
        headers = ["Name", "Latitude", "Longitude", "Symbol", *self.time_headers]
        headers += ">Depth", ">Water", "Alarm", "Notes"
        rows = [
            [
                point["name"],
                *_position(point),
                point["symbol"] or "",
                *self._time_and_readings(point),
                "" if point["proximity_m"] is None else f"{point['proximity_m']:g} m",
                point["notes"] or "",
            ]
            for point in points
        ]
        print_table(self.console, title, headers, rows, _PLACE_STACKS)

    def _routes(self, routes: list[Json]) -> None:
        rows = [
            [
                r["name"],
                f"{r['point_count']:,}",
                _distance(r),
                r["first_point"] or "",
                r["last_point"] or "",
            ]
            for r in routes
        ]
        headers = ["Name", ">Points", ">Distance", "From", "To"]
        stacks = (("Name",), ("Points", "Distance"), ("From", "To"))
        print_table(self.console, "Routes", headers, rows, stacks)

    def _tracks(self, tracks: list[Json]) -> None:
        headers = ["Name", "Colour", ">Points", ">Segments", "From", "To"]
        headers += ">Distance", ">Under way", ">Depth", ">Water"
        rows = [
            [
                track["name"],
                track["color"] or "",
                f"{track['point_count']:,}",
                f"{track['segment_count']:,}",
                self._date(track["start"]),
                self._date(track["end"]),
                _distance(track),
                _duration(track["duration_s"]),
                *self._ranges(track),
            ]
            for track in tracks
        ]
        print_table(self.console, "Tracks", headers, rows, _LOG_STACKS)

    def _segments(self, track: Json) -> None:
        headers = [">#", *self.time_headers, ">Duration", ">Points", ">Distance", ">Depth"]
        rows = [
            [
                str(number),
                *self._date_and_time(segment["start"]),
                _duration(segment["duration_s"]),
                f"{segment['point_count']:,}",
                _distance(segment),
                self.depth(segment["min_depth_m"], segment["max_depth_m"]),
            ]
            for number, segment in enumerate(track["segments"], 1)
        ]
        print_table(self.console, f"Segments of {track['name']}", headers, rows)

    def _track_points(self, track: Json) -> None:
        headers = [">Segment", "Latitude", "Longitude", *self.time_headers, ">Depth", ">Water"]
        rows = [
            [str(p["segment"]), *_position(p), *self._time_and_readings(p)]
            for p in track.get("points", [])
        ]
        print_table(self.console, f"Track {track['name']}", headers, rows)

    def _boundaries(self, boundaries: list[Json]) -> None:
        headers = ["Name", "Shape", ">Points", ">Length", ">Warning", "Alarm"]
        rows = [
            [
                item["name"],
                "area" if item["closed"] else "line",
                f"{item['point_count']:,}",
                _distance(item),
                f"{item['warning_distance_m']:g} m",
                "on" if item["alarm"] else "off",
            ]
            for item in boundaries
        ]
        print_table(self.console, "Boundaries", headers, rows)
