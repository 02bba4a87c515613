"""Reading and writing through the registry, with errors that name their file."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import IO, Any, BinaryIO

from admconv.base import catalogue
from admconv.base.errors import AdmconvError, ReadError, WriteError
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats import Format, registry
from admconv.formats.losses import report_losses
from admconv.formats.unused_options import report_unused_options
from admconv.jobs.files import seekable
from admconv.jobs.outside_data import admitted
from admconv.model import UserData, is_empty
from admconv.operations.sense import report_oddities

_NOTHING_USABLE = ("unusable", "no-geometry", "no-position")


@contextmanager
def blamed_on(name: str, kind: type[AdmconvError]) -> Iterator[None]:
    """Give errors the file's name, and turn the system's into ours."""
    try:
        yield
    except AdmconvError as error:
        error.file = error.file or name
        raise
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = error.strerror or str(error)
        raise kind(cause[:1].lower() + cause[1:], file=name, code="io") from error
    except MemoryError:
        raise kind("there is not enough memory", file=name, code="limit") from None


@contextmanager
def opened(
    source: str | IO[Any], name: str, format: Format | None, report: Report
) -> Iterator[tuple[BinaryIO, Format]]:
    """An input as a seekable stream, with its format."""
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
    data = read_unchecked(stream, format, options, report)
    report_oddities(data, report)
    return data


def read_unchecked(stream: BinaryIO, format: Format, options: Options, report: Report) -> UserData:
    """Without the check of sense, for a caller that makes it itself."""
    if format.read is None:
        raise ReadError(f"{format.name} can be written, but not read")
    report_unused_options(format.name, format.read_options, options, report)
    with _guarded(format, ReadError):
        data = format.read(stream, options, report)
        if not registry.is_builtin(format):
            data = admitted(data, ReadError)
    if is_empty(data):
        for notice in report.notices:
            if notice.code in _NOTHING_USABLE:
                raise ReadError(f"it holds no positions: {notice}", code="no-positions")
        warn_of_no_data(report)
    return data


def warn_of_no_data(report: Report) -> None:
    report.add(catalogue.EMPTY_FILE)


def write_stream(
    data: UserData, stream: BinaryIO, format: Format, options: Options, report: Report
) -> None:
    if format.write is None:
        raise WriteError(f"{format.name} can be read, but not written")
    if not format.picture:
        report_losses(data, format.name, format.keeps, report)
        if options.timezone:
            report.add(catalogue.TIMES_IN_UTC)
    with _guarded(format, WriteError):
        format.write(data, stream, options, report)


@contextmanager
def _guarded(format: Format, kind: type[AdmconvError]) -> Iterator[None]:
    """Whatever a plugin raises is an error about its file, not a crash."""
    try:
        yield
    except (AdmconvError, OSError, MemoryError):
        raise
    except Exception as error:
        if registry.is_builtin(format):
            raise
        raise kind(f"the {format.name} plugin failed: {error!r}", code="broken-plugin") from error
