"""Reads a file for `inspect`."""

from admconv import adm
from admconv.base import catalogue
from admconv.base.report import Report
from admconv.formats import registry
from admconv.formats.adm import read_image
from admconv.formats.builtin import ADM
from admconv.jobs.describe import Json, describe
from admconv.jobs.inputs.loading import input_of
from admconv.jobs.job import Settings
from admconv.jobs.pipeline import opened, read_stream
from admconv.model import UserData
from admconv.operations.select import select
from admconv.operations.sense import report_oddities


def inspect(
    path: str, settings: Settings, points: bool, raw: bool, report: Report
) -> tuple[UserData, Json]:
    """The selected data, and its description."""
    options, survey = settings.options, None
    wanted = registry.by_name(settings.source_format, Report()) if settings.source_format else None
    with opened(*input_of(path), wanted, report) as (stream, format):
        if raw and format is ADM:
            survey = adm.survey(read_image(stream), options.encoding, options.salvage)
            data = adm.accept(survey, options.salvage, report)
            report_oddities(data, report)
        else:
            data = read_stream(stream, format, options, report)
            if raw:
                report.add(catalogue.NO_RAW)
    data = select(data, settings.selection, report)
    if survey is None and data._native:
        for name in data._native.unknown_subfiles:
            report.add(catalogue.UNKNOWN_SUBFILES, detail=name)

    description = describe(path, format.name, data, report.notices, points)
    if raw:
        description["raw"] = survey and adm.describe_raw(survey, points)
    return data, description
