"""Everything that is wrong or odd in a file, and what would change on its way to a plotter."""

import time
from collections.abc import Iterator
from typing import IO, Any, BinaryIO, NamedTuple

from admconv.adm import Findings, Survey, encode_adm, report_dropped_extras, survey
from admconv.base.errors import AdmconvError, quote
from admconv.base.findings import Finding
from admconv.base.options import Options
from admconv.base.report import Notice, Report
from admconv.formats import Format
from admconv.formats.adm import read_image
from admconv.formats.builtin import ADM
from admconv.formats.losses import report_losses
from admconv.jobs.pipeline import opened, read_stream, warn_of_no_data
from admconv.model import UserData, Waypoint, is_empty, or_nan, places, symbols, to_seconds
from admconv.model.native import NativeRecord
from admconv.operations.fit import PlotterLimits, fit_to_plotter
from admconv.operations.merge import merge

# What the sea and its sounders allow, with a margin. A drying height is a negative depth.
_RANGES = {
    "depth": (-20.0, 11_000.0, "m"),
    "temperature": (-10.0, 60.0, "°C"),
    "proximity": (0.0, 1e7, "m"),
}
_DAY = 86_400


class Verdict(NamedTuple):
    format: str | None
    data: UserData | None
    findings: list[Finding]


class _Oddity(NamedTuple):
    code: str
    message: str
    where: str
    native: NativeRecord | None
    point: int | None = None


def validate(source: str | IO[Any], name: str, format: Format | None, options: Options) -> Verdict:
    report, findings = Report(), Findings()
    data = found = None
    try:
        with opened(source, name, format, report) as (stream, format):
            data, found = _read(stream, format, options, report)
    except AdmconvError as error:
        findings.append(
            Finding("error", error.code or "unreadable", error.cause, where=error.place)
        )
    if found:
        findings = found.findings
    for notice in report.notices:
        findings.append(Finding(notice.severity, notice.code, str(notice)))
    if data:
        for oddity in _oddities(data):
            _record(oddity, found, findings)
        for notice in _plotter_changes(data):
            message = f"on the way to a plotter: {notice}"
            findings.append(Finding("info", f"plotter-{notice.code}", message))
    return Verdict(format.name if format else None, data, findings.all())


def _read(
    stream: BinaryIO, format: Format, options: Options, report: Report
) -> tuple[UserData, Survey | None]:
    if format is not ADM:
        data = read_stream(stream, format, options, report)
        if format.check:
            stream.seek(0)
            format.check(stream, report)
        return data, None
    found = survey(read_image(stream), options.encoding)
    if is_empty(found.data) and not found.findings.listed:
        warn_of_no_data(report)
    return found.data, found


def _record(oddity: _Oddity, found: Survey | None, findings: Findings) -> None:
    severity: Any = "info" if oddity.code.startswith("unknown") else "warning"
    native = oddity.native
    if found is None or native is None:
        findings.append(Finding(severity, oddity.code, oddity.message, where=oddity.where))
        return
    subfile = next(s.subfile for s in found.structures if s.subfile.name == native.subfile)
    offset = native.offset if oddity.point is None else native.point_offsets[oddity.point]
    findings.add(severity, oddity.code, f"{oddity.where}: {oddity.message}", subfile, offset)


def _oddities(data: UserData) -> Iterator[_Oddity]:
    latest = time.time() + _DAY
    for point in places(data):
        for code, message in _odd_in_place(point, latest):
            yield _Oddity(code, message, f"point {quote(point.name)}", point._native)
    for track in data.tracks:
        where = f"track {quote(track.name)}"
        if track.color.startswith("Color"):
            yield _Oddity("unknown-color", f"{track.color} is in no table", where, track._native)
        rows = zip(
            track.latitudes,
            track.longitudes,
            track.times,
            track.depths,
            track.temperatures,
            strict=True,
        )
        for index, (latitude, longitude, seconds, depth, temperature) in enumerate(rows):
            readings = {"depth": depth, "temperature": temperature}
            for code, message in _odd_values(latitude, longitude, seconds > latest, readings):
                yield _Oddity(code, message, f"{where}, point {index + 1}", track._native, index)


def _odd_in_place(point: Waypoint, latest: float) -> Iterator[tuple[str, str]]:
    readings = {name: or_nan(getattr(point, name)) for name in _RANGES}
    yield from _odd_values(
        point.latitude, point.longitude, to_seconds(point.time) > latest, readings
    )
    if point.symbol.startswith("Symbol "):
        yield "unknown-symbol", f"{point.symbol} is in no table"
    if point.display and symbols.display_number(point.display) not in symbols.DISPLAY_MODES:
        yield "unknown-display", f"display mode {quote(point.display)} is in no table"


def _odd_values(
    latitude: float, longitude: float, is_future: bool, readings: dict[str, float]
) -> Iterator[tuple[str, str]]:
    if latitude == longitude == 0:
        yield "odd-position", "it lies at 0, 0, which usually means that there was no fix"
    if is_future:
        yield "odd-time", "its time lies in the future"
    for name, value in readings.items():
        low, high, unit = _RANGES[name]
        if value < low or value > high:
            yield f"odd-{name}", f"{name} {value:g} {unit} is outside {low:,.0f} to {high:,.0f}"


def _plotter_changes(data: UserData) -> list[Notice]:
    """What `build` would report, found by doing its work."""
    report = Report()
    try:
        report_dropped_extras(data, report)
        fitted = fit_to_plotter(merge([data]), PlotterLimits(), report)
        report_losses(fitted, ADM.name, ADM.keeps, report)
        encode_adm(fitted, None, report)
    except AdmconvError as error:
        report.warn("refused", error.cause, count=None)
    return report.notices
