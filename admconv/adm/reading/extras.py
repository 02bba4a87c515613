"""Reports what an ADM source held beyond the model, when the output cannot carry it."""

from admconv.adm.reading.survey import shared_values
from admconv.adm.table.fields import CHART_NAME_ID, FIELDS, KIND_BY_NAME, NAME_ID, OPAQUE, Table
from admconv.base.errors import quote
from admconv.base.report import Report
from admconv.model import UserData, Waypoint, lines, places
from admconv.model.native import NativeFile, NativeRecord


def report_dropped_extras(
    data: UserData, report: Report, kept_by: NativeFile | None = None
) -> None:
    """`kept_by` is the ADM source whose own extras the output does carry."""
    for name in data._native.unknown_subfiles if data._native and not kept_by else ():
        report.warn("unknown-subfile-dropped", "ADM subfiles of unknown kind dropped", detail=name)

    def is_dropped(record: NativeRecord) -> bool:
        return not (kept_by and kept_by.fits(record))

    points = [point for point in places(data) if point._native and is_dropped(point._native)]
    points += [point._native.alarm for point in points if point._native and point._native.alarm]
    records = [item._native for item in (*points, *lines(data)) if item._native]
    records = list(filter(is_dropped, records))
    sources = {id(record.source): record for record in records}
    for record in sources.values():
        kinds = KIND_BY_NAME[record.subfile.upper()].records
        for kind, descriptors in zip(kinds, record.source.tables, strict=True):
            for slot in Table(kind, descriptors).slots:
                if slot.field is None:
                    detail = f"field {slot.id} of each {kind.noun}"
                    message = "ADM fields of unknown meaning dropped"
                    report.warn("unknown-field-dropped", message, detail=detail)

    marked = sum(
        any(
            key in FIELDS and FIELDS[key].type is OPAQUE and raw != FIELDS[key].filler(len(raw))
            for key, raw in record.kept.items()
        )
        for record in records
    )
    message = "the plotter's internal bookkeeping, such as a link to its chart, dropped"
    report.info("bookkeeping-dropped", message, count=marked)
    for point in points:
        _report_second_values(point, report)


def _report_second_values(point: Waypoint, report: Report) -> None:
    if point._native is None:
        return
    name, chart_name = (point._native.texts.get(id) for id in (NAME_ID, CHART_NAME_ID))
    if name and chart_name and name != chart_name:
        detail = f"{quote(chart_name)} of {quote(name)}"
        report.warn("second-name-dropped", "second names of places dropped", detail=detail)
    alarm = point._native.alarm
    if alarm and shared_values(alarm) != shared_values(point):
        message = "alarms whose own symbol, notes, time or readings gave way to their waypoint's"
        report.warn("alarm-merged", message, detail=quote(point.name))
