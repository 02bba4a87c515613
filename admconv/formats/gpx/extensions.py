"""GPX extensions as XML text, an element to a line. One that would be empty is left out."""

from admconv.formats.gpx import ADMCONV, GPXTPX, GPXX
from admconv.text.printing import number_text
from admconv.text.xml_writing import xml_escape

NAMESPACES = {"gpxx": GPXX, "gpxtpx": GPXTPX, "admconv": ADMCONV}


def escaped(text: str) -> str:
    """With its spaces too if any is at an end, where gpxpy would strip it."""
    safe = xml_escape(text)
    if text == text.strip():
        return safe
    return "".join(f"&#{ord(c)};" if c.isspace() else c for c in safe)


def element(tag: str, text: str) -> str:
    return f"\n<{tag}>{escaped(text)}</{tag}>" if text else ""


def reading(tag: str, value: float | None) -> str:
    return "" if value is None else f"\n<{tag}>{number_text(value)}</{tag}>"


def flag(tag: str, value: bool) -> str:
    return element(tag, "true" if value else "false")


def group(tag: str, children: str) -> str:
    indented = children.replace("\n", "\n  ")
    return f"\n<{tag}>{indented}\n</{tag}>" if children else ""
