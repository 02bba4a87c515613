"""Converts one input into one output."""

import os
from collections.abc import Collection

from admconv.base import catalogue
from admconv.base.errors import AdmconvError, ReadError
from admconv.base.report import Report
from admconv.formats import registry
from admconv.jobs.inputs.loading import load
from admconv.jobs.job import Job, OnProgress, Outcome, Settings
from admconv.jobs.outputs.saving import FileId, file_ids, save
from admconv.jobs.pipeline import blamed_on
from admconv.operations.shape import shape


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
        if source != "-" and os.path.isdir(source):
            source = _only_file_in(source, job.report)
            inputs = {*inputs, *file_ids([source])}
        data = load(job, source)
        data = shape(data, settings.selection, settings.shaping, settings.options, job.report)
        outcome.written = save(job, data, target, registry.by_name(format_name, job.report), inputs)
    except AdmconvError as error:
        outcome.error = str(error)
        if error.code != "strict":
            return outcome
    outcome.notices = job.report.notices
    return outcome


def _only_file_in(folder: str, report: Report) -> str:
    from admconv.jobs.inputs.folders import adm_or_else_gpx, find_inputs

    found, problems = find_inputs([folder], adm_or_else_gpx, report)
    kind = "GPX" if all(path.lower().endswith(".gpx") for path in found) else "ADM"
    if len(found) > 1:
        hint = (
            "Convert each with --to FORMAT --output-dir DIR, "
            "or join them with: admconv merge DIR --output FILE"
        )
        raise ReadError(f"this directory has {len(found):,} {kind} files", file=folder, hint=hint)
    if not found:
        with blamed_on(folder, ReadError):
            is_empty = not os.listdir(folder)
        lack = problems[-1].error.removeprefix(f"{folder}: ")
        raise ReadError("this is an empty directory" if is_empty else lack, file=folder, code="io")
    for problem in problems:
        report.add(catalogue.FOLDERS_UNREADABLE, detail=problem.error)
    report.add(catalogue.FILE_FOUND, kind=kind, folder=folder, path=found[0])
    return found[0]
