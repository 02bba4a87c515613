"""Reading, writing and checking files."""

from __future__ import annotations

import io
import os
from typing import IO, TYPE_CHECKING, Any, Unpack

from admconv.base.errors import WriteError
from admconv.base.options import Options, OptionValues
from admconv.base.report import Finding, Notice, Report
from admconv.formats import registry
from admconv.jobs.files import safe_output
from admconv.jobs.outside_data import checked_copy
from admconv.jobs.pipeline import blamed_on, opened, read_stream, write_stream
from admconv.jobs.streams import is_text, spooled_output
from admconv.model import UserData

if TYPE_CHECKING:
    from gpxpy.gpx import GPX

PathOrFile = str | os.PathLike[str] | IO[bytes] | IO[str]


def _file_and_name(file: PathOrFile) -> tuple[str | IO[Any], str]:
    """Return a path as a string or an open file as it is, and what messages call it."""
    if isinstance(file, str | os.PathLike):
        return os.fsdecode(file), os.fsdecode(file)
    name = getattr(file, "name", None)
    return file, name if isinstance(name, str) else "<stream>"


def read(
    source: PathOrFile, *, format: str | None = None, **options: Unpack[OptionValues]
) -> UserData:
    """Read a path or an open file, whose format is recognised by its content.

    `options` are the fields of `Options`. What was dropped, changed or assumed is in the
    result's `warnings`. Raises ReadError for input that cannot be read.
    """
    settings, report = Options(**options), Report()
    chosen = registry.by_name(format, report) if format else None
    file, name = _file_and_name(source)
    with opened(file, name, chosen, report) as (stream, detected):
        data = read_stream(stream, detected, settings, report)
    report.extend(data.warnings)
    data.warnings = report.notices
    return data


def write(
    data: UserData,
    target: PathOrFile,
    *,
    format: str | None = None,
    **options: Unpack[OptionValues],
) -> list[Notice]:
    """Write to a path or an open file, in `format` or else the one that its extension names.

    Returns what was dropped or changed. A file of that name is replaced, and only once the new
    one is complete. A file that is open in text mode gets UTF-8, whatever its own encoding.
    Raises WriteError if the data cannot be written.
    """
    settings, report = Options(**options), Report()
    file, name = _file_and_name(target)
    with blamed_on(name, WriteError):
        chosen = registry.by_name(format, report) if format else registry.by_extension(name, report)
        if chosen is None:
            raise WriteError("the name does not say which format to write; pass format=")
        if "\0" in name:
            raise WriteError("a file's name cannot hold the character NUL", code="io")
        data = checked_copy(data, WriteError)
        if not isinstance(file, str) and is_text(file) and chosen.binary:
            raise WriteError(f"{chosen.name} needs a file that is open in binary mode")
        output = safe_output(file) if isinstance(file, str) else spooled_output(file)
        with output as stream:
            write_stream(data, stream, chosen, settings, report)
    return report.notices


def validate(
    source: PathOrFile, *, format: str | None = None, **options: Unpack[OptionValues]
) -> list[Finding]:
    """Return all that is wrong or odd in a file. Bad input is a finding, and raises nothing."""
    from admconv.jobs.validate import validate as validate_file

    chosen = registry.by_name(format, Report()) if format else None
    file, name = _file_and_name(source)
    return validate_file(file, name, chosen, Options(**options)).findings


def to_gpxpy(data: UserData) -> GPX:
    """Return the data as gpxpy's objects, with depths and the like in Garmin's extensions."""
    from admconv.formats.gpx.document import complete_document

    data = checked_copy(data, WriteError)
    return complete_document(data)


def from_gpxpy(document: GPX) -> UserData:
    """Return the data in gpxpy's objects, which are left unchanged."""
    from admconv.formats.gpx.document import foreign_xml

    return read(io.StringIO(foreign_xml(document)), format="gpx")
