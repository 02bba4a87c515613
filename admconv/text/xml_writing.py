"""Keeps a user's text as text in XML."""

import re

from admconv.base import catalogue
from admconv.base.report import Report

_FORBIDDEN = "[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]"
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;", "\n": "&#10;"}
)


def xml_escape(text: str) -> str:
    return text.translate(_ESCAPES)


def xml_characters(text: str, report: Report) -> str:
    """Without the characters that XML forbids, even when escaped."""
    if text.isprintable():
        return text
    kept, dropped = re.subn(_FORBIDDEN, "", text)
    report.add(catalogue.CHARACTERS_NOT_IN_XML, count=dropped)
    return kept
