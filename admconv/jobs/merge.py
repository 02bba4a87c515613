"""Merges sources into one file of any format."""

from collections.abc import Sequence
from dataclasses import replace

from admconv import adm
from admconv.base.errors import AdmconvError
from admconv.formats import Format
from admconv.jobs.inputs.sources import Source, pass_on_notices, read_sources
from admconv.jobs.job import Job, Outcome
from admconv.jobs.outputs.saving import file_ids, save
from admconv.model import UserData
from admconv.operations.fit import join_single_points
from admconv.operations.merge import merge as merge_data
from admconv.operations.merge import simplify_each
from admconv.operations.plotter import PlotterLimits
from admconv.operations.select import Selection
from admconv.operations.shape import Shaping, shape


def merge(
    job: Job, arguments: Sequence[str], target: str, format: Format, within: float | None
) -> Outcome:
    sources = read_sources(job, arguments)
    return save_merged(job, merge_and_shape(job, sources, within), target, format, sources)


def merge_and_shape(
    job: Job, sources: Sequence[Source], within: float | None, limits: PlotterLimits | None = None
) -> UserData:
    """`limits` are given for data that is on its way to a plotter."""
    selection, shaping, options = job.settings.selection, job.settings.shaping, job.settings.options
    for source in sources:
        # The result is a new file, so what else an ADM source held is lost.
        adm.report_dropped_extras(source.data, source.report)
    if len(sources) > 1 and (shaping.simplify is not None or shaping.turn_into):
        # A line is known by its course, so it gets its new one before it meets an earlier result.
        _reshape_each(job, sources, for_plotter=limits is not None)
        selection, shaping = Selection(), Shaping(symbol=shaping.symbol)
    pass_on_notices(sources, job.report, name_files=len(sources) > 1)
    files = [source.name for source in sources]
    data = merge_data([source.data for source in sources], job.report, within, limits, files)
    if limits:
        data = join_single_points(data, job.report)
    return shape(data, selection, shaping, options, job.report)


def _reshape_each(job: Job, sources: Sequence[Source], for_plotter: bool) -> None:
    """All but `--symbol`, which is for the places that no source gives one."""
    settings = job.settings
    shaping = replace(settings.shaping, symbol=None, simplify=None)
    shaped = []
    for source in sources:
        data = join_single_points(source.data, source.report) if for_plotter else source.data
        shaped.append(shape(data, settings.selection, shaping, settings.options, source.report))
    if settings.shaping.simplify is not None:
        shaped = list(simplify_each(shaped, settings.shaping.simplify, job.report))
    for source, data in zip(sources, shaped, strict=True):
        source.data = replace(data, warnings=source.data.warnings)


def save_merged(
    job: Job, data: UserData, target: str, format: Format, sources: Sequence[Source]
) -> Outcome:
    outcome = Outcome("")
    try:
        outcome.written = save(job, data, target, format, file_ids(s.path for s in sources))
    except AdmconvError as error:
        if error.code != "strict":
            raise
        outcome.error = str(error)
    outcome.notices = job.report.notices
    return outcome
