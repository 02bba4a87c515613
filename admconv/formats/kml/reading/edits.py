"""Finds what the user has changed in one of our placemarks: its notes, values or icon."""

import re
from math import isclose, isnan

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.kml import appearance
from admconv.formats.kml.reading.placemarks import Placemark
from admconv.formats.kml.reading.styles import icon_name, icon_symbol
from admconv.formats.kml.reading.titles import is_given
from admconv.lists import FeatureReader, Values
from admconv.model import to_datetime
from admconv.model.field_names import PLACE_FIELDS
from admconv.model.geometry import distance
from admconv.model.times import time_text
from admconv.text.html import plain_text, text_blocks
from admconv.text.quantities import CELSIUS, METRES, QuantityReader

# What we add to a balloon, as opposed to the user's own notes.
_OUR_PARTS = re.compile(r'<(h3|table) class="admconv">.{0,2000}?</\1>', re.DOTALL)
_OUR_TABLE = re.compile(r'<table class="admconv">.{0,2000}?</table>', re.DOTALL)
# The attribute behind each row of a balloon. A track's `Points` is only a count.
_ATTRIBUTES = {
    "Depth": "depth",
    "Water temperature": "temperature",
    "Alarm radius": "proximity",
    "Symbol": "symbol",
    "Time": "time",
    "Warning distance": "warning_distance",
    "Alarm": "alarm",
}


def take_edits(placemark: Placemark, values: Values, reader: FeatureReader) -> None:
    exact_name = placemark.data.get("exact_name")
    if exact_name is not None and exact_name.split() == placemark.name.split():
        values["name"] = exact_name
    notes, description = values.get("notes", ""), placemark.data.get("exact_description", "")
    facts = _facts(values)
    _take_icon(placemark, values)
    if not isnan(placemark.time):
        values["time"] = to_datetime(placemark.time)

    html = placemark.description
    if html == appearance.balloon(values.get("name", ""), notes, description, facts):
        values["description"] = description
        return
    shown = plain_text(_OUR_PARTS.sub("", html))
    if shown.split() == plain_text(appearance.notes_html(notes, description)).split():
        values["description"] = description
    else:
        values["notes"] = shown
    if rows := _shown_facts(html):
        for label in dict.fromkeys([*facts, *rows]):
            written = " ".join(facts.get(label, "")[:100].split())
            if label != "Points" and rows.get(label, "") != written:
                _take_fact(label, rows.get(label, ""), written, placemark, values, reader)


def _facts(values: Values) -> dict[str, str]:
    """The rows that we write for these values."""
    if values.get("kind") == "boundary":
        return appearance.boundary_facts(values.get("warning_distance"), values.get("alarm", False))
    fields = {PLACE_FIELDS.get(name, name): value for name, value in values.items()}
    fields["time"] = time_text(values.get("time"))
    return appearance.place_facts(fields)


def _shown_facts(html: str) -> dict[str, str]:
    table = _OUR_TABLE.search(html)
    rows = [row for block in text_blocks(table.group() if table else "") for row in block]
    return {row.cells[0]: " ".join(row.cells[1:]) for row in rows}


def _take_fact(
    label: str,
    shown: str,
    written: str,
    placemark: Placemark,
    values: Values,
    reader: FeatureReader,
) -> None:
    """Nothing says which of the two was edited, but a GIS edits fields and Google Earth cannot."""
    detail = f"{quote(placemark.name)}: {label} {quote(shown)}, not {quote(written)}"
    attribute = _ATTRIBUTES.get(label, "")
    if is_given(attribute, reader.options):
        return
    value = _value(attribute, shown, reader) if attribute and shown else None
    if value is not None and _facts({**values, attribute: value}).get(label) == written:
        return
    if placemark.schema is not None:
        reader.report.add(catalogue.BALLOONS_OUTDATED, detail=detail)
    elif value is None or attribute not in _editable(placemark.data["kind"]):
        reader.report.add(catalogue.BALLOON_EDITS_DROPPED, detail=detail)
    else:
        values[attribute] = value
        reader.report.add(catalogue.BALLOONS_EDITED, detail=detail)


def _editable(kind: str) -> tuple[str, ...]:
    if kind in ("route", "track"):
        return ()
    if kind == "boundary":
        return ("warning_distance", "alarm")
    return ("depth", "temperature", "proximity", "symbol", "time")


def _value(attribute: str, text: str, reader: FeatureReader) -> object:
    if attribute == "alarm":
        return {"on": True, "off": False}.get(text.lower())
    if attribute == "time":
        return to_datetime(reader.times.read(text))
    if attribute == "symbol":
        return reader.read_label(attribute, text)
    number = _amount(text, attribute)
    return None if isnan(number) else number


def _amount(text: str, attribute: str) -> float:
    # The row showed these units before it was edited.
    unit = CELSIUS if attribute == "temperature" else METRES
    return QuantityReader(attribute, Options(), Report(), unit=unit).read(text)


def _take_icon(placemark: Placemark, values: Values) -> None:
    name = icon_name(placemark.style.icon)
    # Our styles are named after their icons.
    if not name or f"#{name}-" in placemark.style.url or placemark.tags != ["Point"]:
        return
    symbol = icon_symbol(placemark.style.icon)
    if symbol and name != appearance.icon_for(values.get("symbol", ""))[0]:
        values["symbol"] = symbol


def check_alarm_circles(circles: list[Placemark], alarms: list[Placemark], report: Report) -> None:
    """A circle is only drawn from its waypoint, so a radius changed on it is reported."""
    stated: dict[str, set[str]] = {}
    for alarm in alarms:
        radius = _amount(alarm.data["proximity_m"], "proximity")
        radii = stated.setdefault(appearance.circle_name(alarm.name), set())
        radii.add(appearance.amount(radius, "m"))
        radii.add(_shown_facts(alarm.description).get("Alarm radius", ""))
    for circle in circles:
        shown = _shown_facts(circle.description).get("Radius")
        if shown and not (shown in stated.get(circle.name, [shown]) and _is_drawn(circle, shown)):
            report.add(
                catalogue.CIRCLE_EDITS_DROPPED, detail=f"{quote(circle.name)}: {quote(shown)}"
            )


def _is_drawn(circle: Placemark, radius: str) -> bool:
    if len(circle.parts) != 1 or not len(ring := circle.parts[0].points):
        return False
    across = len(ring) // 2
    ends = (
        (ring.latitudes[0], ring.longitudes[0]),
        (ring.latitudes[across], ring.longitudes[across]),
    )
    metres = min(_amount(radius, "proximity"), appearance.MAX_CIRCLE_RADIUS)
    # Version 0.1.0 drew them on a sphere.
    return isclose(distance(*ends) / 2, metres, rel_tol=0.01, abs_tol=0.05)
