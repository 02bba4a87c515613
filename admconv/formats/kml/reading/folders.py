"""What a folder says of the things in it: their kind, symbol or time, or its only line's name."""

import re
from collections import Counter
from collections.abc import Iterator

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.base.report import Report
from admconv.formats.kml.reading.placemarks import Folder, Placemark
from admconv.model.symbols import symbol_for_type

_KINDS = {"routes": "route", "tracks": "track"}
_NO_LINE_NAME = re.compile(
    r"(?i)(?:untitled )?(?:route|path|track|line|polygon|rute|rutt|ruta|rota|rotta|pfad|trace)"
)
_NO_FOLDER_NAME = re.compile(
    r"(?i)|routes?|tracks?|paths?|lines?|(?:my|temporary) places|untitled.*|.*\.km[lz]"
)


def _outwards(folder: Folder | None) -> Iterator[Folder]:
    while folder:
        yield folder
        folder = folder.parent


def kind_of_lines(folder: Folder) -> str | None:
    names = (each.name.lower() for each in _outwards(folder))
    return next((_KINDS[name] for name in names if name in _KINDS), None)


def is_gpsbabels(folder: Folder) -> bool:
    return any(each.name == "GPS device" for each in _outwards(folder))


def inherited_time(folder: Folder) -> str:
    return next((each.time for each in _outwards(folder) if each.time), "")


def symbol_of_points(folder: Folder) -> str:
    """A document's name is a title, which may name a port or a reef that none of them is."""
    if folder.is_document:
        return ""
    return symbol_for_type(folder.name) or symbol_for_type(re.sub(r"(?i)s\b", "", folder.name))


def report_names(placemarks: list[Placemark], report: Report) -> None:
    """Those that say something, and that no placemark in the folder has too."""
    kept = {mark.folder for mark in placemarks if mark.name.strip() == mark.folder.name}
    innermost = dict.fromkeys(mark.folder for mark in placemarks)
    for folder in dict.fromkeys(each for inner in innermost for each in _outwards(inner)):
        is_idle = _NO_FOLDER_NAME.fullmatch(folder.name) or folder.name in ("Waypoints", "Points")
        if not (is_idle or folder.is_document or folder in kept):
            report.add(catalogue.FOLDER_NAMES_DROPPED, detail=quote(folder.name))


def name_lines_after_folders(placemarks: list[Placemark]) -> None:
    """Planners put a route's name on a folder, and call the line in it `Route`."""
    lines = [mark for mark in placemarks if mark.polygons or set(mark.tags) - {"Point"}]
    counts = Counter(line.folder for line in lines)
    for line in lines:
        is_nameless = _NO_LINE_NAME.fullmatch(line.name.strip()) and "kind" not in line.data
        is_alone = counts[line.folder] == 1
        if is_nameless and is_alone and not _NO_FOLDER_NAME.fullmatch(line.folder.name):
            line.name = line.folder.name
