"""Describes an outing, which is drawn as a plain line for apps that show no gx:Track.

Its placemarks are decoration. They are read only if an app has stripped the track itself.
"""

from datetime import tzinfo

from admconv.base.options import Options
from admconv.base.zones import parse_zone
from admconv.model.geometry import NAUTICAL_MILE
from admconv.model.logbook import KNOT, Figures, duration_text
from admconv.model.times import to_local
from admconv.text.coordinates import position_text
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
        where = position_text(*figures.least.position)
        rows["Least depth"] = (
            f"{depth.from_model(figures.least.depth):.1f} {depth.symbol} at {where}"
        )
    if figures.mean_temperature is not None:
        degrees = warmth.from_model(figures.mean_temperature)
        rows["Water temperature"] = f"{degrees:.1f} {warmth.symbol}"
    return rows
