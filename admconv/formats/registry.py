"""Finds the format for a name, an extension or a file's content. Plugins load only when needed."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from typing import BinaryIO

from admconv.base import catalogue
from admconv.base.errors import AdmconvError, ReadError, quote
from admconv.base.report import Report
from admconv.formats import Format
from admconv.formats.builtin import ADM, BUILTIN, CSV, REPLACEABLE, RESERVED
from admconv.formats.signs import OLE, ZIP, is_binary, is_policy_template, xml_root
from admconv.text.encodings import preview

ENTRY_POINT_GROUP = "admconv.formats"
HEAD_SIZE = 1 << 16

_RESERVED_BY_NAME = {format.name: format for format in RESERVED}
_FOREIGN = (
    (ZIP, "a zip archive with no KML file, workbook or shapefile in it"),
    (OLE, "an Office file, but no Excel workbook"),
    (b"\x1f\x8b", "a gzip archive; unpack it first"),
    (b"MsRc", "a MapSource file older than GDB; save it as GDB or GPX"),
    (b"%PDF", "a PDF document"),
    (b"\x89PNG", "a picture"),
    (b"\xff\xd8\xff", "a picture"),
    (b"SQLite format", "a GeoPackage or another database; export it as GeoJSON"),
)


@cache
def _scan() -> tuple[list[Format], Report]:
    from importlib.metadata import entry_points

    formats: dict[str, Format] = {}
    problems = Report()
    try:
        found = list(entry_points(group=ENTRY_POINT_GROUP))
    except Exception as error:
        problems.add(catalogue.PLUGINS_UNREADABLE, error=error)
        return [], problems
    for entry in found:
        try:
            format = entry.load()
            if not isinstance(format, Format):
                raise TypeError(f"{entry.value} is not an admconv.Format")
            if isinstance(format.extensions, str):
                raise TypeError("extensions must be a list, not one string")
            name = format.name.lower()
            if name in _RESERVED_BY_NAME or name in formats:
                raise ValueError(f"the name {quote(name)} is taken")
            extensions = tuple(f".{each.lower().lstrip('.')}" for each in format.extensions)
            formats[name] = replace(
                format,
                name=name,
                extensions=extensions,
                keeps=tuple(format.keeps),
                read_options=tuple(format.read_options),
            )
        except (Exception, SystemExit) as error:
            problems.add(catalogue.PLUGIN_SKIPPED, name=quote(entry.name), error=error)
    return list(formats.values()), problems


def plugins(report: Report) -> list[Format]:
    formats, problems = _scan()
    report.extend(problems.notices)
    return formats


def all_formats(report: Report) -> list[Format]:
    """In the order in which they get a name or an extension."""
    added = plugins(report)
    taken = {format.name for format in added}
    return [*RESERVED, *added, *(format for format in REPLACEABLE if format.name not in taken)]


def is_builtin(format: Format) -> bool:
    return any(format is each for each in BUILTIN)


def by_name(name: str, report: Report) -> Format:
    wanted = name.lower().lstrip(".")
    if wanted in _RESERVED_BY_NAME:
        return _RESERVED_BY_NAME[wanted]
    formats = all_formats(report)
    for format in formats:
        if wanted == format.name or f".{wanted}" in format.extensions:
            return format
    names = ", ".join(format.name for format in formats)
    raise AdmconvError(f"there is no format {quote(name)}; choose from {names}")


def _with_extension(path: str, formats: Iterable[Format]) -> Format | None:
    extension = os.path.splitext(path)[1].lower()
    return next((format for format in formats if extension in format.extensions), None)


def by_extension(path: str, report: Report) -> Format | None:
    return _with_extension(path, RESERVED) or _with_extension(path, all_formats(report))


def sniff_builtin(head: bytes, stream: BinaryIO) -> Format | None:
    return next((format for format in BUILTIN if _fits(format, head, stream)), None)


def detect(stream: BinaryIO, path: str, report: Report) -> Format:
    """The format of a file: by its content, and by its name only where the content is silent."""
    stream.seek(0)
    head = stream.read(HEAD_SIZE)
    reserved = _with_extension(path, RESERVED)
    try:
        found = sniff_builtin(head, stream)
    except ReadError:
        # An archive that is beyond us may still be a plugin's.
        if claimed := _plugin_for(head, stream, path, report):
            return claimed
        raise
    if found and found in RESERVED and (reserved or not found.loose_sniff):
        return found
    # Any zip and any JSON would pass for ours, so a plugin has the first word on those.
    claimed = _plugin_for(head, stream, path, report)
    return claimed or found or _fall_back(head, _with_extension(path, BUILTIN))


def _fits(format: Format, head: bytes, stream: BinaryIO) -> bool:
    if not (format.sniff and format.sniff(head)):
        return False
    stream.seek(0)
    return format.confirm is None or format.confirm(stream)


def _plugin_for(head: bytes, stream: BinaryIO, path: str, report: Report) -> Format | None:
    reserved = _with_extension(path, RESERVED)
    # A format with no signs of its own has only its extension to go by.
    if reserved and reserved.read and not reserved.sniff:
        return None
    readers = [format for format in plugins(report) if format.read]
    for format in readers:
        with _survived(format, report):
            if _fits(format, head, stream):
                return format
    return None if reserved else _with_extension(path, readers)


@contextmanager
def _survived(plugin: Format, report: Report) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        report.add(catalogue.PLUGIN_FAILED, name=quote(plugin.name), error=error)


def missing_for(format: Format, report: Report) -> str:
    """What this machine lacks for a format, or nothing."""
    with _survived(format, report):
        return str(format.missing() or "") if format.missing else ""
    return ""


def _fall_back(head: bytes, named: Format | None) -> Format:
    for start, what in _FOREIGN:
        if head.startswith(start):
            raise ReadError(f"this is {what}", code="unknown-format")
    if root := xml_root(head):
        cause = f"this is XML that starts with <{root}>, not GPX or KML"
        raise ReadError(cause, code="unknown-format")
    if not preview(head) and len(head) < HEAD_SIZE:
        raise ReadError("the file is empty", code="empty-file")
    if named and named.resembles and named.resembles(head):
        return named
    # The ADM reader can tell a damaged card from a file that never was ADM.
    return ADM if is_binary(head) or is_policy_template(head) else CSV
