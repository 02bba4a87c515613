"""Opens an input and calls a format's reader or writer, with errors that name their file.

The commands and the public API both read and write through these functions.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import IO, Any, BinaryIO

from admconv.base import catalogue
from admconv.base.errors import AdmconvError, ReadError, WriteError
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.base.zones import parse_duration
from admconv.formats import Format, registry
from admconv.formats.losses import report_losses
from admconv.formats.unused_options import report_unused_options
from admconv.jobs.outside_data import checked_copy
from admconv.jobs.streams import seekable
from admconv.model import UserData, is_empty
from admconv.operations.sense import report_oddities

# With a notice of one of these codes, a file that gave no data is not empty but unusable.
_CONTENT_DROPPED_CODES = (
    catalogue.KML_ELEMENTS_DROPPED.code,
    catalogue.NO_GEOMETRY.code,
    catalogue.ROWS_WITHOUT_POSITION.code,
)


def input_source(path: str) -> str | IO[Any]:
    """Return what to open for a command's argument: the path, or standard input for `-`."""
    return sys.stdin.buffer if path == "-" else path


def input_name(path: str) -> str:
    """Return what messages call a command's input."""
    return "standard input" if path == "-" else path


@contextmanager
def blamed_on(name: str, error_type: type[AdmconvError]) -> Iterator[None]:
    """Give the block's errors the file's name, and turn the system's errors into `error_type`.

    A closed pipe is let through, as the command line takes it for no failure.
    """
    try:
        yield
    except AdmconvError as error:
        error.file = error.file or name
        raise
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = error.strerror or str(error)
        raise error_type(cause[:1].lower() + cause[1:], file=name, code="io") from error
    except MemoryError:
        raise error_type("there is not enough memory", file=name, code="limit") from None


@contextmanager
def opened(
    source: str | IO[Any], name: str, format: Format | None, report: Report
) -> Iterator[tuple[BinaryIO, Format]]:
    """Yield a path or an open file as a seekable stream, with `format` or else the one detected.

    Errors in the block are given `name` too.
    """
    with blamed_on(name, ReadError):
        if isinstance(source, str) and os.path.isdir(source):
            state = "a directory" if os.listdir(source) else "an empty directory"
            hint = "To convert the ADM files in one: admconv convert DIR --to gpx --output-dir OUT"
            raise ReadError(f"this is {state}, not a file", hint=hint, code="io")
        with (
            open(source, "rb") if isinstance(source, str) else nullcontext(source) as file,
            seekable(file) as stream,
        ):
            if not stream.read(1):
                raise ReadError("the file is empty", code="empty-file")
            format = format or registry.detect(stream, name, report)
            stream.seek(0)
            yield stream, format


def read_stream(stream: BinaryIO, format: Format, options: Options, report: Report) -> UserData:
    """Read a stream, and warn of values that make no sense, such as a position at 0, 0."""
    data = read_unchecked(stream, format, options, report)
    report_oddities(data, report)
    return data


def read_unchecked(stream: BinaryIO, format: Format, options: Options, report: Report) -> UserData:
    """Read a stream, without checking that its values make sense.

    A file that holds nothing gets a warning. One whose whole content was dropped raises ReadError.
    """
    if format.read is None:
        raise ReadError(f"{format.name} can be written, but not read")
    report_unused_options(format.name, format.read_options, options, report)
    with _plugin_errors_as(ReadError, format):
        try:
            data = format.read(stream, options, report)
        except ReadError as error:
            if getattr(error, "_offers", None):
                from admconv.jobs.hints import keep_hints_that_help

                keep_hints_that_help(error, format.read, stream, options)
            raise
        if not registry.is_builtin(format):
            data = checked_copy(data, ReadError)
    if is_empty(data):
        for notice in report.notices:
            if notice.code in _CONTENT_DROPPED_CODES:
                raise ReadError(f"it holds no positions: {notice}", code="no-positions")
        report.add(catalogue.EMPTY_FILE)
    return with_times_shifted(data, options, report)


def with_times_shifted(data: UserData, options: Options, report: Report) -> UserData:
    """Return data that has just been read, with `--shift-time` applied."""
    if options.shift_time is None:
        return data
    from admconv.operations.shape.shift_time import shift_time

    return shift_time(data, parse_duration(options.shift_time), report)


def write_stream(
    data: UserData, stream: BinaryIO, format: Format, options: Options, report: Report
) -> None:
    """Write data to a stream, and report what the format cannot keep."""
    if format.write is None:
        raise WriteError(f"{format.name} can be read, but not written")
    if not format.picture:
        report_losses(data, format.name, format.keeps, report)
        if options.timezone:
            report.add(catalogue.TIMES_IN_UTC)
    with _plugin_errors_as(WriteError, format):
        format.write(data, stream, options, report)


@contextmanager
def _plugin_errors_as(error_type: type[AdmconvError], format: Format) -> Iterator[None]:
    """Turn a crash in a plugin's format into `error_type`. One in a built-in format stays one."""
    try:
        yield
    except (AdmconvError, OSError, MemoryError):
        raise
    except Exception as error:
        if registry.is_builtin(format):
            raise
        cause = f"the {format.name} plugin failed: {error!r}"
        raise error_type(cause, code="broken-plugin") from error
