"""ADM's text: Latin-1 when written, and whatever plotters turn out to use when read."""

import codecs
import unicodedata

from admconv.text.encodings import decode_windows_1252

MAX_TEXT_BYTES = 0xFFFF


def decode_text(raw: bytes, encoding: str | None) -> str:
    raw = raw.partition(b"\0")[0]
    if encoding:
        return raw.decode(encoding, "replace")
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return decode_windows_1252(raw)


def encode_text(text: str, encoding: str | None) -> bytes:
    if encoding:
        return codecs.encode(text, encoding, "replace")
    return text.encode("utf-8" if looks_like_utf8(text) else "latin-1", "replace")


def looks_like_utf8(text: str) -> bool:
    """Whether these Latin-1 characters, like `Ã©`, would be read back as other ones."""
    try:
        return not text.isascii() and bool(text.encode("latin-1").decode("utf-8"))
    except UnicodeError:
        return False


def transliterate(text: str, encoding: str | None = None) -> str:
    """The text in characters that ADM holds. What was not empty does not become so."""
    if text.isascii() and "\0" not in text:
        return text
    composed = unicodedata.normalize("NFC", text)
    fitted = "".join(_fit_character(character, encoding) for character in composed)
    return fitted if fitted.strip() or composed.isspace() else "?"


def _fit_character(character: str, encoding: str | None) -> str:
    if decode_text(encode_text(character, encoding), encoding) == character:
        return character
    from anyascii import anyascii

    # anyascii spells an emoji `:anchor:`.
    spelled = anyascii(character).replace("\0", "")
    return spelled.strip(":") or spelled
