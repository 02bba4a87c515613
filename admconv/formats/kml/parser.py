"""Parses KML into a `Document`. Each element is read, passed over as presentation, or reported."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from html import escape
from operator import attrgetter
from typing import BinaryIO

from admconv.base import catalogue, limits
from admconv.base.errors import ReadError
from admconv.base.memo import Memo
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.kml import geometries
from admconv.formats.kml.document import Document, Folder, Placemark, Style, field_title
from admconv.lists import FeatureReader, heading_of, named_cells
from admconv.model.field_names import is_our_record
from admconv.text.quantities import EXACT, METRIC, QUANTITIES, Unit, unit_named
from admconv.text.times import TimeReader
from admconv.text.xml_reading import Handler, parse_xml, without_indentation

# How things are drawn, listed and flown to.
_VIEWS = {"visibility", "open", "balloonVisibility", "Region", "LookAt", "Camera", "View"}
_DRAWING = {"geomColor", "labelColor", "extrude", "tessellate", "drawOrder", "altitudeOffset"}
_PRESENTATION = {*_VIEWS, *_DRAWING, "Carousel", "interpolate", "angles"}
# What a folder or a document says of itself. The model has no folders.
_ABOUT_A_FOLDER = {"Snippet", "snippet", "styleUrl", "TimeSpan", "atom:author", "atom:link"}
_STYLES = {"Style", "StyleMap", "CascadingStyle"}
# These hold HTML, which some programs do not escape.
_HTML = {"description", "Snippet", "snippet"}
_UNUSABLE = {
    "GroundOverlay": "image overlays",
    "ScreenOverlay": "image overlays",
    "PhotoOverlay": "image overlays",
    "Model": "3D models",
    "Tour": "tours",
}
# A branch is an element that is read or passed over whole, so that nothing within it is reported.
_BRANCHES = {"NetworkLink", "NetworkLinkControl"}.union(
    _PRESENTATION, _ABOUT_A_FOLDER, _STYLES, _HTML, _UNUSABLE
)

# The attributes that are read, or that are only the markup's own bookkeeping.
_ANYWHERE = {"id", "targetId", "schemaLocation", "noNamespaceSchemaLocation", "space", "lang"}
_ATTRIBUTES = {
    "kml": {"hint", "version"},
    "Schema": {"name", "parent"},
    "SimpleField": {"name", "type"},
    "SimpleArrayField": {"name", "type"},
    "SchemaData": {"schemaUrl"},
    "Data": {"name"},
    "SimpleData": {"name"},
    "SimpleArrayData": {"name"},
    "Snippet": {"maxLines"},
    "snippet": {"maxLines"},
}

# Takes the tag and the text of an element within a branch, and the tags around it.
_BranchEnd = Callable[[str, str, list[str]], None]


def parse(stream: BinaryIO, options: Options, report: Report) -> Document:
    parser = parse_xml(stream, _Parser, options, report)
    report.extend(parser.report.notices)
    return parser.document


def _local_name(name: str) -> str:
    return name.rpartition(" ")[2]


def _tag_of(root_namespace: str, name: str) -> str:
    """Return the bare name for an element of KML or Google. Any other gets a colon: `atom:link`."""
    namespace, _, local = name.rpartition(" ")
    if namespace in ("", root_namespace) or "kml" in namespace.lower():
        return local
    return f"atom:{local}" if namespace.lower().endswith("/atom") else f":{local}"


@dataclass(slots=True)
class _Field:
    """The names of a data field. The display name may stand before or after its value."""

    name: str
    display_name: str = ""


class _Parser(Handler):
    """Fills a document from expat's starts and ends of elements."""

    def __init__(self, options: Options, report: Report, times: TimeReader) -> None:
        super().__init__(options, report, times)
        self.document = Document()
        # The tags of the open elements.
        self._path = [""]
        self._folder = Folder(None)
        # Until the first placemark, one that nothing reads.
        self._placemark = Placemark(self._folder)
        self._geometries = geometries.GeometryParser(self._path, options, report, times)
        # The schema that is being declared or used, as the display names of its fields.
        self._schema: dict[str, str] = {}
        self._schema_id = ""
        self._field = _Field("")
        # The placemark's data fields, by name and text: one that repeats both counts once.
        self._fields: dict[tuple[str, str], _Field] = {}
        # The names of those that gave an array its unit, and so are used up.
        self._unit_fields: set[str] = set()
        self._starts: dict[str, Callable[[dict[str, str]], None]] = {
            "Document": self._start_folder,
            "Folder": self._start_folder,
            "Placemark": self._start_placemark,
            "Schema": self._start_schema,
            "SchemaData": self._start_schema_data,
            "SimpleField": self._start_field,
            "SimpleArrayField": self._start_field,
            "Data": self._start_field,
            "SimpleData": self._start_simple_data,
            "SimpleArrayData": self._start_array,
            **dict.fromkeys(geometries.TAGS, self._geometries.start),
        }
        # What takes an element's text, by its parent and its tag.
        self._ends = self._ends_outside = Memo(partial(self._end_for, False))
        self._ends_in_placemark = Memo(partial(self._end_for, True))
        # The length of the path at the open branch, or 0.
        self._branch_depth = 0
        self._branch_end: _BranchEnd | None = None
        self.listen(self._start_root, self.end)

    def feed(self, text: str) -> None:
        self._geometries.feed(text, super().feed)
        # One `coordinates` element can hold millions of points, so it is read as it comes.
        is_read = self._ends is self._ends_in_placemark and not self._branch_depth
        if self._path[-1] == "coordinates" and is_read:
            self.text[:] = [self._geometries.points.add_unfinished("".join(self.text))]

    def _start_root(self, name: str, attributes: dict[str, str]) -> None:
        namespace, _, tag = name.rpartition(" ")
        if tag not in ("kml", "Document", "Folder", "Placemark"):
            raise ReadError(f"this is XML that starts with <{tag}>, not KML")
        self._tags = Memo(partial(_tag_of, namespace))
        self.listen(self.start, self.end)
        self.start(name, attributes)

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag, path, text = self._tags[name], self._path, self.text
        if text:
            if not text[-1].isspace():
                self._drop(path[-1], text[-1])
            text.clear()
        path.append(tag)
        if len(path) > limits.MAX_NESTING + 1:
            raise limits.too_deep()
        if tag in _BRANCHES and self._start_branch(tag, attributes):
            return
        if attributes and not _ATTRIBUTES.get(tag, _ANYWHERE).issuperset(attributes):
            self._drop_unknown_attributes(tag, attributes)
        if tag in self._starts:
            self._starts[tag](attributes)

    def end(self, name: str) -> None:
        path = self._path
        tag = path.pop()
        text = "".join(self.text)
        self.text.clear()
        if len(text) > limits.MAX_TEXT_LENGTH and tag != "coordinates":
            raise limits.too_long()
        self._ends[path[-1], tag](text)

    def _end_for(self, is_in_placemark: bool, tags: tuple[str, str]) -> geometries.End:
        """Return what takes the text of an element with this parent and tag, or reports it."""
        parent, tag = tags
        match tags:
            case _, "Folder" | "Document":
                return self._end_folder
            case "Folder" | "Document", "name":
                return lambda text: setattr(self._folder, "name", text.strip())
            case "Folder" | "Document", "description":
                return self._drop_folder_description
            case "TimeStamp", "when" if not is_in_placemark:
                return lambda text: setattr(self._folder, "time", text.strip())
            case "SimpleField" | "SimpleArrayField", "displayName":
                return lambda text: self._schema.update({self._field.name: text})
            case _, "Placemark":
                return self._end_placemark
            case _ if not is_in_placemark:
                return partial(self._drop, tag)
            case "Placemark", "name" | "description" | "Snippet" | "snippet":
                return partial(self._set_text, tag.lower())
            case "Placemark", "styleUrl":
                return lambda text: setattr(self._placemark.style, "url", text.strip())
            case ("TimeStamp", "when") | ("TimeSpan", "begin"):
                return partial(self._set_time, "time")
            case "TimeSpan", "end":
                return partial(self._set_time, "end_time")
            case ("Data", "value") | (_, "SimpleData"):
                return self._add_field
            case "Data", "displayName":
                return lambda text: setattr(self._field, "display_name", text)
            case "ExtendedData", "Data" | "SchemaData":
                return partial(self._drop, tag)
            case ("ExtendedData", _) | ("Placemark", "address" | "phoneNumber"):
                return partial(self._add_element_as_field, tag.rpartition(":")[2])
        return self._geometries.end_for(parent, tag) or partial(self._drop, tag)

    def _drop(self, name: str, text: str) -> None:
        if text and not text.isspace():
            self.report.add_name(catalogue.OTHER_KML_VALUES, name.lstrip(":"))

    def _drop_unknown_attributes(self, tag: str, attributes: dict[str, str]) -> None:
        known = _ANYWHERE.union(_ATTRIBUTES.get(tag, ()))
        for name, value in attributes.items():
            if _local_name(name) not in known:
                self._drop(f"{tag}@{_local_name(name)}", value)

    # Folders and placemarks

    def _start_folder(self, _: dict[str, str]) -> None:
        self._folder = Folder(self._folder, is_document=self._path[-1] == "Document")

    def _drop_folder_description(self, text: str) -> None:
        if text.strip():
            self.report.add(catalogue.FOLDER_DESCRIPTIONS_DROPPED)

    def _end_folder(self, _: str) -> None:
        self._folder = self._folder.parent or self._folder

    def _start_placemark(self, _: dict[str, str]) -> None:
        # In a damaged file, the last one may still be open.
        self._store_fields()
        self._placemark = self._geometries.placemark = Placemark(self._folder)
        self.document.placemarks.append(self._placemark)
        self._ends = self._ends_in_placemark

    def _set_text(self, attribute: str, text: str) -> None:
        """Set the placemark's name, description or snippet. Report one that this replaces."""
        if getattr(self._placemark, attribute).strip() not in ("", text.strip()):
            self.report.add_name(catalogue.OTHER_KML_VALUES, attribute)
        setattr(self._placemark, attribute, without_indentation(text))

    def _set_time(self, attribute: str, text: str) -> None:
        setattr(self._placemark, attribute, self.times.read(text.strip()))

    def _end_placemark(self, _: str) -> None:
        self._geometries.end_placemark()
        self._store_fields()
        self._ends = self._ends_outside

    # Schemas, data fields and arrays

    def _start_schema(self, attributes: dict[str, str]) -> None:
        self._schema = self.document.schemas[attributes.get("id", attributes.get("name", ""))] = {}

    def _start_schema_data(self, attributes: dict[str, str]) -> None:
        self._schema_id = attributes.get("schemaUrl", "").rpartition("#")[2]
        self._schema = self.document.schemas.get(self._schema_id, {})

    def _start_field(self, attributes: dict[str, str]) -> None:
        # Every placemark has the same names, so each is kept once.
        self._field = _Field(sys.intern(attributes.get("name", "")))

    def _start_simple_data(self, attributes: dict[str, str]) -> None:
        self._start_field(attributes)
        self._field.display_name = self._schema.get(self._field.name, "")
        self._placemark.schema = self._schema_id

    def _add_field(self, text: str) -> None:
        self._fields[self._field.name, text] = self._field

    def _add_element_as_field(self, name: str, text: str) -> None:
        if text.strip():
            self._fields[name, text.strip()] = _Field(name)

    def _store_fields(self) -> None:
        """Give the placemark its data fields. Two of one name both stay, as two columns do."""
        if not self._fields:
            return
        placemark = self._placemark
        placemark.data = named_cells(self._fields)
        placemark.is_ours = is_our_record(placemark.data)
        if any(map(attrgetter("display_name"), self._fields.values())):
            shown = named_cells((field.name, field.display_name) for field in self._fields.values())
            # What its schema says is added when all schemas are known.
            schema = self.document.schemas.get(placemark.schema or "", {})
            own = {name: text for name, text in shown.items() if text not in ("", schema.get(name))}
            placemark.display_names = own
        while self._unit_fields:
            placemark.data.pop(self._unit_fields.pop(), None)
        self._fields.clear()

    def _start_array(self, attributes: dict[str, str]) -> None:
        """Find out what an array of values for each point holds, and in which unit."""
        name = attributes.get("name", "")
        shown = self._schema.get(name, "")
        title = field_title(name, shown)
        heading = heading_of(title)
        attribute = heading.attribute if heading.is_exact else ""
        unit = heading.unit
        if attribute in QUANTITIES and not unit:
            unit = unit_named(shown, attribute) or self._unit_in_fields(attribute)
        is_gpsbabels = any(folder.name == "GPS device" for folder in self._folder.outwards())
        self._geometries.start_array(title, attribute, unit, METRIC if is_gpsbabels else EXACT)

    def _unit_in_fields(self, attribute: str) -> Unit | None:
        """Return the unit that a data field such as `depth_units` gives an array."""
        first_texts: dict[str, str] = {}
        for name, text in self._fields:
            first_texts.setdefault(name, text)
        found = FeatureReader.unit_field(first_texts, attribute)
        if not found:
            return None
        name, unit = found
        self._unit_fields.add(name)
        return unit

    # Branches

    def _start_branch(self, tag: str, attributes: dict[str, str]) -> bool:
        """Send what lies within an element elsewhere. Return whether it needs nothing more."""
        parent = self._path[-2]
        is_about_folder = tag in _ABOUT_A_FOLDER and parent in ("kml", "Folder", "Document")
        if tag in _STYLES:
            self._enter(_StyleParser(self._style_to_fill(attributes)).end)
        elif tag == "NetworkLink":
            self.document.links.append("")
            self._enter(self._end_in_link)
        elif tag == "NetworkLinkControl":
            self.report.add(catalogue.NETWORK_LINKS_DROPPED)
            self._enter(None)
        elif tag in _UNUSABLE:
            # The model of a gx:Track is only its icon.
            if parent != "Track":
                self.report.add(catalogue.KML_ELEMENTS_DROPPED, what=_UNUSABLE[tag])
            self._enter(None)
        elif tag in _PRESENTATION or is_about_folder:
            self._enter(None)
        else:
            if tag in _HTML:
                self._branch_depth = len(self._path)
                self.listen(self._start_in_html, self._end_in_html)
            return False
        return True

    def _style_to_fill(self, attributes: dict[str, str]) -> Style:
        """Return the placemark's own style, or else a new shared one."""
        if self._path[-2] == "Placemark":
            return self._placemark.style
        # Google Earth for the web writes `kml:id`.
        ids = (value for name, value in attributes.items() if _local_name(name) == "id")
        style = self.document.styles[next(ids, "")] = Style()
        return style

    def _end_in_link(self, tag: str, text: str, path: list[str]) -> None:
        if tag == "href" and path[-1] in ("Link", "Url", "NetworkLink"):
            self.document.links[-1] = text

    def _enter(self, end: _BranchEnd | None) -> None:
        """Until the open element ends, hand each end to this function, or with None ignore it."""
        self._branch_depth, self._branch_end = len(self._path), end
        self.listen(self._start_in_branch, self._end_in_branch)

    def _leave(self) -> None:
        self._branch_depth = 0
        self.listen(self.start, self.end)

    def _descend(self, name: str) -> None:
        self._path.append(_local_name(name))
        if len(self._path) > limits.MAX_NESTING + 1:
            raise limits.too_deep()

    def _start_in_branch(self, name: str, attributes: dict[str, str]) -> None:
        self.text.clear()
        self._descend(name)

    def _end_in_branch(self, name: str) -> None:
        tag, text = self._path.pop(), self.take_text()
        if self._branch_end:
            self._branch_end(tag, text.strip(), self._path)
        if len(self._path) < self._branch_depth:
            self._leave()

    def _start_in_html(self, name: str, attributes: dict[str, str]) -> None:
        """Put a tag of unescaped HTML back into the text of its description."""
        self._descend(name)
        link = f' href="{escape(attributes["href"])}"' if "href" in attributes else ""
        self.text.append(f"<{self._path[-1]}{link}>")

    def _end_in_html(self, name: str) -> None:
        if len(self._path) > self._branch_depth:
            self.text.append(f"</{self._path.pop()}>")
        else:
            self._leave()
            self.end(name)


class _StyleParser:
    """Fills a style from the elements within a Style, or within the normal Pair of a StyleMap."""

    def __init__(self, style: Style) -> None:
        self._style = style
        self._pair = Style()
        self._key = "normal"

    def end(self, tag: str, text: str, path: list[str]) -> None:
        style = self._pair if "Pair" in path else self._style
        if tag == "color" and path[-1] == "LineStyle":
            style.line_color = text
        elif tag == "href" and "IconStyle" in path:
            style.icon = text
        elif tag == "styleUrl":
            style.url = text
        elif tag == "key":
            self._key = text
        elif tag == "Pair":
            if self._key == "normal":
                self._style.line_color = self._pair.line_color
                self._style.icon = self._pair.icon
                self._style.url = self._pair.url or self._style.url
            self._pair, self._key = Style(), "normal"
