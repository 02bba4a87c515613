"""Writes a command's output, unless that would destroy something.

A shell pattern easily puts a valuable file where the output belongs: `convert *.adm` may become
`convert a.adm b.adm`. So a file that is there is looked at before it is replaced.
"""

import os
import re
import stat
import sys
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any, BinaryIO, cast

from admconv.base import catalogue
from admconv.base.errors import AdmconvError, ReadError, WriteError
from admconv.base.options import Options
from admconv.base.report import Report, counted
from admconv.formats import Format, registry
from admconv.formats.builtin import ADM, CSV, GEOJSON, GPX, KML
from admconv.formats.signs import ZIP
from admconv.jobs.files import is_stream, safe_output
from admconv.jobs.job import Job
from admconv.jobs.pipeline import blamed_on, opened, read_unchecked, write_stream
from admconv.jobs.streams import Pipe, spooled_output
from admconv.model import UserData, is_empty, summarize
from admconv.operations.select import Selection
from admconv.text.encodings import preview

# Tells a file from all others, by whatever name: its device and inode, or else its real path.
FileId = tuple[int, int] | str

_BATCH_HINT = "To convert several files, use --to FORMAT --output-dir DIR."

# What a file may hold, other than a format with a name. Errors show the last two.
_NOTHING = ""
_LIST = "a list"
_UNKNOWN = "data in another format"
# A text with so many numbers may hold a latitude and a longitude.
_MIN_NUMBERS_IN_LIST = 2

# How pictures start. An SVG may have `<?xml ...?>` or a comment first.
_PICTURE_PATTERNS = {"png": rb"\x89PNG", "pdf": rb"%PDF", "svg": rb"(?s)\s*(<[?!].*?)?<svg"}
# What sets the files of our writers apart from other programs'. Our CSV starts `kind,name,`.
_OUR_PATTERNS = {
    CSV.name: r'^"?kind"?,"?name"?,',
    GPX.name: r'creator="admconv',
    KML.name: r'<Document id="admconv">|<name>User data</name>',
    GEOJSON.name: r'^\{"type":"FeatureCollection","features":\[(\n|\])',
}


def save(
    job: Job,
    data: UserData,
    target: str,
    format: Format,
    inputs: Collection[FileId],
    before_replacing: Callable[[], None] | None = None,
) -> str:
    """Write data to a path, or to standard output for `-`, and return a line that says so.

    Raises WriteError if the target is one of `inputs` or another file worth keeping. With
    `--strict`, a warning raises one with the code `strict`, and nothing is written.
    `before_replacing` is called once it is sure that a file will be replaced without `--force`.
    """
    name = "standard output" if target == "-" else target
    job.step = f"Writing {name}"
    job.report.progress(0)
    with blamed_on(name, WriteError):
        if _file_id(target, sys.stdout) in inputs:
            hint = "admconv merge --into FILE adds to a file." if before_replacing else ""
            cause = "this is an input, and an input is never replaced"
            raise WriteError(cause, hint=hint, code="exists")
        replaces = target != "-" and not is_stream(target) and os.path.isfile(target)
        if replaces:
            _check_replacing(job, data, target, format)
        strict = job.settings.strict
        output = _standard_output(format, strict) if target == "-" else safe_output(target)
        with output as stream:
            write_stream(data, stream, format, job.settings.options, job.report)
            if strict:
                refuse_warnings(job)
            if replaces and before_replacing and not job.settings.force:
                before_replacing()
    verb = "Replaced" if replaces else "Wrote"
    return f"{verb} {name}: {summarize(data)}"


def file_ids(inputs: Iterable[str]) -> frozenset[FileId]:
    """Return the ids of those inputs that are ordinary files, for `save` to protect."""
    ids = (_file_id(path, sys.stdin) for path in inputs)
    return frozenset(file_id for file_id in ids if file_id is not None)


def _file_id(path: str, standard_stream: IO[Any]) -> FileId | None:
    """Return the id of an ordinary file, or else None. `-` stands for `standard_stream`."""
    try:
        status = os.fstat(standard_stream.fileno()) if path == "-" else os.stat(path)
    except (OSError, ValueError):
        return None
    if not stat.S_ISREG(status.st_mode):
        return None
    if status.st_ino:
        return status.st_dev, status.st_ino
    # Network drives give every file the inode 0, and ignore letter case.
    return None if path == "-" else os.path.realpath(path).casefold()


@contextmanager
def _standard_output(format: Format, strict: bool) -> Iterator[BinaryIO]:
    """Yield a stream to standard output. Our own text formats go out as they are made.

    All else is spooled first: any other writer may seek, and `--strict` may yet refuse the output.
    """
    pipe = Pipe(sys.stdout.buffer)
    output = cast(BinaryIO, pipe)
    is_our_text = registry.is_builtin(format) and not format.binary and not format.picture
    if is_our_text and not strict:
        yield output
    else:
        with spooled_output(output) as stream:
            yield stream
    pipe.finish()


def refuse_warnings(job: Job) -> None:
    """Raise WriteError for a warning that is not allowed. A broken plugin's is not about data."""
    allowed = {*job.settings.allowed, catalogue.PLUGIN_FAILED.code}
    warnings = [
        notice
        for notice in job.report.notices
        if notice.severity == "warning" and notice.code not in allowed
    ]
    if warnings:
        cause = f"not written, because of --strict and {counted(len(warnings), 'warning')}"
        raise WriteError(cause, code="strict")


# Whether a file may be replaced


def _check_replacing(job: Job, data: UserData, target: str, format: Format) -> None:
    """Raise WriteError if the file at `target` may be worth keeping.

    `--force` allows all but replacing an ADM file with another format.
    """
    settings = job.settings
    # A link may hide what the file is called.
    by_extension = registry.by_extension(os.path.realpath(target), job.report)
    with open(target, "rb") as file:
        head = file.read(registry.HEAD_SIZE)
        content = _content_of(file, head, by_extension, format)
    if content not in (_NOTHING, format.name):
        _refuse_other_format(job, target, content, format)
    if settings.force:
        return
    if content != _NOTHING and is_empty(data) and settings.selection != Selection():
        _refuse_emptying(job, target, format)

    format_names = {format.name, by_extension.name} if by_extension else {format.name}
    if ADM.name in format_names:
        what = "an ADM file"
    elif format_names & job.source_formats:
        what = "a file in the same format as the input"
    elif settings.looks_like_batch and _is_by_another_program(head, content):
        what = "a file that admconv did not write"
    else:
        return
    use = f"{_BATCH_HINT} Or use" if settings.may_be_batch else "Use"
    raise WriteError(f"{what} has this name", hint=f"{use} --force to replace it.", code="exists")


def _refuse_other_format(job: Job, target: str, content: str, format: Format) -> None:
    """Raise WriteError for a file that holds another format, unless `--force` allows that.

    The hint never names `--force`, as it would destroy what was meant as a second input.
    """
    settings, new_format = job.settings, format.name.upper()
    if content == ADM.name:
        cause = f"this is an ADM file, which is never replaced by {new_format}"
        if settings.force or registry.by_extension(target, job.report) == format:
            cause += ", even with --force"
    elif settings.force:
        return
    else:
        shown = content if content in (_LIST, _UNKNOWN) else content.upper()
        cause = f"this file holds {shown}, so it is not replaced by {new_format}"
    hint = _BATCH_HINT if settings.may_be_batch else "Choose another name, or move the file away."
    raise WriteError(cause, hint=hint, code="exists")


def _refuse_emptying(job: Job, target: str, format: Format) -> None:
    """Raise WriteError for a selection that matched nothing, unless the file holds nothing too."""
    # A file that cannot be read may well hold something.
    with suppress(AdmconvError), opened(target, target, format, Report()) as (stream, _):
        if is_empty(read_unchecked(stream, format, Options(), Report())):
            return
    hint = "Use --force to empty it."
    if any(notice.code == catalogue.OUTINGS_WOULD_MATCH.code for notice in job.report.notices):
        hint = f"With --split-segments, --name would match outings. {hint}"
    cause = "nothing matches the selection, so this file is left as it is"
    raise WriteError(cause, hint=hint, code="exists")


def _is_by_another_program(head: bytes, content: str) -> bool:
    """Return whether a CSV, GPX, KML or GeoJSON file does not start as ours do."""
    return content in _OUR_PATTERNS and not re.search(_OUR_PATTERNS[content], preview(head))


# What a file holds


def _content_of(file: BinaryIO, head: bytes, by_extension: Format | None, wanted: Format) -> str:
    """Return what a file holds: a format's name, _NOTHING, _LIST or _UNKNOWN.

    `head` is its start, `by_extension` the format that its name says, and `wanted` the format
    that is to be written over it.
    """
    text = preview(head)
    if not text:
        return _NOTHING
    recognised = _recognised_format(file, head, by_extension, wanted)
    if recognised:
        return recognised
    if by_extension is ADM:
        return ADM.name  # Damaged, but perhaps to be salvaged.
    if "\0" not in text and len(re.findall(r"\d+", text)) >= _MIN_NUMBERS_IN_LIST:
        return CSV.name if by_extension is CSV else _LIST
    if head.startswith(ZIP):
        return wanted.name if by_extension == wanted and wanted.binary else _UNKNOWN
    # Under the very name of the format, anything else is an output that went wrong.
    return _NOTHING if by_extension == wanted else _UNKNOWN


def _recognised_format(
    file: BinaryIO, head: bytes, by_extension: Format | None, wanted: Format
) -> str | None:
    """Return the name of the format that the start of a file shows, or None."""
    try:
        sniffed = registry.sniff_builtin(head, file)
    except ReadError:  # A damaged archive.
        sniffed = None
    if sniffed is not ADM and _may_be_by_plugin(head, by_extension, wanted, sniffed):
        return wanted.name
    text = preview(head)
    if sniffed is GEOJSON and not re.search(r'"(features|geometry|coordinates)"\s*:', text):
        return None  # Some other JSON.
    if sniffed:
        return sniffed.name
    if re.search(_OUR_PATTERNS[CSV.name], text):
        return CSV.name
    for name, pattern in _PICTURE_PATTERNS.items():
        if re.match(pattern, head):
            return name
    return None


def _may_be_by_plugin(
    head: bytes, by_extension: Format | None, wanted: Format, sniffed: Format | None
) -> bool:
    """Return whether `wanted` is a plugin's format, and the file may be in it.

    If the plugin cannot tell, the file's extension decides. With no `sniff`, a file whose name and
    start show no format at all counts too.
    """
    if registry.is_builtin(wanted):
        return False
    if wanted.sniff is None:
        return by_extension == wanted or (by_extension is None and sniffed is None)
    try:
        return bool(wanted.sniff(head))
    except Exception:
        return by_extension == wanted
