"""One small streaming layer on expat, for GPX and KML."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import BinaryIO, TypeVar
from xml.parsers import expat

from admconv.base import catalogue, limits
from admconv.base.errors import ReadError
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.text.encodings import TextSource
from admconv.text.times import TimeReader
from admconv.text.xml_writing import xml_characters

_REPAIRABLE = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_INVALID_TOKEN,
        expat.errors.XML_ERROR_BAD_CHAR_REF,
        expat.errors.XML_ERROR_UNBOUND_PREFIX,
        expat.errors.XML_ERROR_UNDEFINED_ENTITY,
    )
}
_ENDS_EARLY = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
}


class Handler:
    """Receives one document. Names come as `namespace local`, and text gathers in `self.text`."""

    def __init__(self, options: Options, report: Report, times: TimeReader) -> None:
        self.options = options
        self.report = report
        self.times = times
        self.text: list[str] = []
        # Blank lines before the first tag, which the parser never sees.
        self.skipped_lines = 0
        self._fed = self._parsed = 0
        self.parser = expat.ParserCreate("utf-8", " ", intern=None)
        self.parser.buffer_text = True
        self.parser.CharacterDataHandler = self.text.append
        self.parser.EntityDeclHandler = _refuse_entities
        self.parser.AttlistDeclHandler = _refuse_entities
        self.parser.SkippedEntityHandler = _refuse_entities
        self.listen(self.start, self.end)

    def listen(
        self, start: Callable[[str, dict[str, str]], None], end: Callable[[str], None]
    ) -> None:
        self.parser.StartElementHandler = start
        self.parser.EndElementHandler = end

    def start(self, name: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def end(self, name: str) -> None:
        raise NotImplementedError

    def feed(self, text: str) -> None:
        raw = text.encode("utf-8", "replace")
        self._fed += len(raw)
        self.parser.Parse(raw, False)
        # It is -1 when expat has put the work off.
        if self.parser.CurrentByteIndex != -1:
            self._parsed = self.parser.CurrentByteIndex

    @property
    def held_back(self) -> int:
        """The bytes of an unfinished tag or comment. Expat's index has 32 bits on Windows."""
        return (self._fed - self._parsed) % 2**31

    def current_place(self) -> str:
        return f"line {self.parser.CurrentLineNumber + self.skipped_lines}"

    def take_text(self) -> str:
        text = "".join(self.text)
        self.text.clear()
        if len(text) > limits.MAX_TEXT_LENGTH:
            raise limits.too_long()
        return text


H = TypeVar("H", bound=Handler)


def _refuse_entities(*_: object) -> None:
    cause = "XML entity and attribute declarations are refused, as they can blow a small file up"
    raise ReadError(cause, code="xml-entity")


def without_indentation(text: str) -> str:
    """Without the line breaks that a pretty-printer put around it. Other spaces are the user's."""
    return text.strip() if text.lstrip(" \t").startswith("\n") else text


def parse_xml(stream: BinaryIO, handler_class: type[H], options: Options, report: Report) -> H:
    """Run a document through a new handler. One with small faults is mended and run again.

    Each run has a report of its own, so the caller takes over `handler.report` when it is done.
    """
    source = TextSource(stream, report)

    def dates() -> Iterator[str]:
        position = stream.tell()
        for chunk in source.chunks():
            yield from re.findall(r">\s*(\d\d?[-/.]\d\d?[-/.]\d{2,4})\b", chunk)
        stream.seek(position)

    for repair in (False, True):
        attempt = Report()
        handler = handler_class(options, attempt, TimeReader(attempt, options, dates))
        chunks = mended(source, attempt) if repair else source.chunks()
        try:
            _feed(handler, _from_first_tag(chunks, handler))
        except expat.ExpatError as error:
            if error.code in _REPAIRABLE and not repair:
                continue
            cause = expat.ErrorString(error.code)
            if error.code in _ENDS_EARLY:
                cause = "the file is cut off before its end"
            place = f"line {error.lineno + handler.skipped_lines}"
            raise ReadError(f"bad XML: {cause}", place=place, code="bad-xml") from None
        except ReadError as error:
            error.place = error.place or handler.current_place()
            raise
        break
    return handler


def _from_first_tag(chunks: Iterable[str], handler: Handler) -> Iterator[str]:
    """Without blank lines before the declaration. The handler learns their count."""
    started = False
    for chunk in chunks:
        if not started:
            rest = chunk.lstrip()
            handler.skipped_lines += chunk.count("\n", 0, len(chunk) - len(rest))
            chunk, started = rest, bool(rest)
        yield chunk


def _feed(handler: Handler, chunks: Iterable[str]) -> None:
    for chunk in chunks:
        handler.feed(chunk)
        if max(handler.held_back, sum(map(len, handler.text))) > limits.MAX_TEXT_LENGTH:
            raise limits.too_long()
    handler.parser.Parse(b"", True)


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
