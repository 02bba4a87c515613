"""Merges sources into one file that fits a plotter."""

from collections.abc import Sequence
from dataclasses import dataclass

from admconv.base import catalogue
from admconv.base.errors import WriteError
from admconv.base.report import Report
from admconv.formats import Format
from admconv.formats.builtin import ADM
from admconv.jobs.inputs.sources import read_sources
from admconv.jobs.job import Job, Outcome
from admconv.jobs.merge import merge_and_shape, save_merged
from admconv.jobs.outputs.card import new_file_on_card
from admconv.model import UserData, is_empty
from admconv.operations.fit import (
    fit_to_plotter,
    set_boundary_alarms,
    with_garmin_symbols,
)
from admconv.operations.plotter import PlotterLimits

PLOTTER_FORMATS = ("adm", "gpx")


@dataclass(frozen=True)
class Order:
    """What `build` is to make. Either `output` or `card` is given."""

    output: str | None
    card: str | None
    format: Format
    limits: PlotterLimits
    within: float | None
    warning_distance: float | None
    alarm: bool | None


def build(job: Job, arguments: Sequence[str], order: Order) -> tuple[Outcome, str]:
    """The outcome, and the path of the new file."""
    sources = read_sources(job, arguments)
    data = merge_and_shape(job, sources, order.within, order.limits)
    _check_boundaries(data, order, job.report)
    data = set_boundary_alarms(data, order.warning_distance, order.alarm)
    originals, are_outings = (
        [source.data for source in sources],
        job.settings.shaping.split_segments,
    )
    data = fit_to_plotter(data, order.limits, job.report, originals, are_outings)
    if order.format is not ADM:
        data = with_garmin_symbols(data, job.report)
    if order.output is not None:
        return save_merged(job, data, order.output, order.format, sources), order.output

    card = order.card or ""
    if is_empty(data):
        # Replace from Card with such a file would leave the plotter with nothing.
        cause = "there is nothing to put on the card: the sources, or what was selected, are empty"
        raise WriteError(cause, file=card, code="empty")
    with new_file_on_card(card, order.format.extensions[0]) as target:
        return save_merged(job, data, target, order.format, sources), target


def _check_boundaries(data: UserData, order: Order, report: Report) -> None:
    if not data.boundaries:
        if order.warning_distance is not None or order.alarm is not None:
            report.add(catalogue.NO_BOUNDARIES_FOR_ALARM)
    elif order.format is not ADM:
        report.add(catalogue.BOUNDARIES_IN_GPX, count=len(data.boundaries))
    elif data.waypoints or data.routes or data.tracks:
        report.add(catalogue.BOUNDARIES_MIXED)
