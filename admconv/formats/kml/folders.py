"""What folders say of the placemarks in them, and how GPSBabel spreads one line over a folder."""

import re
from collections import Counter, defaultdict

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.kml.document import Folder, Placemark
from admconv.model import count_values
from admconv.model.data import share_column
from admconv.model.field_names import TRACK_VALUES
from admconv.model.symbols import symbol_for_type
from admconv.text.html import plain_text
from admconv.text.quantities import METRIC, QuantityReader

_KINDS = {"routes": "route", "tracks": "track"}
# What programs call a line or a folder that nobody has named: `Untitled Path`, `My Places`.
_NO_LINE_NAME = re.compile(
    r"(?i)(?:untitled )?(?:route|path|track|line|polygon|rute|rutt|ruta|rota|rotta|pfad|trace)"
)
_NO_FOLDER_NAME = re.compile(
    r"(?i)|routes?|tracks?|paths?|lines?|(?:my|temporary) places|untitled.*|.*\.km[lz]"
)
_GPSBABEL_READING = re.compile(r"(?m)^(Depth|Temperature): (.+)$")


def kind_of_lines(folder: Folder) -> str | None:
    """Return `route` or `track` within a folder that is called Routes or Tracks."""
    names = (each.name.lower() for each in folder.outwards())
    return next((_KINDS[name] for name in names if name in _KINDS), None)


def time_of_points(folder: Folder) -> str:
    """Return the TimeStamp of the nearest folder that has one."""
    while not folder.time and folder.parent:
        folder = folder.parent
    return folder.time


def symbol_of_points(folder: Folder) -> str:
    """Return the symbol that a folder's name gives: `Dangerous wrecks` gives `Shipwreck`."""
    # A document's name is a title, which may name a port or a reef that none of its points is.
    if folder.is_document:
        return ""
    return symbol_for_type(folder.name) or symbol_for_type(re.sub(r"(?i)s\b", "", folder.name))


def name_lines_after_folders(placemarks: list[Placemark]) -> None:
    """Give a folder's only line the folder's name, if it is just called `Route` or the like."""
    lines = [mark for mark in placemarks if mark.polygons or set(mark.tags) - {"Point"}]
    counts = Counter(line.folder for line in lines)
    for line in lines:
        is_nameless = _NO_LINE_NAME.fullmatch(line.name.strip()) and "kind" not in line.data
        is_alone = counts[line.folder] == 1
        if is_nameless and is_alone and not _NO_FOLDER_NAME.fullmatch(line.folder.name):
            line.name = line.folder.name


def report_names(placemarks: list[Placemark], report: Report) -> None:
    """Report the folders' names that say something, unless a placemark in the folder has it too."""
    kept = {mark.folder for mark in placemarks if mark.name.strip() == mark.folder.name}
    innermost = dict.fromkeys(mark.folder for mark in placemarks)
    for folder in dict.fromkeys(each for inner in innermost for each in inner.outwards()):
        is_usual = _NO_FOLDER_NAME.fullmatch(folder.name) or folder.name in ("Waypoints", "Points")
        if not (is_usual or folder.is_document or folder in kept):
            report.add(catalogue.FOLDER_NAMES_DROPPED, detail=quote(folder.name))


# GPSBabel


def merge_gpsbabel_lines(
    placemarks: list[Placemark], options: Options, report: Report
) -> tuple[list[Placemark], dict[Placemark, list[Placemark]]]:
    """Return the placemarks without GPSBabel's repeats, and the points merged into each path.

    It draws a route or a track as a folder of that name, with a line called `Path` and a folder
    `Points` that repeats each of the line's points.
    """
    points_beside: dict[Folder | None, list[Placemark]] = defaultdict(list)
    for placemark in placemarks:
        if placemark.folder.name == "Points" and placemark.tags == ["Point"]:
            points_beside[placemark.folder.parent].append(placemark)

    paths: dict[Placemark, list[Placemark]] = {}
    for path in placemarks:
        parent = path.folder.parent
        if path.name != "Path" or not path.parts or "kind" in path.data or parent is None:
            continue
        points = points_beside[path.folder]
        count = sum(len(part.points) for part in path.parts)
        if points and len(points) == count and _positions(points) == _positions([path]):
            _copy_readings(points, path, options, report)
            paths[path] = points
        elif parent.name in ("Tracks", "Routes"):
            paths[path] = []
    for path in paths:
        path.name = path.folder.name

    merged = {point for points in paths.values() for point in points}
    report.add(catalogue.REPEATED_POINTS_MERGED, count=len(merged))
    merged |= _merge_repeated_tracks(placemarks, paths, report)
    return [placemark for placemark in placemarks if placemark not in merged], paths


def _positions(placemarks: list[Placemark]) -> tuple[bytes, bytes]:
    """Return all the latitudes and all the longitudes, in a form that can be compared."""
    parts = [points for placemark in placemarks for _, points in placemark.parts]
    return b"".join(p.latitudes for p in parts), b"".join(p.longitudes for p in parts)


def _copy_readings(
    points: list[Placemark], path: Placemark, options: Options, report: Report
) -> None:
    """Give each point of a path its placemark's time, and the readings in that one's balloon."""
    corners = ((part, index) for _, part in path.parts for index in range(len(part)))
    for (part, index), point in zip(corners, points, strict=True):
        part.times[index] = point.time
        for label, text in _GPSBABEL_READING.findall(plain_text(point.description)):
            attribute = label.lower()
            value = QuantityReader(attribute, options, report, METRIC).read(text)
            getattr(part, f"{attribute}s")[index] = value


def _merge_repeated_tracks(
    placemarks: list[Placemark], paths: dict[Placemark, list[Placemark]], report: Report
) -> set[Placemark]:
    """Return the placemarks that repeat a track's path, as a gx:Track or in a second folder."""
    if not paths:
        return set()
    first: dict[object, Placemark] = {}
    repeats = set()
    for placemark in (*paths, *(mark for mark in placemarks if mark.tags == ["Track"])):
        group = placemark.folder.parent if placemark in paths else placemark.folder
        if group is None or group.name != "Tracks":
            continue
        kept = first.setdefault((group, placemark.name, _positions([placemark])), placemark)
        if kept is placemark or kept not in paths:
            continue
        repeats.add(placemark)
        if placemark not in paths:
            # The path has the segments, and the gx:Track has the times and the exact readings.
            for column in (f"{attribute}s" for attribute in TRACK_VALUES):
                values = getattr(placemark.parts[0].points, column)
                if count_values(values):
                    share_column(column, values, [points for _, points in kept.parts])
    report.add(catalogue.REPEATED_TRACKS_MERGED, count=len(repeats))
    return repeats
