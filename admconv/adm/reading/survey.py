"""Reads an ADM file into the model."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from admconv.adm.image import subfile_frame
from admconv.adm.image.directory import Container
from admconv.adm.image.find_subfiles import locate_subfiles
from admconv.adm.image.subfile import Findings, Subfile
from admconv.adm.reading.decode import Decoder
from admconv.adm.reading.find_tables import Structure, read_structure
from admconv.adm.table.fields import BDY, KIND_BY_NAME, PRX, RTE, TRK, WPT
from admconv.base import catalogue
from admconv.base.errors import ReadError
from admconv.base.report import Report, counted
from admconv.model import UserData, Waypoint, grid, is_empty
from admconv.model.native import NativeFile

PlaceKey = tuple[str, int, int]


@dataclass
class Survey:
    """All that can be read from a file, and all that is wrong with it."""

    container: Container
    findings: Findings
    structures: list[Structure] = field(default_factory=list)
    data: UserData = field(default_factory=UserData)
    # How many objects each structure gave.
    yields: list[int] = field(default_factory=list)


def place_key(point: Waypoint) -> PlaceKey:
    return point.name, *grid.spot(point)


def namesakes(waypoints: list[Waypoint], others: list[Waypoint]) -> list[Waypoint]:
    """The only waypoints that could be the same place as one of `others`."""
    names = {point.name for point in others}
    return [waypoint for waypoint in waypoints if waypoint.name in names]


def survey(
    image: bytes,
    encoding: str | None = None,
    old_copies: bool = False,
    progress: Callable[[float], None] = lambda fraction: None,
) -> Survey:
    findings = Findings()
    container = locate_subfiles(image, findings)
    result = Survey(container, findings)
    data = result.data
    native = data._native = NativeFile(
        container.header.layout if container.header else None, encoding
    )
    alarms: list[Waypoint] = []
    lists: dict[str, list[Any]] = {
        WPT.name: data.waypoints,
        PRX.name: alarms,
        RTE.name: data.routes,
        TRK.name: data.tracks,
        BDY.name: data.boundaries,
    }
    for subfile in container.subfiles + (container.old_subfiles if old_copies else []):
        kind = KIND_BY_NAME.get(subfile.name.upper())
        if kind is None:
            _keep_unknown(subfile, native, findings)
            continue
        structure = read_structure(subfile, kind, findings)
        if structure is None or structure.spans is None:
            findings.add("subfile-lost", "nothing in this subfile can be read", subfile, 0)
            continue
        decoder = Decoder(structure, encoding, findings)
        native.subfiles.setdefault(kind.name, decoder.source)
        items = lists[kind.name]
        before = len(items)
        for item in decoder:
            items.append(item)
            if kind is TRK or len(items) % 1000 == 0:
                progress((item._native.offset if item._native else 0) / len(image))
        result.structures.append(structure)
        result.yields.append(len(items) - before)
    _link(data, alarms)
    return result


def _keep_unknown(subfile: Subfile, native: NativeFile, findings: Findings) -> None:
    if subfile_frame.peek(subfile.data):
        subfile_frame.read_frame(subfile, findings)
    if len(subfile.data) < subfile.size or subfile.holes:
        findings.add("subfile-lost", "this subfile of unknown kind is incomplete", subfile, 0)
        return
    message = (
        f"a subfile of unknown kind, {counted(subfile.size, 'byte')}; only ADM output keeps it"
    )
    findings.add("unknown-subfile", message, subfile, 0)
    native.unknown_subfiles.setdefault(subfile.name, subfile.data)


def _link(data: UserData, alarms: list[Waypoint]) -> None:
    """Tie alarms and route points to the waypoints that have their name and position."""
    points = [point for route in data.routes for point in route.points]
    known = {place_key(waypoint) for waypoint in namesakes(data.waypoints, points)}
    for point in points:
        if point._native:
            point._native.was_waypoint = place_key(point) in known

    # Among twins, an alarm goes first to the one that has all its other values too.
    twins: dict[object, list[Waypoint]] = defaultdict(list)
    for waypoint in reversed(namesakes(data.waypoints, alarms)):
        key = place_key(waypoint)
        twins[key].append(waypoint)
        twins[key, shared_values(waypoint)].append(waypoint)
    taken: set[int] = set()
    for alarm in alarms:
        key = place_key(alarm)
        owner = None
        for candidates in (twins[key, shared_values(alarm)], twins[key]):
            while candidates and owner is None:
                if id(candidate := candidates.pop()) not in taken:
                    owner = candidate
        if owner is None:
            data.waypoints.append(replace(alarm, alarm_only=True))
            continue
        taken.add(id(owner))
        owner.proximity = alarm.proximity
        owner.street = owner.street or alarm.street
        owner.city = owner.city or alarm.city
        if owner._native:
            owner._native.alarm = alarm


def shared_values(point: Waypoint) -> tuple[object, ...]:
    """What both a waypoint and its alarm record hold, besides name and position."""
    return point.notes, point.symbol, point.display, point.time, point.depth, point.temperature


def accept(result: Survey, salvage: bool, report: Report) -> UserData:
    """The data of a sound file, or with `salvage` of a damaged one. All else is an error."""
    errors = [finding for finding in result.findings.listed if finding.severity == "error"]
    if errors and not (salvage and not is_empty(result.data)):
        hint = "The file is damaged. Try --salvage to take what is intact."
        if salvage:
            hint = "Nothing could be salvaged."
        raise ReadError(errors[0].message, place=errors[0].place, hint=hint, code=errors[0].code)

    counted_kinds = set()
    for finding in result.findings.listed:
        if finding.severity == "info":
            continue
        kind = finding.severity, finding.code, finding.subfile
        text = f"{finding.place}: {finding.message}"
        total = result.findings.counts[kind]
        if total == 1:
            report.add(catalogue.adm_fault(finding.code), count=None, fault=text)
        else:
            # Only some of them are listed, so the first carries the count of all.
            count = None if kind in counted_kinds else total
            counted_kinds.add(kind)
            headline = f"{finding.subfile or 'container'}: {finding.code}"
            report.add(catalogue.adm_fault(finding.code), count=count, detail=text, fault=headline)
    if errors:
        for structure, count in zip(result.structures, result.yields, strict=True):
            _report_recovery(structure, count, report)
    return result.data


def _report_recovery(structure: Structure, count: int, report: Report) -> None:
    what = counted(count, structure.kind.records[0].noun)
    if count < structure.declared_count:
        what += f" of the {structure.declared_count:,} listed"
    kind = catalogue.RECOVERED if structure.frame.verified else catalogue.RECOVERED_UNVERIFIED
    report.add(kind, subfile=structure.subfile.name, what=what)
