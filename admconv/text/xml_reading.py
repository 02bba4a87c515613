"""One small streaming layer on expat, for GPX and KML."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import BinaryIO, TypeVar
from xml.parsers import expat

from admconv.base import limits
from admconv.base.errors import ReadError
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.text.encodings import TextSource
from admconv.text.times import TimeReader
from admconv.text.xml_writing import xml_characters

# What these prefixes mean in files that forget to declare them.
USUAL_PREFIXES = {
    "xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "gpxx": "http://www.garmin.com/xmlschemas/GpxExtensions/v3",
    "wptx1": "http://www.garmin.com/xmlschemas/WaypointExtension/v1",
    "gpxtpx": "http://www.garmin.com/xmlschemas/TrackPointExtension/v1",
    "raymarine": "http://www.raymarine.com",
    "gx": "http://www.google.com/kml/ext/2.2",
}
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


def unwrap(text: str) -> str:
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
        chunks = _repaired(source, attempt) if repair else source.chunks()
        skipped: list[int] = []
        try:
            _feed(handler, _from_first_tag(chunks, skipped))
        except expat.ExpatError as error:
            if error.code in _REPAIRABLE and not repair:
                continue
            cause = expat.ErrorString(error.code)
            if error.code in _ENDS_EARLY:
                cause = "the file is cut off before its end"
            place = f"line {error.lineno + sum(skipped)}"
            raise ReadError(f"bad XML: {cause}", place=place, code="bad-xml") from None
        except ReadError as error:
            error.place = error.place or f"line {handler.parser.CurrentLineNumber + sum(skipped)}"
            raise
        break
    return handler


def _from_first_tag(chunks: Iterable[str], skipped: list[int]) -> Iterator[str]:
    """Without blank lines before the declaration. Their count goes into `skipped`."""
    started = False
    for chunk in chunks:
        if not started:
            rest = chunk.lstrip()
            skipped.append(chunk.count("\n", 0, len(chunk) - len(rest)))
            chunk, started = rest, bool(rest)
        yield chunk


def _feed(handler: Handler, chunks: Iterable[str]) -> None:
    for chunk in chunks:
        handler.feed(chunk)
        if max(handler.held_back, sum(map(len, handler.text))) > limits.MAX_TEXT_LENGTH:
            raise limits.too_long()
    handler.parser.Parse(b"", True)


def _repaired(source: TextSource, report: Report) -> Iterator[str]:
    """The text with prefixes declared, bare `&` escaped, and forbidden characters dropped."""
    from html import entities

    prefixes: set[str] = set()
    for chunk in source.chunks():
        if len(prefixes) < 1000:
            found = re.findall(r"[<\s]([A-Za-z_][\w.-]{0,40}):[\w.-]{1,80}[\s=/>]", chunk, re.ASCII)
            prefixes.update(prefix for prefix in found if not prefix.lower().startswith("xml"))

    def mend(match: re.Match[str]) -> str:
        if match["cdata"] or match["name"] in ("amp", "lt", "gt", "quot", "apos"):
            return match[0]
        if number := match["number"]:
            code = int(number[1:], 16) if number[0] == "x" else int(number)
            return xml_characters(chr(code) if code <= 0x10FFFF else "\0", report) and match[0]
        if match["name"] in entities.name2codepoint:
            return f"&#{entities.name2codepoint[match['name']]};"
        report.warn("bad-xml-mended", "unescaped & taken as text")
        return "&amp;" + match[0][1:]

    references = re.compile(
        r"(?P<cdata><!\[CDATA\[.*?(?:\]\]>|\Z))"
        r"|&(?:#(?P<number>[0-9]{1,8}|x[0-9a-fA-F]{1,8});|(?P<name>\w{1,30});)?",
        re.DOTALL,
    )
    declared = False
    for piece in _whole_pieces(source.chunks()):
        piece = references.sub(mend, xml_characters(piece, report))
        roots = re.finditer(r"<!--.*?(?:-->|\Z)|<(?![?!])[^\s<>/]+([^<>]*)", piece, re.DOTALL)
        if not declared and (root := next((m for m in roots if m[1] is not None), None)):
            declared = True
            missing = prefixes - set(re.findall(r"xmlns:([\w.-]+)", root[1]))
            namespaces = {p: USUAL_PREFIXES.get(p, f"urn:{p}") for p in missing}
            added = "".join(f' xmlns:{prefix}="{uri}"' for prefix, uri in namespaces.items())
            piece = piece[: root.start(1)] + added + piece[root.start(1) :]
        yield piece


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
