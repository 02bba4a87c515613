"""Gives each placemark its values, through the one reader of lists."""

from math import isnan

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.formats.kml.reading import edits, folders
from admconv.formats.kml.reading.balloon_values import Balloon, BalloonReader
from admconv.formats.kml.reading.elements import PRESENTATION_FIELDS
from admconv.formats.kml.reading.placemarks import Placemark
from admconv.formats.kml.reading.styles import icon_symbol
from admconv.formats.kml.reading.titles import better_title, is_asked, is_given
from admconv.lists import FeatureReader, Record, Values, column_choices
from admconv.model import count_values, to_datetime
from admconv.model.field_names import is_our_record
from admconv.text.html import bare_html, plain_text
from admconv.text.xml_reading import without_indentation

# The fields of ours that are about the KML, and not about the place or the line.
_MARKS = {"exact_name", "exact_description", "line", "point", "origin", "clockwise"}
_NOT_DATA = {"snippet", *PRESENTATION_FIELDS}
_NOT_OUR_DATA = _MARKS | _NOT_DATA


def is_ours(placemark: Placemark) -> bool:
    return is_our_record(placemark.data)


def is_marker(placemark: Placemark) -> bool:
    """Whether it labels a corner of one of our routes."""
    data = placemark.data
    return data.get("kind") == "route_point" and ("origin" in data or "point" in data)


def _was_our_row(placemark: Placemark) -> bool:
    """Whether a GIS made it from our CSV or GeoJSON, so that its description is no balloon."""
    data = placemark.data
    if "order" in data or "latitude" in data:
        return True
    has_our_html = 'class="admconv"' in placemark.description or "<p>" in placemark.description
    return placemark.schema is not None and not has_our_html and not is_marker(placemark)


def read_values(placemarks: list[Placemark], reader: FeatureReader) -> list[Values]:
    asked = tuple(given.column for given in column_choices(reader.options.columns))
    records = [_record(placemark, asked) for placemark in placemarks]
    balloons = {
        at: Balloon.of(placemark)
        for at, placemark in enumerate(placemarks)
        if placemark.description and not is_ours(placemark)
    }
    for_data, for_balloons = _share_columns(reader.options.columns, records, balloons)
    results = reader.read_records(records, for_data)

    for placemark, values in zip(placemarks, results, strict=True):
        if is_ours(placemark) and not _was_our_row(placemark):
            edits.take_edits(placemark, values, reader)
        else:
            _take_time(placemark, values, reader)
    with_balloons = [results[at] for at in balloons]
    BalloonReader(reader, for_balloons).complete(list(balloons.values()), with_balloons)
    for placemark, values in zip(placemarks, results, strict=True):
        _take_the_rest(placemark, values, reader)
        if is_ours(placemark):
            continue
        if "Point" in placemark.tags:
            _take_symbol(placemark, values, reader)
            _inherit_time(placemark, values, reader)
    return results


def _record(placemark: Placemark, asked: tuple[str, ...]) -> Record:
    data, name = placemark.data, placemark.name.strip()
    if not is_ours(placemark):
        cells: dict[str, str] = {}
        for field, text in data.items():
            if field not in _NOT_DATA:
                title = better_title(field, placemark.display_names.get(field, ""), asked)
                is_taken = title != field and (title in data or title in cells)
                cells[field if is_taken else title] = (
                    "" if text == "<Null>" else without_indentation(text)
                )
        return Record(cells, name, placemark.position, "Point" in placemark.tags)
    cells = {field: text for field, text in data.items() if field not in _NOT_OUR_DATA}
    if not _was_our_row(placemark):
        return Record(cells, name)
    texts = {
        "name": data.get("exact_name", placemark.name),
        "description": placemark.description,
        "line": data.get("line", ""),
    }
    return Record({field: text for field, text in texts.items() if text} | cells)


def _share_columns(
    option: str | None, records: list[Record], balloons: dict[int, Balloon]
) -> tuple[str, str | None]:
    """The entries of `--columns` that are for the data fields, and those for the balloons."""
    if not option:
        return "", None
    fields = list({field for record in records for field in record.cells})
    entries = [entry for balloon in balloons.values() for entry in balloon.entries]
    labels = list({entry.label for entry in entries if entry.label})
    for_data, for_balloons = [], []
    for item, given in zip(option.split(","), column_choices(option), strict=True):
        if given.is_by_title:
            is_in_balloons = is_asked(given.column, labels) and not is_asked(given.column, fields)
        else:
            is_in_balloons = bool(labels) and not fields
        if is_in_balloons:
            for_balloons.append(item)
        else:
            for_data.append(item)
    return ",".join(for_data), ",".join(for_balloons) or None


def _take_time(placemark: Placemark, values: Values, reader: FeatureReader) -> None:
    is_chosen = "time" in values and is_given("time", reader.options)
    if not isnan(placemark.time) and not is_chosen:
        values["time"] = to_datetime(placemark.time)


def _take_symbol(placemark: Placemark, values: Values, reader: FeatureReader) -> None:
    if "symbol" in values:
        return
    folder = placemark.folder
    if symbol := icon_symbol(placemark.style.icon):
        values["symbol"] = symbol
    elif symbol := folders.symbol_of_points(folder):
        values["symbol"] = symbol
        detail = f"{symbol} for {quote(folder.name)}"
        reader.report.add(catalogue.FOLDER_SYMBOLS, detail=detail)


def _inherit_time(placemark: Placemark, values: Values, reader: FeatureReader) -> None:
    """Only a place has room for one."""
    is_place = set(placemark.tags) == {"Point"} and not placemark.polygons
    if is_place and "time" not in values and (text := folders.inherited_time(placemark.folder)):
        values["time"] = to_datetime(reader.times.read(text))


def _take_the_rest(placemark: Placemark, values: Values, reader: FeatureReader) -> None:
    """The snippet and the end of a time span."""
    if snippet := placemark.snippet or placemark.data.get("snippet"):
        snippet = plain_text(bare_html(snippet))
        said = [values.get("name", ""), values.get("notes", ""), plain_text(placemark.description)]
        if not any(snippet in text for text in said):
            values["notes"] = "\n".join(filter(None, (values.get("notes"), snippet)))
    if not isnan(placemark.end_time) and placemark.end_time != placemark.time:
        # A track's own span only repeats the times of its points.
        is_timed = any(count_values(part.points.times) for part in placemark.parts)
        reader.report.add(catalogue.SPAN_ENDS_DROPPED, count=int(not is_timed))
