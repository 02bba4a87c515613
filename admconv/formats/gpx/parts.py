"""The parts of a GPX file that are open while it is read. Each takes the values inside it."""

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.formats.gpx.context import Context
from admconv.formats.gpx.elements import ATTRIBUTES, local_name, read_reading
from admconv.formats.gpx.unread import is_presentation, valued_attributes
from admconv.model import Line, Waypoint, or_none, to_datetime
from admconv.text.positions import Position

LABELS = ("name", "notes", "description")
_READINGS = ("depth", "temperature", "elevation", "proximity")
# GPX 1.0 has these in its root, and 1.1 in its `metadata`.
_ABOUT_THE_FILE = {
    *("gpx:name", "gpx:desc", "gpx:keywords", "gpx:author", "gpx:email"),
    *("gpx:url", "gpx:urlname", "gpx:time", "gpx:link", "gpx:text", "gpx:type"),
    *("gpx:copyright", "gpx:year", "gpx:license"),
}


def is_true(text: str) -> bool:
    return text.strip().lower() in ("true", "1")


class Part:
    """By itself, one that has a place for nothing."""

    # That of its element.
    depth = 0

    def __init__(self, context: Context) -> None:
        self.context = context

    def take(self, tag: str, text: str, is_child: bool) -> None:
        """The text of an element inside it. `is_child` tells its own name from its link's."""
        self.context.unread.add(tag)

    def take_attributes(self, tag: str, attributes: dict[str, str]) -> None:
        self.context.unread.add_attributes(tag, attributes)

    def finish(self) -> None:
        """Its element has ended."""


class MetadataPart(Part):
    """What a file says of itself is no loss of a user's data, and gets a note."""

    def take(self, tag: str, text: str, is_child: bool) -> None:
        # Every file has a time of writing.
        if tag != "gpx:time" and text.strip():
            is_usual = tag in _ABOUT_THE_FILE
            self._note(quote(text) if is_usual else f"{local_name(tag)} {quote(text)}")

    def take_attributes(self, tag: str, attributes: dict[str, str]) -> None:
        if not is_presentation(tag):
            for name, value in valued_attributes(attributes, ("version", "creator")).items():
                self._note(f"{local_name(tag)}@{name} {quote(value)}")

    def _note(self, detail: str) -> None:
        self.context.report.add(catalogue.FILE_METADATA_DROPPED, detail=detail)


class FilePart(Part):
    def take(self, tag: str, text: str, is_child: bool) -> None:
        if tag in _ABOUT_THE_FILE:
            MetadataPart(self.context).take(tag, text, is_child)
        else:
            super().take(tag, text, is_child)

    def take_attributes(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _ABOUT_THE_FILE:
            MetadataPart(self.context).take_attributes(tag, attributes)
        else:
            super().take_attributes(tag, attributes)


class ItemPart(Part):
    """What points and lines have in common."""

    def __init__(self, context: Context, item: Waypoint | Line) -> None:
        self.context = context
        self.item = item
        self.cells: dict[str, str] = {}

    def take(self, tag: str, text: str, is_child: bool) -> None:
        if tag.startswith("ogr:") and local_name(tag) not in self.cells:
            self.cells[local_name(tag)] = text
        elif text.strip():
            self.context.unread.add(tag)

    def set(self, attribute: str, value: object, tag: str) -> None:
        """Of two values for one thing the later stands, and the other is a loss."""
        if value is not None:
            earlier = getattr(self.item, attribute)
            if earlier not in (None, "", value):
                self.context.unread.add(tag)
            setattr(self.item, attribute, value)

    def finish(self) -> None:
        if not self.context.is_ours:
            self.item.notes = self.item.notes or self.item.description
        if self.cells:
            self.context.records.append((self.item, self.cells))


class PointPart(ItemPart):
    """A waypoint or a point of a route."""

    item: Waypoint

    def __init__(self, context: Context, position: Position | None, points: list[Waypoint]) -> None:
        """One with no position is read to its end, and does not join `points`."""
        latitude, longitude = position or (0, 0)
        super().__init__(context, Waypoint(latitude, longitude))
        self.is_kept = position is not None
        if self.is_kept:
            points.append(self.item)

    def take(self, tag: str, text: str, is_child: bool) -> None:
        attribute = ATTRIBUTES.get(tag, "")
        if attribute in LABELS and is_child:
            self.set(attribute, text, tag)
        elif attribute in _READINGS:
            self.set(attribute, or_none(read_reading(tag, text, self.context.report)), tag)
        elif attribute in ("symbol", "display"):
            self.set(attribute, text.strip(), tag)
        elif attribute == "time":
            self.set(attribute, to_datetime(self.context.times.read(text)), tag)
        elif attribute == "alarm_only":
            self.item.alarm_only = is_true(text)
        elif attribute == "street" and self.item.street:
            # An address may have two lines, and BaseCamp gives each under two namespaces.
            if text not in self.item.street:
                self.item.street += f", {text}"
        elif attribute in ("street", "city"):
            self.set(attribute, text, tag)
        else:
            super().take(tag, text, is_child)

    def finish(self) -> None:
        if self.is_kept:
            super().finish()
