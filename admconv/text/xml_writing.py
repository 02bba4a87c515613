"""Makes a user's text safe to write in XML."""

import re

from admconv.base import catalogue
from admconv.base.report import Report

# Control characters other than tabs and line ends, surrogates, and two that are no characters.
_FORBIDDEN = "[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]"
# Line ends are escaped too, as a parser would otherwise change them.
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;", "\n": "&#10;"}
)


def xml_escape(text: str) -> str:
    """Return a text escaped for an element or a double-quoted attribute: `&` gives `&amp;`."""
    return text.translate(_ESCAPES)


def xml_characters(text: str, report: Report) -> str:
    """Return a text without the characters that XML forbids even when escaped, and report them."""
    if text.isprintable():
        return text
    kept, dropped = re.subn(_FORBIDDEN, "", text)
    report.add(catalogue.CHARACTERS_NOT_IN_XML, count=dropped)
    return kept
