"""What a GPX file says and the model has no place for: mere presentation, or a loss to report."""

from collections.abc import Collection

from admconv.base import catalogue
from admconv.base.report import Report
from admconv.formats.gpx.elements import local_name, tag_of

# Stands for text that lies between elements.
LOOSE_TEXT = "gpx:loose text"

# These say how a program shows or files a thing, and nothing about the thing.
_PRESENTATION = {
    *("gpx:bounds", "gpx:number", "garmin:isautonamed", "garmin:subclass"),
    *("opencpn:viz", "opencpn:viz_name", "opencpn:sharedwpviz", "opencpn:shared"),
    *("opencpn:auto_name", "opencpn:style", "opencpn:scale_min_max", "opencpn:time_display"),
    *("opencpn:active", "opencpn:boundary_show_point_icons", "opencpn:natural_scale"),
    *("opencpn:font_info", "opencpn:text_position", "opencpn:text_colour"),
    *("opencpn:text_maximum_width", "opencpn:text_maximum_width_type"),
    *("opencpn:background_colour", "opencpn:background_transparency"),
    "opencpn:display_text_when",
}
_RANGE_RINGS = ("opencpn:waypoint_range_rings", "opencpn:odpoint_range_rings")
_NAMED_LOSSES = {
    "hr": "heart rates",
    "cad": "cadences",
    "atemp": "air temperatures",
    "speed": "speeds",
    "course": "courses",
}
_IDS = ("guid", "uuid")


def valued_attributes(attributes: dict[str, str], taken: Collection[str] = ()) -> dict[str, str]:
    """By local name, without those that are empty or belong to XML's own machinery."""
    valued = {}
    for name, value in attributes.items():
        if value.strip() and name not in taken:
            tag = tag_of(name)
            if not tag.startswith("xml:") and local_name(tag) != "schemalocation":
                valued[local_name(tag)] = value
    return valued


def is_presentation(tag: str) -> bool:
    return tag in _PRESENTATION


class Unread:
    def __init__(self, report: Report) -> None:
        self._report = report

    def add(self, tag: str, count: int = 1) -> None:
        name = local_name(tag)
        if name in _NAMED_LOSSES:
            self._report.add(catalogue.SENSOR_VALUES_DROPPED, count=count, what=_NAMED_LOSSES[name])
        elif name in _IDS:
            self._report.add(catalogue.PROGRAM_IDS_DROPPED, count=count, name=name)
        elif tag not in _PRESENTATION:
            self._report.add_name(catalogue.OTHER_GPX_VALUES, name, count)

    def add_attributes(
        self, tag: str, attributes: dict[str, str], taken: Collection[str] = ()
    ) -> None:
        """Each is listed as `link@href`, except those whose names are in `taken`."""
        if tag in _RANGE_RINGS:
            # OpenCPN gives every point the element, mostly with no rings.
            if attributes.get("number", "").strip() != "0":
                self.add(tag)
        elif tag not in _PRESENTATION:
            for name in valued_attributes(attributes, taken):
                self._report.add_name(catalogue.OTHER_GPX_VALUES, f"{local_name(tag)}@{name}")
