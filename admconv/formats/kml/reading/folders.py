"""What a folder says of the lines in it: their kind, or the name of its only one."""

import re
from collections import Counter

from admconv.formats.kml.reading.placemarks import Folder, Placemark

_KINDS = {"routes": "route", "tracks": "track"}
_NO_LINE_NAME = re.compile(
    r"(?i)(?:untitled )?(?:route|path|track|line|polygon|rute|rutt|ruta|rota|rotta|pfad|trace)"
)
_NO_FOLDER_NAME = re.compile(
    r"(?i)|routes?|tracks?|paths?|lines?|(?:my|temporary) places|untitled.*|.*\.km[lz]"
)


def kind_of_lines(folder: Folder | None) -> str | None:
    while folder:
        if kind := _KINDS.get(folder.name.lower()):
            return kind
        folder = folder.parent
    return None


def name_lines_after_folders(placemarks: list[Placemark]) -> None:
    """Planners put a route's name on a folder, and call the line in it `Route`."""
    lines = [mark for mark in placemarks if mark.polygons or set(mark.tags) - {"Point"}]
    counts = Counter(line.folder for line in lines)
    for line in lines:
        is_nameless = _NO_LINE_NAME.fullmatch(line.name.strip()) and "kind" not in line.data
        is_alone = counts[line.folder] == 1
        if is_nameless and is_alone and not _NO_FOLDER_NAME.fullmatch(line.folder.name):
            line.name = line.folder.name
