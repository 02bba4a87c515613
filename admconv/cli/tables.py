"""Shows a file's description as a skipper reads it."""

from collections.abc import Callable
from typing import Any

from admconv.base.options import Options
from admconv.base.report import counted
from admconv.cli.render import make_console, print_table, text
from admconv.jobs.describe import Json
from admconv.model import runs_of
from admconv.text.quantities import LENGTH_UNITS, TEMPERATURE_UNITS

_PLACE_STACKS = (
    ("#",),
    ("Name", "Notes"),
    ("Latitude", "Longitude"),
    ("Symbol", "Alarm"),
    ("Date", "UTC"),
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


def _date_and_time(time: str | None) -> list[str]:
    return [time[:10], time[11:19]] if time else ["", ""]


def _duration(seconds: float | None) -> str:
    return "" if seconds is None else "{}h {:02}m".format(*divmod(round(seconds / 60), 60))


def _distance(item: Json) -> str:
    return f"{item['distance_nm']:,.1f} nm"


class Tables:
    def __init__(self, options: Options) -> None:
        self.console = make_console()
        self.depth = self._formatter(LENGTH_UNITS[options.depth_unit or "m"])
        self.temperature = self._formatter(TEMPERATURE_UNITS[options.temperature_unit or "c"])

    @staticmethod
    def _formatter(unit: Any) -> Callable[..., str]:
        """Shows one value, or a range of two."""

        def show(*values: float | None) -> str:
            numbers = [f"{unit.from_model(v):.1f}" for v in values if v is not None]
            return f"{' to '.join(numbers)} {unit.symbol}" if numbers else ""

        return show

    def show(self, file: Json, contents: str, segments: bool) -> None:
        heading = text(file["file"], "bold") + text(f" ({file['format'].upper()}): {contents}")
        self.console.print(heading, soft_wrap=not self.console.is_terminal)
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

    def _readings(self, point: Json) -> list[str]:
        return [self.depth(point["depth_m"]), self.temperature(point["temperature_c"])]

    def _ranges(self, log: Json) -> list[str]:
        return [
            self.depth(log["min_depth_m"], log["max_depth_m"]),
            self.temperature(log["min_temperature_c"], log["max_temperature_c"]),
        ]

    def _places(self, title: str, points: list[Json]) -> None:
        headers = ["Name", "Latitude", "Longitude", "Symbol", "Date", "UTC"]
        headers += ">Depth", ">Water", "Alarm", "Notes"
        rows = [
            [
                *(point["name"], *_position(point), point["symbol"] or ""),
                *(*_date_and_time(point["time"]), *self._readings(point)),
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
                *(track["name"], track["color"] or ""),
                *(f"{track['point_count']:,}", f"{track['segment_count']:,}"),
                *((track["start"] or "")[:10], (track["end"] or "")[:10]),
                *(_distance(track), _duration(track["duration_s"]), *self._ranges(track)),
            ]
            for track in tracks
        ]
        print_table(self.console, "Tracks", headers, rows, _LOG_STACKS)

    def _segments(self, track: Json) -> None:
        headers = [">#", "Date", "UTC", ">Duration", ">Points", ">Distance", ">Depth"]
        rows = [
            [
                *(str(number), *_date_and_time(segment["start"]), _duration(segment["duration_s"])),
                *(f"{segment['point_count']:,}", _distance(segment), self._ranges(segment)[0]),
            ]
            for number, segment in enumerate(track["segments"], 1)
        ]
        print_table(self.console, f"Segments of {track['name']}", headers, rows)

    def _track_points(self, track: Json) -> None:
        headers = [">Segment", "Latitude", "Longitude", "Date", "UTC", ">Depth", ">Water"]
        rows = [
            [str(p["segment"]), *_position(p), *_date_and_time(p["time"]), *self._readings(p)]
            for p in track.get("points", [])
        ]
        print_table(self.console, f"Track {track['name']}", headers, rows)

    def _boundaries(self, boundaries: list[Json]) -> None:
        headers = ["Name", "Shape", ">Points", ">Length", ">Warning", "Alarm"]
        rows = [
            [
                *(item["name"], "area" if item["closed"] else "line", f"{item['point_count']:,}"),
                *(
                    _distance(item),
                    f"{item['warning_distance_m']:g} m",
                    "on" if item["alarm"] else "off",
                ),
            ]
            for item in boundaries
        ]
        print_table(self.console, "Boundaries", headers, rows)

    def show_raw(self, raw: Json) -> None:
        rows = [
            [name.replace("_", " "), str(value)] for name, value in (raw["header"] or {}).items()
        ]
        print_table(self.console, "Header", ["Field", "Value"], rows)
        rows = [
            [
                str(e["offset"]),
                e["name"] or "(directory)",
                str(e["size"]),
                str(e["extent"]),
                _runs(e["blocks"]),
            ]
            for e in raw["directory"]
        ]
        print_table(
            self.console, "Directory", [">Offset", "Name", ">Size", ">Extent", "Blocks"], rows
        )
        for subfile in raw["subfiles"]:
            self._subfile(subfile)

    def _subfile(self, subfile: Json) -> None:
        name = subfile["name"]
        rows = [
            ["file offset", str(subfile["file_offset"])],
            ["size", counted(subfile["size"], "byte")],
        ]
        if not subfile["known"]:
            cut = " ... (--points shows all)" if len(subfile["hex"]) < 2 * subfile["size"] else ""
            print_table(
                self.console, name, ["Field", "Value"], [*rows, ["hex", subfile["hex"] + cut]]
            )
            return
        rows += [
            [key.replace("_", " "), str(subfile[key])]
            for key in ("type", "format_version", "record_count")
        ]
        for key in ("stored_checksum", "computed_checksum"):
            rows.append(
                [key.replace("_", " "), "none" if subfile[key] is None else f"{subfile[key]:#010x}"]
            )
        print_table(self.console, name, ["Field", "Value"], rows)
        for table in subfile["tables"]:
            title = f"{name}: {table['record']} table at offset {table['offset']}"
            rows = [
                [str(f["id"]), str(f["offset"]), str(f["width"]), f["name"] or "unknown", f["type"]]
                for f in table["fields"]
            ]
            headers = [">Id", ">Offset", ">Width", "Meaning", "Type"]
            print_table(
                self.console, f"{title}, records of {table['record_size']} bytes", headers, rows
            )
        rows = [
            [
                str(r["offset"]),
                r["record"],
                " ".join(f"{f['id']}={f['hex']}" for f in r["unknown_fields"]),
            ]
            for r in subfile["records"]
        ]
        headers = [">Offset", "Record", "Unknown and internal fields (hex)"]
        print_table(self.console, f"{name}: records", headers, rows)


def _runs(blocks: list[int]) -> str:
    return ", ".join(
        f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs_of(blocks)
    )
