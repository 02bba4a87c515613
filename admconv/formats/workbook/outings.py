"""The sheet of outings: a row for each segment of a track, for people to read."""

from collections.abc import Iterator
from itertools import filterfalse
from math import isnan

from admconv.base.options import Options
from admconv.base.zones import parse_zone
from admconv.formats.common.our_table import Cells
from admconv.formats.workbook.columns import DAY, TEXT, Column, day_number, reading_units
from admconv.formats.workbook.ours import OUTING_TITLES
from admconv.model import Track, to_seconds
from admconv.model.geometry import NAUTICAL_MILE, segment_legs
from admconv.model.times import to_local


def outing_columns(options: Options) -> list[Column]:
    depth, temperature = reading_units(options)
    zone = options.timezone or "UTC"
    clock_width = max(12, len(zone) + 6)
    track, segment, date = OUTING_TITLES

    def clock(seconds: float) -> float | str:
        local = to_local(seconds, parse_zone(options.timezone))
        return day_number(to_seconds(local.replace(tzinfo=None)))

    def date_of(seconds: float) -> float | str:
        days = clock(seconds)
        return days if isinstance(days, str) else days // 1

    return [
        Column("track", track, 20, TEXT),
        Column("segment", segment, 11),
        Column("date", date, 16, "ddd yyyy-mm-dd", date_of),
        Column("start", f"Start ({zone})", clock_width, "hh:mm", clock),
        Column("end", f"End ({zone})", clock_width, "hh:mm", clock),
        Column("duration", "Duration (h:mm)", 12, "[h]:mm", lambda seconds: seconds / DAY),
        Column("distance", "Distance (nm)", 12, "0.0", lambda metres: metres / NAUTICAL_MILE),
        Column("least", f"Least depth ({depth.symbol})", 13, "0.0", depth.from_model),
        Column("greatest", f"Greatest depth ({depth.symbol})", 13, "0.0", depth.from_model),
        Column("warmth", f"Mean water ({temperature.symbol})", 13, "0.0", temperature.from_model),
        Column("points", "Points", 10, "#,##0"),
    ]


def outing_rows(tracks: list[Track]) -> Iterator[Cells]:
    for track in tracks:
        for number, segment in enumerate(track.segments, 1):
            yield {"track": track.name, "segment": number, **_figures(track, segment)}


def _figures(track: Track, segment: range) -> Cells:
    times, depths, temperatures = (
        list(filterfalse(isnan, column[segment.start : segment.stop]))
        for column in (track.times, track.depths, track.temperatures)
    )
    cells: Cells = {"points": len(segment), "distance": sum(segment_legs(track, segment))}
    if times:
        start, end = min(times), max(times)
        cells |= {"date": start, "start": start, "end": end, "duration": end - start}
    if depths:
        cells |= {"least": min(depths), "greatest": max(depths)}
    if temperatures:
        cells["warmth"] = sum(temperatures) / len(temperatures)
    return cells
