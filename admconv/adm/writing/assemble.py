"""Writes the model as an ADM file."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from math import inf

from admconv.adm.image.lay_out import build_image
from admconv.adm.reading.extras import (
    report_dropped_extras,
    report_dropped_fields,
    report_second_name,
)
from admconv.adm.table.fields import BDY, PRX, RTE, TRK, WPT, SubfileKind
from admconv.adm.writing.encode import Encoder
from admconv.adm.writing.places import is_at_home
from admconv.adm.writing.prepare import Preparer
from admconv.adm.writing.verify import verify
from admconv.base import catalogue
from admconv.base.clock import time_of_writing
from admconv.base.report import Report
from admconv.model import Line, Track, UserData, Waypoint, without_native
from admconv.model.long_tracks import MAX_TRACK_POINTS, report_split, split_track
from admconv.model.native import NativeFile

_STREET, _CITY, _TRACK_COUNT = 41, 42, 301
_SHARED_WITH_ALARM = ("latitude", "longitude", "name", "proximity", "street", "city")


def encode_adm(data: UserData, layout: str | None, report: Report) -> bytes:
    """The bytes of an ADM file, which have been read back and compared with `data`."""
    source = data._native
    report_dropped_extras(data, report, kept_by=source)
    data = without_native(data, keep=source.fits if source else lambda record: False)
    encoder = Encoder(source)
    prepare = Preparer(encoder.encoding, report)

    waypoints, alarms = _separate(data.waypoints, prepare, source)
    routes = [prepare.route(route) for route in data.routes]
    route_points = [point for route in routes for point in route.points]
    _report_moves({WPT: waypoints, PRX: alarms, RTE: route_points}, source, report)
    boundaries = [prepare.boundary(boundary) for boundary in data.boundaries]
    tracks = [prepare.track(track) for track in data.tracks]
    limit = _track_limit(source)
    for track in tracks:
        report_split(track, limit, report)

    # The parts are gone through three times: to measure, to encode and to verify.
    total, done = 3 * sum(map(len, tracks)) or 1, 0

    def parts() -> Iterable[Track]:
        nonlocal done
        for track in tracks:
            for part in split_track(track, limit):
                yield part
                done += len(part)
                report.progress(done / total)

    plan: dict[str, tuple[Iterable[Waypoint | Line], Callable[[], bytearray]]] = {
        WPT.name: (waypoints, lambda: encoder.places(WPT, waypoints)),
        RTE.name: (routes, lambda: encoder.routes(routes, waypoints)),
        TRK.name: (tracks, lambda: encoder.tracks(parts)),
        PRX.name: (alarms, lambda: encoder.places(PRX, alarms)),
        BDY.name: (boundaries, lambda: encoder.boundaries(boundaries)),
    }
    if source and source.layout:
        even_if_empty = set(source.subfiles)
    elif boundaries and not (data.waypoints or routes or tracks):
        even_if_empty = set()  # The one file that a plotter is reported to have accepted.
    else:
        even_if_empty = {WPT.name, RTE.name, TRK.name}
    plan = {name: step for name, step in plan.items() if step[0] or name in even_if_empty}

    unknown = source.unknown_subfiles if source else {}
    layout = layout or (source and source.layout) or ("plotter" if boundaries else "homeport")
    image = build_image(
        {**{name: encode() for name, (_, encode) in plan.items()}, **unknown},
        layout,
        time_of_writing(),
    )
    expected = {name: parts() if name == TRK.name else items for name, (items, _) in plan.items()}
    verify(image, expected, unknown, encoder.encoding)
    return image


def _separate(
    points: list[Waypoint], prepare: Preparer, source: NativeFile | None
) -> tuple[list[Waypoint], list[Waypoint]]:
    """The records of WPT and those of PRX."""
    table = source.subfiles[WPT.name].tables[0] if source and WPT.name in source.subfiles else ()
    ids = {id for id, _ in table}
    holds_addresses = {_STREET, _CITY} <= ids
    waypoints, alarms = [], []
    for point in points:
        own = point._native.alarm if point._native else None
        if point.alarm_only:
            alarms.append(prepare.place(point))
            continue
        if own and (point.proximity is not None or own.proximity is None):
            shared = {name: getattr(point, name) for name in _SHARED_WITH_ALARM}
            alarms.append(prepare.place(replace(own, **shared)))
        elif point.proximity is None and not holds_addresses and (point.street or point.city):
            prepare.report.add(catalogue.ADDRESSES_NOT_IN_ADM)
        if own and not holds_addresses:
            point = replace(point, street="", city="")
        point = prepare.place(point)
        if point.proximity is not None and not own:
            alarms.append(point)
        if point.proximity is not None or point.street or point.city:
            street = point.street if _STREET in ids else ""
            city = point.city if _CITY in ids else ""
            point = replace(point, proximity=None, street=street, city=city)
        waypoints.append(point)

    def position_in_source(alarm: Waypoint) -> float:
        return alarm._native.offset if alarm._native and is_at_home(alarm, PRX, source) else inf

    return waypoints, sorted(alarms, key=position_in_source)


def _report_moves(
    lists: dict[SubfileKind, list[Waypoint]], source: NativeFile | None, report: Report
) -> None:
    """A point that went to another kind of list leaves behind what only its own could hold."""
    moved, stayed = {}, set()
    for kind, points in lists.items():
        for point in points:
            if is_at_home(point, kind, source):
                stayed.add(id(point._native))
            elif point._native:
                moved[id(point._native)] = point._native
    gone = [native for key, native in moved.items() if key not in stayed]
    report_dropped_fields(gone, report)
    for native in gone:
        report_second_name(native, report)


def _track_limit(source: NativeFile | None) -> int:
    tracks = source and source.subfiles.get(TRK.name)
    width = dict(tracks.tables[0]).get(_TRACK_COUNT, 2) if tracks else 2
    return MAX_TRACK_POINTS if width <= 2 else (1 << 8 * min(width, 4)) - 1
