"""Converts one input into one output."""

from collections.abc import Collection

from admconv.base.errors import AdmconvError
from admconv.formats import registry
from admconv.jobs.job import Job, OnProgress, Outcome, Settings
from admconv.jobs.loading import load
from admconv.jobs.saving import FileId, save
from admconv.operations.shaping import shape


def convert_one(
    source: str,
    target: str,
    format_name: str,
    settings: Settings,
    inputs: Collection[FileId],
    on_progress: OnProgress | None = None,
) -> Outcome:
    job, outcome = Job(settings, on_progress), Outcome(source)
    try:
        data = load(job, source)
        data = shape(data, settings.selection, settings.shaping, settings.options, job.report)
        outcome.written = save(job, data, target, registry.by_name(format_name, job.report), inputs)
    except AdmconvError as error:
        outcome.error = str(error)
        if error.code != "strict":
            return outcome
    outcome.notices = job.report.notices
    return outcome
