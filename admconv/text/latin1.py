"""Encodes and decodes the texts in an ADM file, which does not state their encoding.

We write Latin-1, and read UTF-8 or Windows-1252, unless the user names an `encoding`.
"""

import codecs
import unicodedata

from admconv.text.encodings import decode_windows_1252

# The longest text that we write in one field.
MAX_TEXT_BYTES = 0xFFFF


def decode_text(raw: bytes, encoding: str | None) -> str:
    """Return a field's text up to its first zero byte: as UTF-8, or else as Windows-1252."""
    raw = raw.partition(b"\0")[0]
    if encoding:
        return raw.decode(encoding, "replace")
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return decode_windows_1252(raw)


def encode_text(text: str, encoding: str | None) -> bytes:
    """Return a text as Latin-1, with `?` for each character that Latin-1 lacks.

    A text whose Latin-1 bytes would be read back as other characters is written as UTF-8.
    """
    if encoding:
        return codecs.encode(text, encoding, "replace")
    return text.encode("utf-8" if looks_like_utf8(text) else "latin-1", "replace")


def looks_like_utf8(text: str) -> bool:
    """Return whether a text's Latin-1 bytes would be misread as UTF-8, as `Ã©` would as `é`."""
    try:
        return not text.isascii() and bool(text.encode("latin-1").decode("utf-8"))
    except UnicodeError:
        return False


def transliterate(text: str, encoding: str | None = None) -> str:
    """Return a text in characters that ADM can store: `Łódź` gives `Lódz`.

    If nothing visible would be left of a text, return `?`.
    """
    if text.isascii() and "\0" not in text:
        return text
    composed = unicodedata.normalize("NFC", text)
    fitted = "".join(_fit_character(character, encoding) for character in composed)
    return fitted if fitted.strip() or composed.isspace() else "?"


def _fit_character(character: str, encoding: str | None) -> str:
    """Return a character if ADM gives it back unchanged, or else its spelling in ASCII."""
    if decode_text(encode_text(character, encoding), encoding) == character:
        return character
    from anyascii import anyascii

    # anyascii spells an emoji `:anchor:`.
    spelled = anyascii(character).replace("\0", "")
    return spelled.strip(":") or spelled
