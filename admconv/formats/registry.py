"""Finds the format for a name, an extension or a file's content. Plugins load only when needed."""

import os
import re
from dataclasses import replace
from functools import cache

from admconv.base.errors import AdmconvError, ReadError, quote
from admconv.base.report import Report
from admconv.formats import Format
from admconv.formats.builtin import ADM, BUILTIN, xml_root
from admconv.text.encodings import preview

ENTRY_POINT_GROUP = "admconv.formats"
HEAD_SIZE = 1 << 16

_BY_NAME = {format.name: format for format in BUILTIN}
_FOREIGN = (
    (b"\xd0\xcf\x11\xe0", "an Excel or Word file; save the table as CSV"),
    (b"\x1f\x8b", "a gzip archive; unpack it first"),
    (b"MsRc", "a Garmin GDB file; export it as GPX"),
    (b"%PDF", "a PDF document"),
    (b"\x89PNG", "a picture"),
    (b"\xff\xd8\xff", "a picture"),
    (b"\0\0\x27\x0a", "a shapefile; convert it with: ogr2ogr -t_srs EPSG:4326 OUT.geojson IN.shp"),
    (b"SQLite format", "a GeoPackage or another database; export it as GeoJSON"),
)


@cache
def _scan() -> tuple[list[Format], list[str]]:
    from importlib.metadata import entry_points

    formats: dict[str, Format] = {}
    problems = []
    try:
        found = list(entry_points(group=ENTRY_POINT_GROUP))
    except Exception as error:
        return [], [f"the list of plugins cannot be read: {error}"]
    for entry in found:
        try:
            format = entry.load()
            if not isinstance(format, Format):
                raise TypeError(f"{entry.value} is not an admconv.Format")
            if isinstance(format.extensions, str):
                raise TypeError("extensions must be a list, not one string")
            name = format.name.lower()
            if name in _BY_NAME or name in formats:
                raise ValueError(f"the name {quote(name)} is taken")
            extensions = tuple(f".{each.lower().lstrip('.')}" for each in format.extensions)
            formats[name] = replace(
                format, name=name, extensions=extensions, keeps=(*format.keeps,)
            )
        except (Exception, SystemExit) as error:
            problems.append(f"plugin {quote(entry.name)} is broken and was skipped: {error!r}")
    return list(formats.values()), problems


def plugins(report: Report) -> list[Format]:
    formats, problems = _scan()
    for problem in problems:
        report.warn("broken-plugin", problem, count=None)
    return formats


def all_formats(report: Report) -> list[Format]:
    return [*BUILTIN, *plugins(report)]


def is_builtin(format: Format) -> bool:
    return format.name in _BY_NAME


def by_name(name: str, report: Report) -> Format:
    wanted = name.lower().lstrip(".")
    if wanted in _BY_NAME:
        return _BY_NAME[wanted]
    formats = all_formats(report)
    for format in formats:
        if wanted == format.name or f".{wanted}" in format.extensions:
            return format
    names = ", ".join(format.name for format in formats)
    raise AdmconvError(f"there is no format {quote(name)}; choose from {names}")


def _with_extension(path: str, formats: tuple[Format, ...] | list[Format]) -> Format | None:
    extension = os.path.splitext(path)[1].lower()
    return next((format for format in formats if extension in format.extensions), None)


def by_extension(path: str, report: Report) -> Format | None:
    return _with_extension(path, BUILTIN) or _with_extension(path, plugins(report))


def sniff_builtin(head: bytes) -> Format | None:
    return next((format for format in BUILTIN if format.sniff and format.sniff(head)), None)


def detect(head: bytes, path: str, report: Report) -> Format:
    """The format of a file: by its content, and by its name only where the content is silent."""
    named = _with_extension(path, BUILTIN)
    sniffed = sniff_builtin(head)
    if sniffed and (named or not sniffed.loose_sniff):
        return sniffed
    # Any zip and any JSON would pass for ours, so a plugin has the first word on those.
    if named is None or named.name != "csv":
        readers = [format for format in plugins(report) if format.read]
        claimed = next((f for f in readers if _plugin_claims(f, head, report)), None)
        if claimed := claimed or (None if named else _with_extension(path, readers)):
            return claimed
    return sniffed or _fall_back(head, named)


def _plugin_claims(format: Format, head: bytes, report: Report) -> bool:
    try:
        return bool(format.sniff and format.sniff(head))
    except Exception as error:
        report.warn("broken-plugin", f"plugin {quote(format.name)} failed: {error!r}", count=None)
        return False


def _fall_back(head: bytes, named: Format | None) -> Format:
    for start, what in _FOREIGN:
        if head.startswith(start):
            raise ReadError(f"this is {what}", code="unknown-format")
    text = preview(head)
    if root := xml_root(head):
        cause = f"this is XML that starts with <{root}>, not GPX or KML"
        raise ReadError(cause, code="unknown-format")
    if not text and len(head) < HEAD_SIZE:
        raise ReadError("the file is empty", code="empty-file")
    # The ADM reader can tell a damaged card from a file that never was ADM.
    if text.rstrip("\0").count("\0") > 4 or text.startswith("\0") or head.startswith(b"\xff" * 16):
        return ADM
    if named is ADM and "\n" not in text[:4096] and len(head) > 4096:
        return named
    if re.search(r"(?im)^[ \t]*(CLASS[ \t]+(MACHINE|USER)|END[ \t]+POLICY)\b", text):
        return ADM
    if (
        named
        and named.name in ("gpx", "kml", "geojson")
        and re.search(r'^[<\[{]|\{\s*"|<gpx|<kml', text)
    ):
        return named
    return _BY_NAME["csv"]
