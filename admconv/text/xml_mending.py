"""Mends the small faults for which a parser refuses a whole XML document."""

import re
from collections.abc import Iterable, Iterator

from admconv.base import catalogue, limits
from admconv.base.report import Report
from admconv.text.encodings import TextSource
from admconv.text.xml_writing import xml_characters

# What these prefixes mean in files that forget to declare them.
USUAL_PREFIXES = {
    "xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "gpxx": "http://www.garmin.com/xmlschemas/GpxExtensions/v3",
    "wptx1": "http://www.garmin.com/xmlschemas/WaypointExtension/v1",
    "gpxtpx": "http://www.garmin.com/xmlschemas/TrackPointExtension/v1",
    "raymarine": "http://www.raymarine.com",
    "opencpn": "http://www.opencpn.org",
    "ogr": "http://osgeo.org/gdal",
    "gx": "http://www.google.com/kml/ext/2.2",
}
_MAX_PREFIXES = 1000

_PREFIX = r"(?a)[<\s]([A-Za-z_][\w.-]{0,40}):[\w.-]{1,80}[\s=/>]"
_REFERENCE = (
    r"(?s)(?P<cdata><!\[CDATA\[.*?(?:\]\]>|\Z))"
    r"|&(?:#(?P<number>[0-9]{1,8}|x[0-9a-fA-F]{1,8});|(?P<name>\w{1,30});)?"
)
# GDAL makes a tag of a column's header, such as `Depth_(ft)`, whether or not XML allows it.
_GDAL_TAG = r"(?<=[</]ogr:)[^\s<>]{1,200}?(?=/?>)"
_NOT_IN_NAMES = r"_?(?:[^\w.-]|[\x80-\xbf])+_?"
_COMMENT_OR_TAG = r"(?s)<!--.*?(?:-->|\Z)|<(?![?!])[^\s<>/]+(?P<attributes>[^<>]*)"


def mended(source: TextSource, report: Report) -> Iterator[str]:
    """The text with prefixes declared, bare `&` escaped, and no character that XML forbids."""
    prefixes = _prefixes_used(source)
    is_declared = False
    for piece in _whole_pieces(source.chunks()):
        piece = re.sub(_GDAL_TAG, _mended_name, xml_characters(piece, report))
        piece = re.sub(_REFERENCE, lambda match: _mended_reference(match, report), piece)
        if not is_declared and (root := _first_tag(piece)):
            is_declared = True
            at = root.start("attributes")
            piece = piece[:at] + _declarations(prefixes, root["attributes"]) + piece[at:]
        yield piece


def _prefixes_used(source: TextSource) -> set[str]:
    prefixes: set[str] = set()
    for chunk in source.chunks():
        if len(prefixes) < _MAX_PREFIXES:
            prefixes.update(re.findall(_PREFIX, chunk))
    return {prefix for prefix in prefixes if not prefix.lower().startswith("xml")}


def _first_tag(text: str) -> re.Match[str] | None:
    matches = re.finditer(_COMMENT_OR_TAG, text)
    return next((match for match in matches if match["attributes"] is not None), None)


def _declarations(prefixes: set[str], root_attributes: str) -> str:
    missing = prefixes - set(re.findall(r"xmlns:([\w.-]+)", root_attributes))
    namespaces = {prefix: USUAL_PREFIXES.get(prefix, f"urn:{prefix}") for prefix in missing}
    return "".join(f' xmlns:{prefix}="{uri}"' for prefix, uri in namespaces.items())


def _mended_name(match: re.Match[str]) -> str:
    name = re.sub(_NOT_IN_NAMES, "_", match.group()).rstrip("_")
    return name if name[:1].isalpha() else f"_{name}"


def _mended_reference(match: re.Match[str], report: Report) -> str:
    from html.entities import name2codepoint

    reference, name, number = match.group(), match["name"], match["number"]
    if match["cdata"] or name in ("amp", "lt", "gt", "quot", "apos"):
        return reference
    if number:
        code = int(number[1:], 16) if number.startswith("x") else int(number)
        is_allowed = xml_characters(chr(code) if code <= 0x10FFFF else "\0", report)
        return reference if is_allowed else ""
    if name in name2codepoint:
        return f"&#{name2codepoint[name]};"
    report.add(catalogue.AMPERSANDS_MENDED)
    return "&amp;" + reference[1:]


def _whole_pieces(chunks: Iterable[str]) -> Iterator[str]:
    """The same text, cut so that no tag, reference or CDATA section is divided."""
    rest = ""
    for chunk in chunks:
        rest += chunk
        cut = rest.find("<![CDATA[", max(rest.rfind("]]>"), 0))
        if cut < 0:
            opened = rest.rfind("<")
            cut = opened if opened > rest.rfind(">") else len(rest)
            if (reference := rest.find("&", max(cut - 40, rest.rfind(">"), 0), cut)) >= 0:
                cut = reference
        yield rest[:cut]
        rest = rest[cut:]
        if len(rest) > limits.MAX_TEXT_LENGTH:
            raise limits.too_long()
    yield rest
