"""All that reaches past gpxpy's public interface, to write one point or line at a time.

By itself, gpxpy writes only whole documents, and so needs every point in memory as an object.
"""

from collections.abc import Iterable
from typing import Any

from gpxpy import gpx, gpxfield


class _ExtensionsText(gpxfield.GPXExtensionsField):
    """Takes extensions as XML text: as trees of elements they cost more than all the rest."""

    def to_xml(
        self,
        value: Any,
        version: str,
        nsmap: Any = None,
        prettyprint: bool = True,
        indent: str = "",
    ) -> str:
        if not value:
            return ""
        children = value.replace("\n", f"\n{indent}  ")
        return f"\n{indent}<extensions>{children}\n{indent}</extensions>"


def _only(fields: Iterable[Any], *names: str) -> list[Any]:
    """Return those of gpxpy's fields that we fill, as it would go through all for each point."""
    names += ("name", "comment", "description")
    kept = [field for field in fields if getattr(field, "name", "") in names]
    return [*kept, _ExtensionsText("extensions")]


class PointNode(gpx.GPXWaypoint):
    """Any point, with its extensions as text."""

    gpx_11_fields = _only(
        gpx.GPXWaypoint.gpx_11_fields, "latitude", "longitude", "elevation", "time", "symbol"
    )


class LineNode(gpx.GPXTrack):
    """A track or a route without its points, with its extensions as text."""

    gpx_11_fields = _only(gpx.GPXTrack.gpx_11_fields, "type")


def node_xml(node: PointNode | LineNode, tag: str, level: int) -> str:
    """Return one point or line as an element of GPX 1.1, on new lines indented to `level`."""
    xml = gpxfield.gpx_fields_to_xml(node, tag, "1.1", indent="  " * level)
    # A parser would turn a raw carriage return into a line feed.
    return xml.replace("\r", "&#13;")
