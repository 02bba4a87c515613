"""Draws each outing as a plain line with its start and end, for apps that show no gx:Track.

These placemarks are decoration. They are read only if an app has stripped the track itself.
"""

from collections import defaultdict
from datetime import tzinfo

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.base.zones import parse_zone
from admconv.formats.kml.document import Placemark
from admconv.model.geometry import NAUTICAL_MILE
from admconv.model.logbook import KNOT, Figures, duration_text
from admconv.model.times import to_local
from admconv.text.coordinates import angle_text
from admconv.text.quantities import LENGTH_UNITS, TEMPERATURE_UNITS

# The values of the data field `kind`.
LINE, START, END = "outing", "outing_start", "outing_end"


def local_text(seconds: float, zone: tzinfo | None) -> str:
    """Return a time as `2024-07-13 14:05 EDT`."""
    local = to_local(seconds, zone)
    return f"{local.date()} {local:%H:%M %Z}"


def balloon_rows(figures: Figures, options: Options) -> dict[str, str]:
    """Return an outing's figures as the rows of a balloon, in the units and the zone asked for."""
    zone = parse_zone(options.timezone)
    depth = LENGTH_UNITS[options.depth_unit or "m"]
    warmth = TEMPERATURE_UNITS[options.temperature_unit or "c"]
    rows: dict[str, str] = {}
    if figures.start is not None and figures.end is not None:
        rows |= {"Start": local_text(figures.start, zone), "End": local_text(figures.end, zone)}
    rows["Distance"] = f"{figures.metres / NAUTICAL_MILE:,.1f} nm"
    rows["Under way"] = duration_text(figures.seconds_under_way)
    for label, speed in (("Mean speed", figures.mean_speed), ("Top speed", figures.top_speed)):
        if speed is not None:
            rows[label] = f"{speed / KNOT:.1f} kn"
    if figures.least:
        latitude, longitude = figures.least.position
        where = f"{angle_text(latitude, 'latitude')} {angle_text(longitude, 'longitude')}"
        rows["Least depth"] = (
            f"{depth.from_model(figures.least.depth):.1f} {depth.symbol} at {where}"
        )
    if figures.mean_temperature is not None:
        degrees = warmth.from_model(figures.mean_temperature)
        rows["Water temperature"] = f"{degrees:.1f} {warmth.symbol}"
    return rows


def without_outings(placemarks: list[Placemark], report: Report) -> list[Placemark]:
    """Leave out the decoration. A track that has lost its points gets its outings' lines instead."""
    tracks = [mark for mark in placemarks if mark.data.get("kind") == "track"]
    whole = {mark.data.get("line") for mark in tracks if mark.parts}
    emptied = {mark.data.get("line"): mark for mark in tracks if not mark.parts}
    others = []
    lines = defaultdict(list)
    for mark in placemarks:
        kind = mark.data.get("kind")
        if kind not in (LINE, START, END):
            others.append(mark)
        elif kind == LINE and mark.data.get("line") not in whole:
            lines[mark.data.get("line")].append(mark)
    for number, outings in lines.items():
        track = emptied.get(number)
        if track is None:
            name = outings[0].data.get("line_name", "")
            track = Placemark(outings[0].folder, name, data={"kind": "track"}, is_ours=True)
            others.append(track)
        track.parts = [part for outing in outings for part in outing.parts]
        report.add(catalogue.TRACKS_FROM_OUTINGS, detail=quote(track.name))
    return others
