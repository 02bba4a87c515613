"""Walks a KML document. Each element is read, passed over as presentation, or reported."""

from collections.abc import Callable
from functools import partial
from html import escape

from admconv.base import catalogue, limits
from admconv.base.errors import ReadError
from admconv.base.memo import Memo
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.kml.reading import elements, plain_runs
from admconv.formats.kml.reading.contents import Contents, End
from admconv.formats.kml.reading.elements import local_name
from admconv.formats.kml.reading.placemarks import Style
from admconv.formats.kml.reading.styles import StyleReader
from admconv.lists import FeatureReader
from admconv.text.times import TimeReader
from admconv.text.xml_reading import Handler

# Takes the tag and the text of an element within a branch, and the elements around it.
BranchEnd = Callable[[str, str, list[str]], None]

_BRANCHES = {
    "NetworkLink",
    "NetworkLinkControl",
    *elements.PRESENTATION,
    *elements.ABOUT_A_FOLDER,
    *elements.STYLES,
    *elements.HTML,
    *elements.UNUSABLE,
}


class KmlHandler(Handler):
    def __init__(self, options: Options, report: Report, times: TimeReader) -> None:
        super().__init__(options, report, times)
        self.values = FeatureReader(options, report, "arrays")
        self.values.times = times
        self._path = [""]
        self.contents = Contents(self.values, self._path)
        self._starts = self.contents.starts()
        self._tags: dict[str, str] = {}
        # What takes an element's text, by its parent and its tag.
        self._ends_outside = Memo(partial(self._end_for, False))
        self._ends_in_placemark = Memo(partial(self._end_for, True))
        self._ends = self._ends_outside
        self._branch_depth = 0
        self._branch_end: BranchEnd | None = None
        self.listen(self._start_root, self.end)

    def _start_root(self, name: str, attributes: dict[str, str]) -> None:
        namespace, _, tag = name.rpartition(" ")
        if tag not in ("kml", "Document", "Folder", "Placemark"):
            raise ReadError(f"this is XML that starts with <{tag}>, not KML")
        self._tags = Memo(lambda name: elements.tag_of(name, namespace))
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
        if attributes:
            for unknown in elements.unknown_attributes(tag, attributes):
                self.report.add_name(catalogue.OTHER_KML_VALUES, f"{tag.lstrip(':')}@{unknown}")
        if tag in self._starts:
            self._starts[tag](attributes)
            if tag == "Placemark":
                self._ends = self._ends_in_placemark

    def end(self, name: str) -> None:
        path = self._path
        tag = path.pop()
        text = "".join(self.text)
        self.text.clear()
        if len(text) > limits.MAX_TEXT_LENGTH and tag != "coordinates":
            raise limits.too_long()
        self._ends[path[-1], tag](text)
        if tag == "Placemark":
            self._ends = self._ends_outside

    def _end_for(self, in_placemark: bool, key: tuple[str, str]) -> End:
        parent, tag = key
        return self.contents.end_for(parent, tag, in_placemark) or partial(self._drop, tag)

    def _drop(self, tag: str, text: str) -> None:
        if text and not text.isspace():
            self.report.add_name(catalogue.OTHER_KML_VALUES, tag.lstrip(":"))

    def feed(self, text: str) -> None:
        plain_runs.feed(text, super().feed, self.contents.track)
        # One `coordinates` element can hold millions of points, so it is read as it comes.
        is_read = self._ends is self._ends_in_placemark and not self._branch_depth
        if self._path[-1] == "coordinates" and is_read:
            self.text[:] = [self.contents.points.add_start_of_coordinates("".join(self.text))]

    def _start_branch(self, tag: str, attributes: dict[str, str]) -> bool:
        """Whether the element and all within it are dealt with apart from the usual rules."""
        parent = self._path[-2]
        if tag in elements.STYLES:
            self._enter(StyleReader(self._style_for(attributes)).end)
        elif tag == "NetworkLink":
            self.contents.document.links.append("")
            self._enter(self._end_in_link)
        elif tag == "NetworkLinkControl":
            self.report.add(catalogue.NETWORK_LINKS_DROPPED)
            self._enter(None)
        elif tag in elements.UNUSABLE:
            # The model of a gx:Track is only its icon.
            if parent != "Track":
                self.report.add(catalogue.KML_ELEMENTS_DROPPED, what=elements.UNUSABLE[tag])
            self._enter(None)
        elif tag in elements.PRESENTATION or (
            tag in elements.ABOUT_A_FOLDER and parent in elements.FOLDERS
        ):
            self._enter(None)
        elif tag in elements.HTML:
            self._branch_depth = len(self._path)
            self.listen(self._start_in_html, self._end_in_html)
            return False
        return bool(self._branch_depth)

    def _style_for(self, attributes: dict[str, str]) -> Style:
        if self._path[-2] == "Placemark":
            return self.contents.placemark.style
        # Google Earth for the web writes `kml:id`.
        ids = [value for name, value in attributes.items() if local_name(name) == "id"]
        style = self.contents.document.styles["".join(ids[:1])] = Style()
        return style

    def _end_in_link(self, tag: str, text: str, path: list[str]) -> None:
        if tag == "href" and path[-1] in ("Link", "Url", "NetworkLink"):
            self.contents.document.links[-1] = text

    def _enter(self, end: BranchEnd | None) -> None:
        self._branch_depth, self._branch_end = len(self._path), end
        self.listen(self._start_in_branch, self._end_in_branch)

    def _leave(self) -> None:
        self._branch_depth = 0
        self.listen(self.start, self.end)

    def _descend(self, name: str) -> None:
        self._path.append(local_name(name))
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
        """HTML that is not escaped stays part of its description."""
        self._descend(name)
        link = f' href="{escape(attributes["href"])}"' if "href" in attributes else ""
        self.text.append(f"<{self._path[-1]}{link}>")

    def _end_in_html(self, name: str) -> None:
        if len(self._path) > self._branch_depth:
            self.text.append(f"</{self._path.pop()}>")
        else:
            self._leave()
            self.end(name)
