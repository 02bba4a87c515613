"""Reads several sources and merges them into one file. `build` and `diff` use the same steps."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from admconv import adm
from admconv.base import catalogue
from admconv.base.errors import AdmconvError
from admconv.base.report import Notice, Report
from admconv.formats import Format
from admconv.jobs.archive import keep_copy_if_needed, locked, read_archive, save_archive
from admconv.jobs.card import find_inputs, oldest_first
from admconv.jobs.job import Job, Outcome, load
from admconv.jobs.output import file_ids, save
from admconv.jobs.pipeline import input_name
from admconv.model import UserData
from admconv.operations.fit import join_single_points
from admconv.operations.merge import merge as merge_data
from admconv.operations.merge import simplify_each
from admconv.operations.merge.update import updated
from admconv.operations.plotter import PlotterLimits
from admconv.operations.select import Selection
from admconv.operations.shape import Shaping, shape

# These say that there was nothing to read, to select, or for an option to apply to.
_FOUND_NOTHING_CODES = (catalogue.NOTHING_SELECTED.code, catalogue.OPTION_UNUSED.code)


@dataclass
class Source:
    """One input file that has been read."""

    path: str
    # Its `warnings` stay those of reading the file.
    data: UserData
    # All that there is to say about this file alone, from reading and from later steps.
    report: Report


def merge(
    job: Job, arguments: Sequence[str], target: str, format: Format, within: float | None
) -> Outcome:
    """Merge files, cards and folders into `target`. Waypoints `within` metres are one place."""
    sources = read_sources(job, arguments)
    data = merge_and_shape(job, sources, within)
    return save_merged(job, data, target, format, sources)


def merge_into(
    job: Job, arguments: Sequence[str], target: str, format: Format, within: float | None
) -> Outcome:
    """Add files, cards and folders to the archive at `target`, which is the earliest source."""
    sources = read_sources(job, arguments)
    with locked(target):
        old = read_archive(target, format)
        # A pattern or a folder may well take in the archive itself.
        own_id = file_ids([target])
        sources = [source for source in sources if not own_id or file_ids([source.path]) != own_id]
        data = merge_and_shape(job, sources, within, archive=Source(target, old, Report()))
        return _outcome_of(job, lambda: save_archive(job, data, old, target, format))


def read_sources(job: Job, arguments: Sequence[str]) -> list[Source]:
    """Read files, cards and folders in their order, and a folder's files from the oldest on."""
    paths, errors = find_inputs(arguments, oldest_first, job.report)
    if errors:
        raise errors[0]
    sources = []
    for path in paths:
        report = Report(job.report.progress)
        data = load(job, path, report)
        sources.append(Source(path, replace(data, warnings=report.notices), report))
    return sources


def merge_and_shape(
    job: Job,
    sources: Sequence[Source],
    within: float | None,
    limits: PlotterLimits | None = None,
    archive: Source | None = None,
) -> UserData:
    """Return the sources as one, selected and reshaped as the job asks.

    `limits` are for data that is on its way to a plotter. An `archive` comes before the sources,
    and is neither selected from nor reshaped.
    """
    selection, shaping = job.settings.selection, job.settings.shaping
    for_plotter = limits is not None
    for source in sources:
        # The result is a new file, so the unknown fields and subfiles of an ADM source are lost.
        adm.report_dropped_extras(source.data, source.report)
    if archive or (len(sources) > 1 and (shaping.simplify is not None or shaping.turn_into)):
        # A line is known by its course, so it gets its new one before it meets an earlier result.
        _shape_each(job, sources, for_plotter)
        selection, shaping = Selection(), Shaping(symbol=shaping.symbol)
    pass_on_notices(sources, job.report, name_files=len(sources) > 1)
    sources = [archive, *sources] if archive else sources
    names = [input_name(source.path) for source in sources]
    update = job.settings.update
    all_data = updated([source.data for source in sources], update, limits, job.report)
    for source, corrected in zip(sources, all_data, strict=True):
        source.data = corrected
    data = merge_data(all_data, job.report, within, limits, names, update, bool(archive))
    if for_plotter:
        data = join_single_points(data, job.report)
    return shape(data, selection, shaping, job.settings.options, job.report)


def _shape_each(job: Job, sources: Sequence[Source], for_plotter: bool) -> None:
    """Select and reshape the data of each source, in place.

    `--symbol` is left for after the merge, as it is for the places that no source gives one.
    """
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


def pass_on_notices(sources: Sequence[Source], report: Report, name_files: bool) -> None:
    """Copy the sources' notices to `report`, each after its file's name if `name_files` is set.

    That an option found nothing in one source is no news if it found something in another. Such
    a notice is dropped if it came from selecting or reshaping. If it came from reading, an unused
    option becomes a note, and an empty file stays a warning.
    """
    sources_with = Counter(_key(notice) for source in sources for notice in source.report.notices)
    for source in sources:
        prefix = f"{input_name(source.path)}: " if name_files else ""
        for notice in source.report.all_notices:
            is_in_every_source = sources_with[_key(notice)] >= len(sources)
            if notice.code in _FOUND_NOTHING_CODES and not is_in_every_source:
                is_from_reading = notice in source.data.warnings
                if not is_from_reading:
                    continue
                if notice.code == catalogue.OPTION_UNUSED.code:
                    notice = replace(notice, severity="info")
            report.extend([replace(notice, message=prefix + notice.message)])


def _key(notice: Notice) -> tuple[str, str]:
    """Return what makes two notices the same, as in a `Report`. Counts and details may differ."""
    return notice.code, notice.message


def save_merged(
    job: Job, data: UserData, target: str, format: Format, sources: Sequence[Source]
) -> Outcome:
    """Write merged data, but never over one of its sources, and keep what a replaced file held."""
    inputs = file_ids(source.path for source in sources)
    keep_copy = partial(keep_copy_if_needed, job, data, target, format)
    return _outcome_of(job, lambda: save(job, data, target, format, inputs, keep_copy))


def _outcome_of(job: Job, write: Callable[[], str]) -> Outcome:
    """Call `write`. Return a failure of `--strict` with its warnings, and raise any other error."""
    try:
        written = write()
    except AdmconvError as error:
        if error.code != "strict":
            raise
        return Outcome(notices=job.report.all_notices, error=str(error))
    return Outcome(notices=job.report.all_notices, written=written)
