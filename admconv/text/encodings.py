"""Bytes to text: byte-order marks, declared encodings, and files that are not what they say."""

import codecs
import re
from collections.abc import Iterator
from typing import BinaryIO

from admconv.base import catalogue
from admconv.base.errors import ReadError, quote
from admconv.base.report import Report

CHUNK_SIZE = 1 << 18

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# Windows-1252 leaves five bytes undefined. They keep their Latin-1 meaning.
_WINDOWS_1252 = "".join(
    bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256)
)


def decode_windows_1252(raw: bytes) -> str:
    return codecs.charmap_decode(raw, "strict", _WINDOWS_1252)[0]


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:200:2], head[1:200:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and 0 not in letters:
            return encoding
    return None


def preview(head: bytes) -> str:
    """The start of a file as text, well enough to recognise its format."""
    return head.decode(marked_encoding(head) or "utf-8", "replace").lstrip("\ufeff \t\r\n")


class TextSource:
    """A seekable file as text, in chunks, any number of times."""

    def __init__(
        self,
        stream: BinaryIO,
        report: Report,
        encoding: str | None = None,
        when_assumed: catalogue.NoticeKind = catalogue.ENCODING_ASSUMED,
    ) -> None:
        self._stream = stream
        self._when_assumed = when_assumed
        self._report = report
        self._size = stream.seek(0, 2)
        stream.seek(0)
        head = stream.read(1024)
        marked = marked_encoding(head)
        self._given = None if marked else encoding
        self.encoding = codecs.lookup(marked or encoding or _declared(head) or "utf-8").name
        # Checked as the text is read, so that a file past a limit is refused without delay.
        self._may_fall_back = self.encoding == "utf-8" and not self._given

    def chunks(self) -> Iterator[str]:
        self._stream.seek(0)
        decoder = codecs.getincrementaldecoder(self.encoding)()
        done = 0
        while True:
            raw = self._stream.read(CHUNK_SIZE)
            # With the bytes of a character that the last chunk left unfinished.
            pending = decoder.getstate()[0]
            if self.encoding in ("cp1252", "iso8859-1"):
                text = decode_windows_1252(raw)
            else:
                try:
                    text = decoder.decode(raw, final=not raw)
                except UnicodeError as error:
                    if not self._may_fall_back:
                        raise self._undecodable(error, done - len(pending)) from None
                    decoder.reset()
                    text = self._decode_mixed(pending + raw, decoder, final=not raw)
            if text := text if done else text.lstrip("\ufeff"):
                yield text
            if not raw:
                return
            done += len(raw)
            self._report.progress(done / max(self._size, done))

    def _decode_mixed(self, raw: bytes, decoder: codecs.IncrementalDecoder, final: bool) -> str:
        """UTF-8 where the bytes are that, and Windows-1252 where they are not."""
        decoder.errors = "surrogateescape"
        text = decoder.decode(raw, final)
        decoder.errors = "strict"
        self._report.add(self._when_assumed)
        return text.translate({0xDC00 + byte: _WINDOWS_1252[byte] for byte in range(128, 256)})

    def _undecodable(self, error: UnicodeError, offset: int) -> ReadError:
        place = f"byte {offset + getattr(error, 'start', 0)}"
        hint = "Name the right one with --encoding." if self._given else ""
        return ReadError(f"the text is not valid {self.encoding}", place=place, hint=hint)


def _declared(head: bytes) -> str | None:
    match = re.match(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']*)["']""", head)
    if match is None:
        return None
    name = match[1].decode("latin-1")
    try:
        readable = b"<?xml".decode(name, "replace") == "<?xml"
    except (LookupError, ValueError):
        raise ReadError(f"the encoding {quote(name)} is unknown", place="line 1") from None
    # A declaration that we could read as ASCII is wrong if it says UTF-16.
    return name if readable and codecs.lookup(name).name != "ascii" else None
