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
from admconv.text.xml_mending import mended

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
