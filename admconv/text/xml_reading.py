"""Streams an XML document through expat, for the GPX and KML readers.

A reader subclasses `Handler` and calls `parse_xml`. Many programs write XML with small mistakes,
such as a bare `&`. If expat stops at one, the document is read again with those mended.
"""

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

_MENDABLE_ERRORS = {
    expat.errors.codes[expat.errors.XML_ERROR_INVALID_TOKEN],
    expat.errors.codes[expat.errors.XML_ERROR_BAD_CHAR_REF],
    expat.errors.codes[expat.errors.XML_ERROR_UNBOUND_PREFIX],
    expat.errors.codes[expat.errors.XML_ERROR_UNDEFINED_ENTITY],
}
_CUT_OFF_ERRORS = {
    expat.errors.codes[expat.errors.XML_ERROR_NO_ELEMENTS],
    expat.errors.codes[expat.errors.XML_ERROR_UNCLOSED_TOKEN],
    expat.errors.codes[expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION],
}

# What these prefixes mean in files that forget to declare them.
_USUAL_NAMESPACES = {
    "xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "gpxx": "http://www.garmin.com/xmlschemas/GpxExtensions/v3",
    "wptx1": "http://www.garmin.com/xmlschemas/WaypointExtension/v1",
    "gpxtpx": "http://www.garmin.com/xmlschemas/TrackPointExtension/v1",
    "raymarine": "http://www.raymarine.com",
    "opencpn": "http://www.opencpn.org",
    "ogr": "http://osgeo.org/gdal",
    "gx": "http://www.google.com/kml/ext/2.2",
}
# No real file has so many prefixes, so the search for more stops here.
_MAX_PREFIXES = 1000
# Longer than any reference that `_REFERENCE` matches.
_MAX_REFERENCE_LENGTH = 40

# Few files need these patterns, so they are not compiled in advance.
# The date in `<time>6/1/2024 15:49</time>`.
_YEAR_LAST_DATE = r">\s*(\d\d?[-/.]\d\d?[-/.]\d{2,4})\b"
# The prefix of an element or an attribute: `gpxx` in `<gpxx:Depth>`.
_PREFIX = r"(?a)[<\s]([A-Za-z_][\w.-]{0,40}):[\w.-]{1,80}[\s=/>]"
# `&#233;`, `&#xe9;`, `&eacute;` or a bare `&`. CDATA is matched so that an `&` in it is left.
_REFERENCE = (
    r"(?s)(?P<cdata><!\[CDATA\[.*?(?:\]\]>|\Z))"
    r"|&(?:#(?P<number>[0-9]{1,8}|x[0-9a-fA-F]{1,8});|(?P<name>\w{1,30});)?"
)
# The name in `<ogr:Depth_(ft)>`. GDAL makes a tag of a column's header, even if XML forbids it.
_GDAL_NAME = r"(?<=[</]ogr:)[^\s<>]{1,200}?(?=/?>)"
# Characters that a name may not have, such as `(` and `²`, with any `_` beside them.
_NOT_IN_NAMES = r"_?(?:[^\w.-]|[\x80-\xbf])+_?"
# A start tag up to its `>`. Comments are matched so that a tag in one is passed over.
_COMMENT_OR_TAG = r"(?s)<!--.*?(?:-->|\Z)|<(?![?!])[^\s<>/]+(?P<attributes>[^<>]*)"


class Handler:
    """Receives the elements of one document. A subclass defines `start` and `end`.

    An element's name comes as `namespace local`, with a space between. The text between tags
    gathers in `self.text` until it is taken.
    """

    def __init__(self, options: Options, report: Report, times: TimeReader) -> None:
        self.options = options
        self.report = report
        self.times = times
        self.text: list[str] = []
        # Blank lines before the first tag, which the parser never sees.
        self.skipped_lines = 0
        self._bytes_fed = self._bytes_parsed = 0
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
        """Send start tags and end tags to these functions from now on."""
        self.parser.StartElementHandler = start
        self.parser.EndElementHandler = end

    def start(self, name: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def end(self, name: str) -> None:
        raise NotImplementedError

    def feed(self, text: str) -> None:
        """Parse the next part of the document, which may end anywhere."""
        raw = text.encode("utf-8", "replace")
        self._bytes_fed += len(raw)
        self.parser.Parse(raw, False)
        # The index is -1 when expat has put the work off until it has more text.
        if self.parser.CurrentByteIndex != -1:
            self._bytes_parsed = self.parser.CurrentByteIndex

    @property
    def unparsed_bytes(self) -> int:
        """How many bytes expat has not parsed yet, as they are an unfinished tag or comment."""
        # Expat's index has only 32 bits on Windows.
        return (self._bytes_fed - self._bytes_parsed) % 2**31

    def current_place(self) -> str:
        """Return where the parser is, for a message: `line 12`."""
        return f"line {self.parser.CurrentLineNumber + self.skipped_lines}"

    def take_text(self) -> str:
        """Return the text that has gathered, and start afresh."""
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
    """Return an element's text without the white space that a pretty-printer put around it.

    Only a text that starts with a line break is stripped. Other spaces are the user's own.
    """
    return text.strip() if text.lstrip(" \t").startswith("\n") else text


def parse_xml(stream: BinaryIO, handler_class: type[H], options: Options, report: Report) -> H:
    """Run a document through a new handler, and return that handler.

    A document with small mistakes is mended and run through a second one. So that nothing is told
    twice, each handler has a report of its own: the caller must take over `handler.report`.
    """
    source = TextSource(stream, report)

    def all_dates() -> Iterator[str]:
        # This is called in the middle of parsing, so the stream must be put back.
        position = stream.tell()
        for chunk in source.chunks():
            yield from re.findall(_YEAR_LAST_DATE, chunk)
        stream.seek(position)

    for is_mending in (False, True):
        own_report = Report()
        handler = handler_class(options, own_report, TimeReader(own_report, options, all_dates))
        try:
            _feed_all(handler, _mended(source, own_report) if is_mending else source.chunks())
            break
        except expat.ExpatError as error:
            if is_mending or error.code not in _MENDABLE_ERRORS:
                raise _bad_xml(error, handler.skipped_lines) from None
        except ReadError as error:
            error.place = error.place or handler.current_place()
            raise
    return handler


def _feed_all(handler: Handler, chunks: Iterable[str]) -> None:
    """Feed a whole document to a handler, and refuse it as soon as one tag or text is too long."""
    has_started = False
    for chunk in chunks:
        if not has_started:
            # Expat refuses white space before the XML declaration.
            rest = chunk.lstrip()
            handler.skipped_lines += chunk.count("\n", 0, len(chunk) - len(rest))
            chunk, has_started = rest, bool(rest)
        handler.feed(chunk)
        if max(handler.unparsed_bytes, sum(map(len, handler.text))) > limits.MAX_TEXT_LENGTH:
            raise limits.too_long()
    handler.parser.Parse(b"", True)


def _bad_xml(error: expat.ExpatError, skipped_lines: int) -> ReadError:
    """Return expat's error as ours, with the line as it is counted in the file."""
    cause = expat.ErrorString(error.code)
    if error.code in _CUT_OFF_ERRORS:
        cause = "the file is cut off before its end"
    place = f"line {error.lineno + skipped_lines}"
    return ReadError(f"bad XML: {cause}", place=place, code="bad-xml")


def _mended(source: TextSource, report: Report) -> Iterator[str]:
    """Yield a document's text with its small mistakes put right.

    Forbidden characters are dropped, GDAL's names and bad references are mended, and the root
    element declares every prefix that is used.
    """
    prefixes = _prefixes_used(source)
    is_before_root = True
    for piece in _whole_pieces(source.chunks()):
        piece = xml_characters(piece, report)
        piece = re.sub(_GDAL_NAME, _mended_name, piece)
        piece = re.sub(_REFERENCE, lambda match: _mended_reference(match, report), piece)
        root = _first_tag(piece) if is_before_root else None
        if root:
            is_before_root = False
            at = root.start("attributes")
            piece = piece[:at] + _missing_declarations(prefixes, root["attributes"]) + piece[at:]
        yield piece


def _prefixes_used(source: TextSource) -> set[str]:
    """Return the namespace prefixes in a document, except XML's own, such as `xmlns`."""
    prefixes: set[str] = set()
    for chunk in source.chunks():
        if len(prefixes) < _MAX_PREFIXES:
            prefixes.update(re.findall(_PREFIX, chunk))
    return {prefix for prefix in prefixes if not prefix.lower().startswith("xml")}


def _whole_pieces(chunks: Iterable[str]) -> Iterator[str]:
    """Yield the same text again, cut so that no tag, reference or CDATA section is divided."""
    rest = ""
    for chunk in chunks:
        rest += chunk
        cut = _start_of_unfinished(rest)
        yield rest[:cut]
        rest = rest[cut:]
        if len(rest) > limits.MAX_TEXT_LENGTH:
            raise limits.too_long()
    yield rest


def _start_of_unfinished(text: str) -> int:
    """Return where a CDATA section, tag or reference starts that may go on after this text.

    Return the text's length if there is none.
    """
    open_cdata = text.find("<![CDATA[", max(text.rfind("]]>"), 0))
    if open_cdata >= 0:
        return open_cdata
    last_opening, last_closing = text.rfind("<"), text.rfind(">")
    cut = last_opening if last_opening > last_closing else len(text)
    reference = text.find("&", max(cut - _MAX_REFERENCE_LENGTH, last_closing, 0), cut)
    return reference if reference >= 0 else cut


def _mended_name(match: re.Match[str]) -> str:
    """Return a name that XML allows: `Depth_(ft)` gives `Depth_ft`, and `2nd` gives `_2nd`."""
    name = re.sub(_NOT_IN_NAMES, "_", match.group()).rstrip("_")
    return name if name[:1].isalpha() else f"_{name}"


def _mended_reference(match: re.Match[str], report: Report) -> str:
    """Return a match of `_REFERENCE` as XML allows it.

    HTML's `&nbsp;` gives `&#160;`, a bare `&` gives `&amp;`, and a reference to a forbidden
    character, such as `&#7;`, is dropped.
    """
    from html.entities import name2codepoint

    reference, name, number = match.group(), match["name"], match["number"]
    if match["cdata"] or name in ("amp", "lt", "gt", "quot", "apos"):
        return reference
    if number:
        code = int(number[1:], 16) if number.startswith("x") else int(number)
        # A number beyond Unicode is dropped and reported as a forbidden character is.
        character = chr(code) if code <= 0x10FFFF else "\0"
        return reference if xml_characters(character, report) else ""
    if name in name2codepoint:
        return f"&#{name2codepoint[name]};"
    report.add(catalogue.AMPERSANDS_MENDED)
    return "&amp;" + reference[1:]


def _first_tag(text: str) -> re.Match[str] | None:
    """Return the first start tag that is not in a comment, or None."""
    matches = re.finditer(_COMMENT_OR_TAG, text)
    return next((match for match in matches if match["attributes"] is not None), None)


def _missing_declarations(prefixes: set[str], root_attributes: str) -> str:
    """Return an ` xmlns:prefix="..."` for each prefix that the root element does not declare."""
    missing = prefixes - set(re.findall(r"xmlns:([\w.-]+)", root_attributes))
    namespaces = {prefix: _USUAL_NAMESPACES.get(prefix, f"urn:{prefix}") for prefix in missing}
    return "".join(f' xmlns:{prefix}="{uri}"' for prefix, uri in namespaces.items())
