"""Decides whether an output may take the place of a file that is there."""

import os
from contextlib import suppress

from admconv.base.errors import AdmconvError, WriteError
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats import Format, registry
from admconv.formats.builtin import ADM
from admconv.jobs.job import Job
from admconv.jobs.outputs.contents import LIST, NOTHING, UNKNOWN, content_of, is_by_another_program
from admconv.jobs.pipeline import opened, read_unchecked
from admconv.model import UserData, is_empty
from admconv.operations.select import Selection

_BATCH = "To convert several files, use --to FORMAT --output-dir DIR."


def check_replacing(job: Job, data: UserData, target: str, format: Format) -> None:
    """Raises WriteError unless the file is no loss: a shell pattern may have put its name here."""
    # A link may hide what the file is called.
    named = registry.by_extension(os.path.realpath(target), job.report)
    with open(target, "rb") as file:
        head = file.read(registry.HEAD_SIZE)
        held = content_of(file, head, named, format)
    if held not in (NOTHING, format.name):
        _refuse_other_format(job, target, held, format)
    if job.settings.force:
        return
    if held and is_empty(data) and job.settings.selection != Selection():
        _refuse_emptying(job, target, format)

    kinds = {format.name, named.name} if named else {format.name}
    if ADM.name in kinds:
        what = "an ADM file"
    elif kinds & job.source_formats:
        what = "a file in the same format as the input"
    elif held and job.settings.looks_like_batch and is_by_another_program(head, held):
        what = "a file that admconv did not write"
    else:
        return
    use = f"{_BATCH} Or use" if job.settings.may_be_batch else "Use"
    raise WriteError(f"{what} has this name", hint=f"{use} --force to replace it.", code="exists")


def _refuse_emptying(job: Job, target: str, format: Format) -> None:
    # A file that cannot be read may well hold something.
    with suppress(AdmconvError), opened(target, target, format, Report()) as (stream, _):
        if is_empty(read_unchecked(stream, format, Options(), Report())):
            return
    hint = "Use --force to empty it."
    if any(notice.code == "outings-match" for notice in job.report.notices):
        hint = f"With --split-segments, --name would match outings. {hint}"
    cause = "nothing matches the selection, so this file is left as it is"
    raise WriteError(cause, hint=hint, code="exists")


def _refuse_other_format(job: Job, target: str, held: str, format: Format) -> None:
    """--force is never advised, as it would destroy what was meant as a second input."""
    force, written = job.settings.force, format.name.upper()
    if held == ADM.name:
        cause = f"this is an ADM file, which is never replaced by {written}"
        if force or registry.by_extension(target, job.report) == format:
            cause += ", even with --force"
    elif force:
        return
    else:
        content = held if held in (LIST, UNKNOWN) else held.upper()
        cause = f"this file holds {content}, so it is not replaced by {written}"
    hint = _BATCH if job.settings.may_be_batch else "Choose another name, or move the file away."
    raise WriteError(cause, hint=hint, code="exists")
