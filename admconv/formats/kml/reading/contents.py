"""Fills a Document from the starts and ends of KML's elements."""

from collections.abc import Callable
from functools import partial

from admconv.base import catalogue
from admconv.formats.kml.reading import folders, points
from admconv.formats.kml.reading.altitudes import AltitudeModes
from admconv.formats.kml.reading.elements import GEOMETRIES
from admconv.formats.kml.reading.placemarks import Document, Folder, Part, Placemark
from admconv.formats.kml.reading.titles import better_title
from admconv.formats.kml.reading.tracks import TrackGatherer
from admconv.lists import FeatureReader, heading_of
from admconv.model import Track
from admconv.text.positions import PositionReader
from admconv.text.quantities import QUANTITIES, Unit, unit_named
from admconv.text.xml_reading import without_indentation

Start = Callable[[dict[str, str]], None]
End = Callable[[str], None]


class Contents:
    def __init__(self, values: FeatureReader, path: list[str]) -> None:
        """`path` has the open elements, as the parser goes."""
        self.document = Document()
        self.points = points.PointGatherer(PositionReader(values.options, values.report), values)
        self._values = values
        self._path = path
        self._folder = Folder(None)
        # Outside a placemark, one that nothing reads.
        self.placemark = Placemark(self._folder)
        self._schema: dict[str, str] = {}
        self._schema_id = self._field = ""
        # The placemark's fields that gave an array its unit.
        self._unit_fields: set[str] = set()
        self.track = TrackGatherer(self.points, values)
        self._modes = AltitudeModes(values.report)

    def starts(self) -> dict[str, Start]:
        return {
            "Document": self._start_folder,
            "Folder": self._start_folder,
            "Placemark": self._start_placemark,
            "Schema": self._start_schema,
            "SchemaData": self._start_schema_data,
            "SimpleField": self._start_field,
            "SimpleArrayField": self._start_field,
            "Data": self._start_field,
            "SimpleData": self._start_field,
            "SimpleArrayData": self._start_array,
            **dict.fromkeys(GEOMETRIES, self._start_geometry),
        }

    def end_for(self, parent: str, tag: str, in_placemark: bool) -> End | None:
        """What takes the text of such an element, if anything does."""
        match parent, tag:
            case _, "Folder" | "Document":
                return self._end_folder
            case "Folder" | "Document", "name":
                return self._name_folder
            case "Folder" | "Document", "description":
                return self._describe_folder
            case "TimeStamp", "when" if not in_placemark:
                return lambda text: setattr(self._folder, "time", text.strip())
            case "SimpleField" | "SimpleArrayField", "displayName":
                return lambda text: self._schema.update({self._field: text})
            case _, "Placemark":
                return self._end_placemark
        if in_placemark:
            return self._end_for_label(parent, tag) or self._end_for_geometry(parent, tag)
        return None

    def _end_for_label(self, parent: str, tag: str) -> End | None:
        match parent, tag:
            case "Placemark", "name" | "description" | "Snippet" | "snippet":
                return partial(self._set_text, tag.lower())
            case "Placemark", "styleUrl":
                return lambda text: setattr(self.placemark.style, "url", text.strip())
            case ("TimeStamp", "when") | ("TimeSpan", "begin"):
                return partial(self._set_time, "time")
            case "TimeSpan", "end":
                return partial(self._set_time, "end_time")
            case ("Data", "value") | (_, "SimpleData"):
                return lambda text: self._add_field(self._field, text)
            case "Data", "displayName":
                return lambda text: self.placemark.display_names.update({self._field: text})
            case "ExtendedData", "Data" | "SchemaData":
                return None
            case ("ExtendedData", _) | ("Placemark", "address" | "phoneNumber"):
                return partial(self._add_element_as_field, tag.rpartition(":")[2])
        return None

    def _end_for_geometry(self, parent: str, tag: str) -> End | None:
        match parent, tag:
            case "Track", "when":
                return self.track.add_time
            case "Track", "coord":
                return self.points.add_coord
            case "SimpleArrayData", "value":
                return self.track.add_value
            case _, "coordinates":
                return partial(self._end_coordinates, parent)
            case _, "Track":
                return self._end_track
            case _, "altitudeMode" | "seaFloorAltitudeMode":
                return self._modes.set
        return self._end_geometry if tag in GEOMETRIES else None

    def _start_folder(self, _: dict[str, str]) -> None:
        self._folder = Folder(self._folder, is_document=self._path[-1] == "Document")

    def _name_folder(self, text: str) -> None:
        self._folder.name = text.strip()

    def _describe_folder(self, text: str) -> None:
        if text.strip():
            self._values.report.add(catalogue.FOLDER_DESCRIPTIONS_DROPPED)

    def _end_folder(self, _: str) -> None:
        self._folder = self._folder.parent or self._folder

    def _start_placemark(self, _: dict[str, str]) -> None:
        self.placemark = Placemark(self._folder)
        self.document.placemarks.append(self.placemark)

    def _end_placemark(self, _: str) -> None:
        if self.track.placemark_arrays:
            self.track.finish_placemark([part.points for part in self.placemark.parts])
        for part in points.all_points(self.placemark):
            points.drop_gaps(part)
        while self._unit_fields:
            self.placemark.data.pop(self._unit_fields.pop(), None)

    def _set_text(self, attribute: str, text: str) -> None:
        if getattr(self.placemark, attribute).strip() not in ("", text.strip()):
            self._values.report.add_name(catalogue.OTHER_KML_VALUES, attribute)
        setattr(self.placemark, attribute, without_indentation(text))

    def _set_time(self, attribute: str, text: str) -> None:
        setattr(self.placemark, attribute, self._values.times.read(text.strip()))

    def _start_schema(self, attributes: dict[str, str]) -> None:
        self._schema = self.document.schemas[attributes.get("id", attributes.get("name", ""))] = {}

    def _start_schema_data(self, attributes: dict[str, str]) -> None:
        schema = attributes.get("schemaUrl", "").rpartition("#")[2]
        self._schema = self.document.schemas.get(schema, {})
        self._schema_id = schema

    def _start_field(self, attributes: dict[str, str]) -> None:
        self._field = attributes.get("name", "")
        if self._path[-1] == "SimpleData":
            self.placemark.schema = self._schema_id

    def _add_field(self, name: str, text: str) -> None:
        data = self.placemark.data
        if name in data and data[name].strip() not in ("", text.strip()):
            self._values.report.add_name(catalogue.OTHER_KML_VALUES, name)
        data[name] = text

    def _add_element_as_field(self, name: str, text: str) -> None:
        if text.strip():
            self._add_field(name, text.strip())

    def _start_array(self, attributes: dict[str, str]) -> None:
        name = attributes.get("name", "")
        shown = self._schema.get(name, "")
        title = better_title(name, shown)
        heading = heading_of(title)
        attribute, unit = heading.attribute if heading.is_exact else "", heading.unit
        if attribute in QUANTITIES and not unit:
            unit = self._unit_beside(attribute, shown)
        is_metric = folders.is_gpsbabels(self._folder)
        self.track.start_array(title, attribute, unit, "Track" in self._path, is_metric)

    def _unit_beside(self, attribute: str, display_name: str) -> Unit | None:
        unit = unit_named(display_name, attribute)
        if not unit and (field := self._values.unit_field(self.placemark.data, attribute)):
            name, unit = field
            self._unit_fields.add(name)
        return unit

    def _start_geometry(self, _: dict[str, str]) -> None:
        self._modes.open()
        if self._path[-1] == "Polygon":
            self.placemark.polygons.append([Track()])

    def _end_geometry(self, text: str) -> None:
        self._values.report.add_name(
            catalogue.OTHER_KML_VALUES, "text in a geometry", bool(text.strip())
        )
        self._modes.close()

    def _end_coordinates(self, parent: str, text: str) -> None:
        self.points.add_coordinates(text)
        part = self.points.take(parent)
        self._modes.add(part)
        polygons = self.placemark.polygons
        is_in_polygon = bool(polygons) and "Polygon" in self._path
        if is_in_polygon and "innerBoundaryIs" in self._path:
            polygons[-1].append(part)
        elif is_in_polygon and not len(polygons[-1][0]):
            polygons[-1][0] = part
        elif parent == "LinearRing":
            polygons.append([part])
        elif len(part):
            self.placemark.parts.append(Part(parent, part))

    def _end_track(self, text: str) -> None:
        part = self.points.take("Track")
        # An array of elevations is true whatever the altitudes count from.
        if "elevations" not in self.track.arrays:
            self._modes.add(part)
        self._end_geometry(text)
        self.track.finish_track(part)
        self.placemark.parts.append(Part("Track", part))
