"""GPSBabel draws a route or track as a folder: a "Path", and a "Points" folder that repeats it."""

import re
from collections import defaultdict

from admconv.base import catalogue
from admconv.formats.kml.reading.placemarks import Folder, Placemark
from admconv.lists import FeatureReader
from admconv.model import TRACK_COLUMNS, Track, count_values
from admconv.text.html import plain_text
from admconv.text.quantities import METRIC, QuantityReader


def _positions(placemark: Placemark) -> tuple[bytes, bytes]:
    return (
        b"".join(part.latitudes.tobytes() for _, part in placemark.parts),
        b"".join(part.longitudes.tobytes() for _, part in placemark.parts),
    )


def fold_gpsbabel_lines(
    placemarks: list[Placemark], reader: FeatureReader
) -> tuple[list[Placemark], dict[Placemark, list[Placemark]]]:
    """The placemarks without the repeats, and the points that were folded into each path."""
    points_by_owner: dict[Folder | None, list[Placemark]] = defaultdict(list)
    for placemark in placemarks:
        if placemark.folder.name == "Points" and placemark.tags == ["Point"]:
            points_by_owner[placemark.folder.parent].append(placemark)

    folded: dict[Placemark, list[Placemark]] = {}
    for path in placemarks:
        parent = path.folder.parent
        if path.name != "Path" or not path.parts or "kind" in path.data or parent is None:
            continue
        points = points_by_owner[path.folder]
        repeats = tuple(map(b"".join, zip(*map(_positions, points), strict=True)))
        if repeats == _positions(path) and len(points) == sum(len(p) for _, p in path.parts):
            _copy_values(points, path, reader)
            folded[path] = points
        if path in folded or parent.name in ("Tracks", "Routes"):
            path.name = path.folder.name
            folded.setdefault(path, [])

    dropped = {point for points in folded.values() for point in points}
    reader.report.add(catalogue.REPEATED_POINTS_MERGED, count=len(dropped))
    dropped |= _repeated_tracks(placemarks, folded, reader)
    return [placemark for placemark in placemarks if placemark not in dropped], folded


def _copy_values(points: list[Placemark], path: Placemark, reader: FeatureReader) -> None:
    sources = iter(points)
    for _, part in path.parts:
        for index, source in zip(range(len(part)), sources, strict=False):
            part.times[index] = source.time
            facts = re.findall(r"(?m)^(Depth|Temperature): (.+)$", plain_text(source.description))
            for label, text in facts:
                value = QuantityReader(label.lower(), reader.options, reader.report, METRIC).read(
                    text
                )
                getattr(part, f"{label.lower()}s")[index] = value


def _repeated_tracks(
    placemarks: list[Placemark], paths: dict[Placemark, list[Placemark]], reader: FeatureReader
) -> set[Placemark]:
    """On request it writes a track once more, as a gx:Track or as a second folder."""
    first: dict[object, Placemark] = {}
    repeats = set()
    timed = [p for p in placemarks if paths and p.tags == ["Track"]]
    for placemark in (*paths, *timed):
        group = placemark.folder.parent if placemark in paths else placemark.folder
        if group is None or group.name != "Tracks":
            continue
        kept = first.setdefault((group, placemark.name, _positions(placemark)), placemark)
        if kept is not placemark and kept in paths:
            repeats.add(placemark)
            if placemark not in paths:
                _copy_columns(placemark.parts[0][1], kept)
    reader.report.add(catalogue.REPEATED_TRACKS_MERGED, count=len(repeats))
    return repeats


def _copy_columns(track: Track, path: Placemark) -> None:
    """The gx:Track has the exact readings, and the path has the segments."""
    for column in TRACK_COLUMNS[2:]:
        if count_values(values := getattr(track, column)):
            start = 0
            for _, part in path.parts:
                setattr(part, column, values[start : start + len(part)])
                start += len(part)
