"""Converts one input into one output."""

import os
from collections.abc import Collection

from admconv.base import catalogue
from admconv.base.errors import AdmconvError, ReadError, WriteError
from admconv.base.report import Report, counted
from admconv.formats import Format, registry
from admconv.jobs.job import Job, OnProgress, Outcome, Settings, load
from admconv.jobs.output import FileId, file_ids, refuse_warnings, save
from admconv.jobs.pipeline import blamed_on, write_stream
from admconv.model import UserData, summarize
from admconv.operations.shape import shape


def convert_one(
    source: str,
    target: str,
    format_name: str,
    settings: Settings,
    inputs: Collection[FileId],
    on_progress: OnProgress | None = None,
) -> Outcome:
    """Read `source`, select and reshape its data, and write it to `target`.

    A folder stands for its one file of user data. `inputs` are never replaced. An error is
    returned in the outcome and not raised, so that a batch can go on.
    """
    job = Job(settings, on_progress)
    path = source
    try:
        if source != "-" and os.path.isdir(source):
            path = _only_file_in(source, job.report)
            inputs = {*inputs, *file_ids([path])}
        data = load(job, path)
        data = shape(data, settings.selection, settings.shaping, settings.options, job.report)
        format = registry.by_name(format_name, job.report)
        write = _save_separately if settings.separate else save
        written = write(job, data, target, format, inputs)
    except AdmconvError as error:
        # With no output, the notices matter only if they are why there is none.
        notices = job.report.all_notices if error.code == "strict" else []
        return Outcome(source, notices, error=str(error))
    return Outcome(source, job.report.all_notices, written)


def _save_separately(
    job: Job, data: UserData, target: str, format: Format, inputs: Collection[FileId]
) -> str:
    """Write each piece of the data beside `target`: `log.gpx` gives `log_waypoints.gpx` and so on.

    With `--strict` all are tried first, so that a warning leaves none of them written.
    """
    from tempfile import TemporaryFile

    from admconv.operations.shape.separate import separate

    pieces = separate(data)
    if job.settings.strict:
        trial = Report()
        for piece in pieces.values():
            with TemporaryFile() as scratch:
                write_stream(piece, scratch, format, job.settings.options, trial)
        allowed = job.settings.allowed
        warnings = (notice for notice in trial.notices if notice.severity == "warning")
        job.report.extend(notice for notice in warnings if notice.code not in allowed)
        with blamed_on(target, WriteError):
            refuse_warnings(job)
    stem, extension = os.path.splitext(target)
    for name, piece in pieces.items():
        save(job, piece, f"{stem}_{name}{extension}", format, inputs)
    return f"Wrote {counted(len(pieces), 'file')} as {stem}_*{extension}: {summarize(data)}"


def _only_file_in(folder: str, report: Report) -> str:
    """Return the one ADM file under a folder, or else its one GPX file from a plotter.

    Raises ReadError if there are several, or none.
    """
    from admconv.jobs.card import adm_or_else_gpx, find_inputs

    found, errors = find_inputs([folder], adm_or_else_gpx, report)
    if not found:
        with blamed_on(folder, ReadError):
            if not os.listdir(folder):
                raise ReadError("this is an empty directory", code="io")
        # The last says that there is no user data. Any others are about folders below.
        raise errors[-1]
    kind = "GPX" if all(path.lower().endswith(".gpx") for path in found) else "ADM"
    if len(found) > 1:
        hint = (
            "Convert each with --to FORMAT --output-dir DIR, "
            "or join them with: admconv merge DIR --output FILE"
        )
        raise ReadError(f"this directory has {len(found):,} {kind} files", file=folder, hint=hint)
    for error in errors:
        report.add(catalogue.FOLDERS_UNREADABLE, detail=str(error))
    report.add(catalogue.FILE_FOUND, kind=kind, folder=folder, path=found[0])
    return found[0]
