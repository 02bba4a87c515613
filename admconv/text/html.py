"""The plain text of an HTML description, whole or as the rows of its tables."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

_TAG_NAMES = (
    "a|b|big|blockquote|body|br|caption|center|code|col|colgroup|dd|div|dl|dt|em|font|h[1-6]|head|"
    "hr|html|i|iframe|img|li|link|meta|nobr|ol|p|pre|script|small|span|strong|style|sub|sup|table|"
    "tbody|td|tfoot|th|thead|title|tr|u|ul"
)
# Only known names count, so that `depth <2 m` and `<c>` stay text.
_TAG = re.compile(
    rf"<(?P<slash>/?)(?P<name>{_TAG_NAMES})(?=[\s/>])[^<>]*>|<![^<>]*>|<\?[^<>]*>", re.IGNORECASE
)
_BREAKS = re.compile("br|p|div|tr|li|dd|dt|h[1-6]|hr|table|pre|blockquote")
_SPACES = re.compile(r"\s+")
_CELLS = ("td", "th")
_HIDDEN = ("head", "script", "style")


@dataclass
class Row:
    """A row of a table. Text outside the tables is a row of one cell."""

    cells: list[str] = field(default_factory=list)
    # How many of the cells are `th`.
    headers: int = 0


def bare_html(html: str) -> str:
    """HTML that a program has put in CDATA, or escaped, once too often."""
    if "<" not in html and re.search(r"(?i)&lt;(?:table|br|!\[CDATA)\b", html):
        html = _unescaped(html)
    if html.lstrip().startswith("<![CDATA["):
        return html.replace("<![CDATA[", "").replace("]]>", "")
    return html


def plain_text(html: str) -> str:
    if "<" not in html and "&" not in html:
        return html.strip()
    return _tidy("".join(text + _gap(tag) for text, tag, _ in _pieces(html)))


def text_blocks(html: str) -> list[list[Row]]:
    """The rows, in a block for each stretch between the starts and ends of tables."""
    blocks = [[Row()]]
    texts: list[str] = []
    is_in_cell = False
    for text, tag, is_closing in _pieces(html):
        texts.append(text)
        if tag not in ("table", "tr", *_CELLS, "end"):
            texts.append(_gap(tag))
            continue
        row, cell = blocks[-1][-1], _tidy("".join(texts))
        texts.clear()
        if cell or is_in_cell:
            row.cells.append(cell)
        is_in_cell = tag in _CELLS and not is_closing
        row.headers += is_in_cell and tag == "th"
        if tag == "table":
            blocks.append([Row()])
        elif tag == "tr":
            blocks[-1].append(Row())
    return [[row for row in block if any(row.cells)] for block in blocks]


def _pieces(html: str) -> Iterator[tuple[str, str, bool]]:
    """Each visible text, with the name of the tag after it and whether that closes an element."""
    hidden, at = "", 0
    for tag in _TAG.finditer(html):
        name = (tag["name"] or "").lower()
        if not hidden:
            text = html[at : tag.start()]
            yield text and _SPACES.sub(" ", text), name, bool(tag["slash"])
        at = tag.end()
        if name in _HIDDEN and hidden in ("", name):
            hidden = "" if tag["slash"] else name
    rest = "" if hidden else html[at:]
    # A text with no tags keeps its line breaks.
    yield _SPACES.sub(" ", rest) if at else rest, "end", True


@lru_cache(maxsize=128)
def _gap(tag: str) -> str:
    if _BREAKS.fullmatch(tag):
        return "\n"
    return " " if tag in _CELLS else ""


def _tidy(text: str) -> str:
    if not text:
        return text
    lines = (" ".join(line.split()) for line in _unescaped(text).splitlines())
    return "\n".join(filter(None, lines))


def _unescaped(text: str) -> str:
    if "&" not in text:
        return text
    from html import unescape

    # int() refuses a character number of thousands of digits.
    return unescape(re.sub(r"&#\d{20,}", "", text))
