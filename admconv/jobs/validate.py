"""Lists all that is wrong or odd in a file, and what would change on its way to a plotter."""

import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import IO, Any, BinaryIO, NamedTuple

from admconv.adm import Findings, Survey, encode_adm, report_dropped_extras
from admconv.adm import survey as survey_adm
from admconv.base import catalogue
from admconv.base.errors import AdmconvError, quote
from admconv.base.options import Options
from admconv.base.report import Finding, Notice, Report
from admconv.formats import Format
from admconv.formats.adm import read_image
from admconv.formats.builtin import ADM
from admconv.formats.losses import report_losses
from admconv.formats.unused_options import report_unused_options
from admconv.jobs.card import find_inputs, user_data_files
from admconv.jobs.pipeline import (
    input_name,
    input_source,
    opened,
    read_unchecked,
    with_times_shifted,
)
from admconv.model import UserData, is_empty, places, symbols, to_seconds
from admconv.operations.fit import fit_to_plotter
from admconv.operations.merge import merge
from admconv.operations.plotter import PlotterLimits
from admconv.operations.sense import finding_at, oddities, was_read_as_list

# A time may be this far ahead of our clock just for a wrong time zone.
_FUTURE_MARGIN_SECONDS = 24 * 60 * 60


class Verdict(NamedTuple):
    """What was found in one file. The format's name and the data are None if they are unknown."""

    format: str | None
    data: UserData | None
    findings: list[Finding]


def validate_path(
    path: str, format: Format | None, options: Options, report: Report
) -> Iterator[tuple[str, Verdict]]:
    """Yield the path and verdict of a file, or of each file that a card or folder stands for."""
    files, errors = find_inputs([path], user_data_files, report)
    for error in errors:
        yield error.file, Verdict(None, None, [_error_as_finding(error)])
    for file in files:
        yield file, validate(input_source(file), input_name(file), format, options)


def validate(source: str | IO[Any], name: str, format: Format | None, options: Options) -> Verdict:
    """Return the verdict on a path or an open file. Bad input is a finding, and raises nothing."""
    report, findings = Report(), Findings()
    data = survey = None
    try:
        # The verdict names the detected format even if reading then fails.
        with opened(source, name, format, report) as (stream, format):
            data, survey = _read(stream, format, options, report)
    except AdmconvError as error:
        findings.append(_error_as_finding(error))
    if survey is not None:
        findings = survey.findings
    for notice in report.notices:
        findings.append(Finding(notice.severity, notice.code, str(notice)))
    if data is not None:
        about_values = chain(
            oddities(data, was_read_as_list(report)), _future_times(data), _unknown_numbers(data)
        )
        for finding in about_values:
            findings.append(_with_file_offset(finding, survey))
        for notice in _plotter_changes(replace(data, warnings=report.notices)):
            message = f"on the way to a plotter: {notice}"
            findings.append(Finding("info", f"plotter-{notice.code}", message))
    return Verdict(format.name if format else None, data, findings.all())


def _error_as_finding(error: AdmconvError) -> Finding:
    return Finding("error", error.code or "unreadable", error.cause, where=error.place)


def _read(
    stream: BinaryIO, format: Format, options: Options, report: Report
) -> tuple[UserData, Survey | None]:
    """Return a file's data and, for ADM, the survey that lists all its damage.

    Any other format is read as usual, and then put through its own `check`, if it has one.
    """
    if format is not ADM:
        data = read_unchecked(stream, format, options, report)
        if format.check:
            stream.seek(0)
            format.check(stream, report)
        return data, None
    report_unused_options(ADM.name, ADM.read_options, options, report)
    survey = survey_adm(read_image(stream), options.encoding)
    if is_empty(survey.data) and not survey.findings.listed:
        report.add(catalogue.EMPTY_FILE)
    return with_times_shifted(survey.data, options, report), survey


def _with_file_offset(finding: Finding, survey: Survey | None) -> Finding:
    """Return a finding about ADM data with its offset in the file, and the name in its message."""
    if survey is None or finding.offset is None:
        return finding
    subfiles = (structure.subfile for structure in survey.structures)
    subfile = next(subfile for subfile in subfiles if subfile.name == finding.subfile)
    message = f"{finding.where}: {finding.message}"
    file_offset = subfile.file_offset(finding.offset)
    return replace(finding, message=message, file_offset=file_offset, where="")


def _future_times(data: UserData) -> Iterator[Finding]:
    """Yield a finding for each point whose time lies in the future.

    The other commands do not warn of these, as a passage plan may be timed ahead.
    """
    latest = time.time() + _FUTURE_MARGIN_SECONDS
    message = "its time lies in the future"
    for point in places(data):
        if to_seconds(point.time) > latest:
            yield finding_at(catalogue.FUTURE_TIMES, message, point)
    for track in data.tracks:
        for index, seconds in enumerate(track.times):
            if seconds > latest:
                yield finding_at(catalogue.FUTURE_TIMES, message, track, index)


def _unknown_numbers(data: UserData) -> Iterator[Finding]:
    """Yield a finding for each symbol, display mode and colour that is in none of our tables.

    The model names such a value by its number, as `Symbol 300` or `Color 20`.
    """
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
    """Return what `build` would report, by doing its work and throwing the result away."""
    report = Report()
    try:
        report_dropped_extras(data, report)
        fitted = fit_to_plotter(merge([data], report), PlotterLimits(), report)
        report_losses(fitted, ADM.name, ADM.keeps, report)
        encode_adm(fitted, None, report)
    except AdmconvError as error:
        report.add(catalogue.REFUSED, cause=error.cause)
    return report.notices
