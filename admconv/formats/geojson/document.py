"""Loads JSON within the stated limits."""

import json
import re
from collections.abc import Iterator
from itertools import accumulate
from typing import Any, BinaryIO

from admconv.base import limits
from admconv.base.errors import ReadError
from admconv.base.report import Report
from admconv.text.encodings import TextSource

_VALUE_START = re.compile(r"[^\s\x1e\0]")
_BRACKETS = {ord("["): 1, ord("{"): 1, ord("]"): -1, ord("}"): -1}
_NOT_BRACKETS = bytes(set(range(256)) - set(_BRACKETS))


def load_documents(stream: BinaryIO, report: Report) -> list[Any]:
    """The file's one JSON value, or several that follow one another."""
    source = TextSource(stream, report)
    _check_limits(source.chunks())
    text = "".join(source.chunks())
    decoder = json.JSONDecoder(strict=False, parse_int=_integer)
    documents = []
    at = 0
    while start := _VALUE_START.search(text, at):
        try:
            document, at = decoder.raw_decode(text, start.start())
        except json.JSONDecodeError as error:
            ends_early = not text[error.pos :].strip() or error.msg.startswith("Unterminated")
            cause = "the file is cut off before its end" if ends_early else error.msg.lower()
            place = f"line {error.lineno}, column {error.colno}"
            raise ReadError(f"bad JSON: {cause}", place=place, code="bad-json") from None
        documents.append(document)
    return documents


def _integer(digits: str) -> int | float:
    # int() refuses thousands of digits, and float() refuses such an int.
    return int(digits) if len(digits) < 100 else float(digits)


def _check_limits(chunks: Iterator[str]) -> None:
    """Before anything is loaded, so that a refusal is quick and small."""
    depth = length = 0
    line = 1
    in_string = escaped = False
    for chunk in chunks:
        plain = ("\\" * escaped + chunk).replace("\\\\", "_").replace('\\"', "_")
        escaped = plain.endswith("\\")
        parts = plain.split('"')
        # A chunk is shorter than the limit, so only a string that spans chunks can pass it.
        if in_string and length + len(parts[0]) > limits.MAX_TEXT_LENGTH:
            raise limits.too_long(f"line {line}")
        length = len(parts[-1]) + (length if len(parts) == 1 else 0)
        outside = "".join(parts[in_string::2]).encode("ascii", "ignore")
        steps = map(_BRACKETS.__getitem__, outside.translate(None, _NOT_BRACKETS))
        depths = list(accumulate(steps, initial=depth))
        if max(depths) > limits.MAX_NESTING:
            raise limits.too_deep(f"line {line} or after")
        depth = max(depths[-1], 0)
        in_string ^= len(parts) % 2 == 0
        line += chunk.count("\n")
