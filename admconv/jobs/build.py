"""Merges sources into one file that fits a plotter."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from admconv.base import catalogue
from admconv.base.errors import WriteError, quote
from admconv.base.report import Report, counted
from admconv.formats import Format
from admconv.formats.builtin import ADM
from admconv.jobs.card import is_plotters_gpx, new_file_on_card
from admconv.jobs.job import Job, Outcome
from admconv.jobs.merge import merge_and_shape, read_sources, save_merged
from admconv.model import UserData, is_empty
from admconv.operations.diff import diff
from admconv.operations.fit import fit_to_plotter, set_boundary_alarms, with_garmin_symbols
from admconv.operations.merge import merge
from admconv.operations.plotter import PlotterLimits


@dataclass(frozen=True, kw_only=True)
class BuildRequest:
    """What `build` is to make. Each field is an option, and one of `output` and `card` is None."""

    output: str | None
    card: str | None
    format: Format
    limits: PlotterLimits
    within: float | None
    warning_distance: float | None
    alarm: bool | None


def build(job: Job, arguments: Sequence[str], request: BuildRequest) -> tuple[Outcome, str]:
    """Merge the sources, fit them to a plotter and write them. Return the outcome and the path."""
    sources = read_sources(job, arguments)
    # As they were read, before any correction.
    on_plotter = [s.data for s in sources if s.data._native or is_plotters_gpx(s.path)]
    data = merge_and_shape(job, sources, request.within, request.limits)
    _report_stacked(data, job.report)
    _report_on_boundaries(data, request, job.report)
    data = set_boundary_alarms(data, request.warning_distance, request.alarm)
    originals = [source.data for source in sources]
    are_outings = job.settings.shaping.split_segments
    data = fit_to_plotter(data, request.limits, job.report, originals, are_outings)
    if request.format is not ADM:
        data = with_garmin_symbols(data, job.report)
    if on_plotter:
        _report_news(on_plotter, data, job.report)
    if request.output is not None:
        return save_merged(job, data, request.output, request.format, sources), request.output

    card = request.card or ""
    if is_empty(data):
        # Replace from Card with such a file would leave the plotter with nothing.
        cause = "there is nothing to put on the card: the sources, or what was selected, are empty"
        raise WriteError(cause, file=card, code="empty")
    with new_file_on_card(card, request.format.extensions[0]) as target:
        return save_merged(job, data, target, request.format, sources), target


def _report_stacked(data: UserData, report: Report) -> None:
    """Report each waypoint that lies on the very position of an earlier one."""
    seen = set()
    for point in data.waypoints:
        position = point.latitude, point.longitude
        if position in seen:
            report.add(catalogue.STACKED_WAYPOINTS, detail=quote(point.name))
        seen.add(position)


def _report_news(on_plotter: list[UserData], data: UserData, report: Report) -> None:
    """Tell what `data` adds to a plotter's own files, and what it has otherwise than they."""
    before = on_plotter[0] if len(on_plotter) == 1 else merge(on_plotter)
    # An object with several changes counts once for each action.
    news = dict.fromkeys(
        (change.action, change.kind, change.name, change.start)
        for change in diff(before, data)
        if change.action != "removed"
    )
    counts = Counter((action, kind) for action, kind, _, _ in news)
    what = ", ".join(f"{counted(count, kind)} {action}" for (action, kind), count in counts.items())
    details = [f"{action} {kind} {quote(name)}" for action, kind, name, _ in news]
    for detail in details or [""]:
        report.add(catalogue.NEW_TO_PLOTTER, what=what or "nothing", detail=detail)
    if any(action in ("moved", "renamed") for action, _ in counts):
        report.add(catalogue.CORRECTIONS_FOR_PLOTTER)


def _report_on_boundaries(data: UserData, request: BuildRequest, report: Report) -> None:
    """Report an alarm option with no boundary to apply to, or boundaries a plotter may not take."""
    if not data.boundaries:
        if request.warning_distance is not None or request.alarm is not None:
            report.add(catalogue.NO_BOUNDARIES_FOR_ALARM)
    elif request.format is not ADM:
        report.add(catalogue.BOUNDARIES_IN_GPX, count=len(data.boundaries))
    elif data.waypoints or data.routes or data.tracks:
        report.add(catalogue.BOUNDARIES_MIXED)
