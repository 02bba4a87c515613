"""Tells from the start of a file what it holds, before the file is replaced."""

import re
from typing import BinaryIO

from admconv.base.errors import ReadError
from admconv.formats import Format, registry
from admconv.formats.builtin import ADM, CSV, GEOJSON, GPX, KML
from admconv.formats.signs import ZIP
from admconv.text.encodings import preview

NOTHING, LIST, UNKNOWN = "", "a list", "data in another format"

_PICTURES = {"png": rb"\x89PNG", "pdf": rb"%PDF", "svg": rb"(?s)\s*(<[?!].*?)?<svg"}
# What sets the files of our writers apart from other programs'.
_OUR_MARKS = {
    CSV.name: r'^"?kind"?,"?name"?,',
    GPX.name: r'creator="admconv',
    KML.name: r"<name>User data</name>",
    GEOJSON.name: r'^\{"type":"FeatureCollection","features":\[(\n|\])',
}


def content_of(file: BinaryIO, head: bytes, named: Format | None, wanted: Format) -> str:
    """A format's name, NOTHING, LIST or UNKNOWN. `named` is the format of the file's extension."""
    text = preview(head)
    if not text:
        return NOTHING
    if found := _recognised(head, text, _sniffed(head, file), named, wanted):
        return found
    if named is ADM:
        return ADM.name  # Damaged, but perhaps to be salvaged.
    if "\0" not in text and len(re.findall(r"\d+", text)) > 1:
        return CSV.name if named is CSV else LIST
    if head.startswith(ZIP):
        return wanted.name if named == wanted and wanted.binary else UNKNOWN
    # Under the very name of the format, anything else is an output that went wrong.
    return NOTHING if named == wanted else UNKNOWN


def is_by_another_program(head: bytes, format_name: str) -> bool:
    mark = _OUR_MARKS.get(format_name)
    return mark is not None and not re.search(mark, preview(head))


def _sniffed(head: bytes, file: BinaryIO) -> Format | None:
    try:
        return registry.sniff_builtin(head, file)
    except ReadError:  # A damaged archive.
        return None


def _recognised(
    head: bytes, text: str, sniffed: Format | None, named: Format | None, wanted: Format
) -> str:
    if sniffed is not ADM and _may_be_by_plugin(head, named, wanted, sniffed):
        return wanted.name
    if sniffed is GEOJSON:
        return sniffed.name if re.search(r'"(features|geometry|coordinates)"\s*:', text) else ""
    if sniffed:
        return sniffed.name
    if re.search(_OUR_MARKS[CSV.name], text):
        return CSV.name
    return next((name for name, sign in _PICTURES.items() if re.match(sign, head)), "")


def _may_be_by_plugin(
    head: bytes, named: Format | None, wanted: Format, sniffed: Format | None
) -> bool:
    if registry.is_builtin(wanted):
        return False
    if wanted.sniff is None:
        return named == wanted or (named is None and sniffed is None)
    try:
        return bool(wanted.sniff(head))
    except Exception:
        return named == wanted
