"""Merges sources into one file that fits a plotter."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace

from admconv import adm
from admconv.base.errors import AdmconvError
from admconv.base.report import Report
from admconv.formats.builtin import ADM
from admconv.jobs.card import new_file_on_card
from admconv.jobs.job import Job, Outcome
from admconv.jobs.loading import load
from admconv.jobs.saving import file_ids, save
from admconv.model import UserData
from admconv.operations.fit import PlotterLimits, fit_to_plotter, set_boundary_alarms
from admconv.operations.merge import merge
from admconv.operations.shaping import shape


@dataclass(frozen=True)
class Order:
    """What `build` is to make. Either `output` or `card` is given."""

    output: str | None
    card: str | None
    limits: PlotterLimits
    warning_distance: float | None
    alarm: bool | None


def build(job: Job, sources: Sequence[str], order: Order) -> tuple[Outcome, str]:
    """The outcome, and the path of the new file."""
    settings, outcome = job.settings, Outcome("")
    data = merge([_load(job, path, len(sources) > 1) for path in sources])
    data = shape(data, settings.selection, settings.shaping, settings.options, job.report)
    if not data.boundaries and (order.warning_distance is not None or order.alarm is not None):
        message = "there are no boundaries for --warning-distance or --alarm to apply to"
        job.report.warn("no-boundaries", message, count=None)
    data = set_boundary_alarms(data, order.warning_distance, order.alarm)
    data = fit_to_plotter(data, order.limits, job.report)
    place = (
        new_file_on_card(order.card or "") if order.output is None else nullcontext(order.output)
    )
    try:
        with place as target:
            outcome.written = save(job, data, target, ADM, file_ids(sources))
    except AdmconvError as error:
        if error.code != "strict":
            raise
        outcome.error = str(error)
    outcome.notices = job.report.notices
    return outcome, target


def _load(job: Job, path: str, name_it: bool) -> UserData:
    """The result is a new file in HomePort's form, so what else an ADM source held is reported."""
    report = Report(job.report.progress)
    data = load(job, path, report)
    adm.report_dropped_extras(data, report)
    prefix = f"{path}: " if name_it else ""
    job.report.extend(replace(notice, message=prefix + notice.message) for notice in report.notices)
    return data
