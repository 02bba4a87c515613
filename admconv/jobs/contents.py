"""Tells from the start of a file what it holds, before the file is replaced."""

import re

from admconv.formats import Format, registry
from admconv.formats.builtin import ADM
from admconv.text.encodings import preview

NOTHING, LIST, UNKNOWN = "", "a list", "data in another format"

_PICTURES = {"png": rb"\x89PNG", "pdf": rb"%PDF", "svg": rb"(?s)\s*(<[?!].*?)?<svg"}
# What sets the files of our writers apart from other programs'.
_OUR_MARKS = {
    "csv": r'^"?kind"?,"?name"?,',
    "gpx": r'creator="admconv',
    "kml": r"<name>User data</name>",
    "geojson": r'^\{"type":"FeatureCollection","features":\[(\n|\])',
}


def content_of(head: bytes, named: Format | None, wanted: Format) -> str:
    """A format's name, NOTHING, LIST or UNKNOWN. `named` is the format of the file's extension."""
    text = preview(head)
    if not text:
        return NOTHING
    if found := _recognised(head, text, named, wanted):
        return found
    if named is ADM:
        return ADM.name  # Damaged, but perhaps to be salvaged.
    if "\0" not in text and len(re.findall(r"\d+", text)) > 1:
        return "csv" if named and named.name == "csv" else LIST
    # Under the very name of the format, anything else is an output that went wrong.
    return NOTHING if named == wanted else UNKNOWN


def is_by_another_program(head: bytes, format_name: str) -> bool:
    mark = _OUR_MARKS.get(format_name)
    return mark is not None and not re.search(mark, preview(head))


def _recognised(head: bytes, text: str, named: Format | None, wanted: Format) -> str:
    sniffed = registry.sniff_builtin(head)
    if sniffed is not ADM and _may_be_by_plugin(head, named, wanted, sniffed):
        return wanted.name
    if sniffed and sniffed.name == "geojson":
        return sniffed.name if re.search(r'"(features|geometry|coordinates)"\s*:', text) else ""
    if sniffed and sniffed.name == "kmz" and b".kml" not in head.lower():
        return wanted.name if named == wanted and wanted.binary else UNKNOWN
    if sniffed:
        return sniffed.name
    if re.search(_OUR_MARKS["csv"], text):
        return "csv"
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
