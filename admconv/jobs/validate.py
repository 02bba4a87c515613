"""Everything that is wrong or odd in a file, and what would change on its way to a plotter."""

import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import IO, Any, BinaryIO, NamedTuple

from admconv.adm import Findings, Survey, encode_adm, report_dropped_extras, survey
from admconv.base import catalogue
from admconv.base.errors import AdmconvError, quote
from admconv.base.options import Options
from admconv.base.report import Finding, Notice, Report
from admconv.formats import Format
from admconv.formats.adm import read_image
from admconv.formats.builtin import ADM
from admconv.formats.losses import report_losses
from admconv.formats.unused_options import report_unused_options
from admconv.jobs.inputs.folders import find_inputs, user_data
from admconv.jobs.inputs.loading import input_of
from admconv.jobs.pipeline import opened, read_unchecked, warn_of_no_data
from admconv.model import UserData, is_empty, places, symbols, to_seconds
from admconv.operations.fit import fit_to_plotter
from admconv.operations.merge import merge
from admconv.operations.plotter import PlotterLimits
from admconv.operations.sense import finding_at, oddities, was_list

_DAY = 86_400


class Verdict(NamedTuple):
    format: str | None
    data: UserData | None
    findings: list[Finding]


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
        for oddity in chain(oddities(data, was_list(report)), _in_future(data), _unknown(data)):
            findings.append(_in_file(oddity, found))
        for notice in _plotter_changes(replace(data, warnings=report.notices)):
            message = f"on the way to a plotter: {notice}"
            findings.append(Finding("info", f"plotter-{notice.code}", message))
    return Verdict(format.name if format else None, data, findings.all())


def validate_path(
    path: str, format: Format | None, options: Options, report: Report
) -> Iterator[tuple[str, Verdict]]:
    """The verdict on a file, or on each that a card or folder stands for."""
    files, problems = find_inputs([path], user_data, report)
    for problem in problems:
        cause = problem.error.removeprefix(f"{problem.source}: ")
        yield problem.source, Verdict(None, None, [Finding("error", "io", cause)])
    for file in files:
        yield file, validate(*input_of(file), format, options)


def _read(
    stream: BinaryIO, format: Format, options: Options, report: Report
) -> tuple[UserData, Survey | None]:
    if format is not ADM:
        data = read_unchecked(stream, format, options, report)
        if format.check:
            stream.seek(0)
            format.check(stream, report)
        return data, None
    report_unused_options(ADM.name, ADM.read_options, options, report)
    found = survey(read_image(stream), options.encoding)
    if is_empty(found.data) and not found.findings.listed:
        warn_of_no_data(report)
    return found.data, found


def _in_file(oddity: Finding, found: Survey | None) -> Finding:
    """Return a finding about ADM data with its offset in the file, and the name in its message."""
    if found is None or oddity.offset is None:
        return oddity
    subfile = next(s.subfile for s in found.structures if s.subfile.name == oddity.subfile)
    message = f"{oddity.where}: {oddity.message}"
    return replace(
        oddity, message=message, file_offset=subfile.file_offset(oddity.offset), where=""
    )


def _in_future(data: UserData) -> Iterator[Finding]:
    """No part of the check of sense, as a passage plan may be timed ahead."""
    latest, message = time.time() + _DAY, "its time lies in the future"
    for point in places(data):
        if to_seconds(point.time) > latest:
            yield finding_at(catalogue.FUTURE_TIMES, message, point)
    for track in data.tracks:
        for at, seconds in enumerate(track.times):
            if seconds > latest:
                yield finding_at(catalogue.FUTURE_TIMES, message, track, at)


def _unknown(data: UserData) -> Iterator[Finding]:
    for point in places(data):
        if point.symbol.startswith("Symbol "):
            yield finding_at(catalogue.SYMBOL_IN_NO_TABLE, f"{point.symbol} is in no table", point)
        if point.display and symbols.display_number(point.display) not in symbols.DISPLAY_MODES:
            message = f"display mode {quote(point.display)} is in no table"
            yield finding_at(catalogue.DISPLAY_IN_NO_TABLE, message, point)
    for track in data.tracks:
        if track.color.startswith("Color"):
            yield finding_at(catalogue.COLOR_IN_NO_TABLE, f"{track.color} is in no table", track)


def _plotter_changes(data: UserData) -> list[Notice]:
    """What `build` would report, found by doing its work."""
    report = Report()
    try:
        report_dropped_extras(data, report)
        fitted = fit_to_plotter(merge([data], report), PlotterLimits(), report)
        report_losses(fitted, ADM.name, ADM.keeps, report)
        encode_adm(fitted, None, report)
    except AdmconvError as error:
        report.add(catalogue.REFUSED, cause=error.cause)
    return report.notices
