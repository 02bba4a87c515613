"""Takes the plain text from an HTML description, whole or as the rows of its tables."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

_TAG_NAMES = (
    "a|b|big|blockquote|body|br|caption|center|code|col|colgroup|dd|div|dl|dt|em|font|h[1-6]|head|"
    "hr|html|i|iframe|img|li|link|meta|nobr|ol|p|pre|script|small|span|strong|style|sub|sup|table|"
    "tbody|td|tfoot|th|thead|title|tr|u|ul"
)
# `<td class="a">`, `</td>`, `<!-- -->` or `<?xml ?>`. Only known names count, so that `depth <2 m`
# and `<c>` stay text.
_TAG = re.compile(
    rf"<(?P<slash>/?)(?P<name>{_TAG_NAMES})(?=[\s/>])[^<>]*>|<![^<>]*>|<\?[^<>]*>", re.IGNORECASE
)
# The tags that start a new line.
_BREAKS = re.compile("br|p|div|tr|li|dd|dt|h[1-6]|hr|table|pre|blockquote")
_SPACES = re.compile(r"\s+")
_CELLS = ("td", "th")
# The address in `<a class="x" href="https://example.org">`.
_LINK = r"""(?i)<a\s[^<>]*?\bhref\s*=\s*["']?([^\s"'<>]+)"""
# The elements whose text a browser does not show.
_HIDDEN = ("head", "script", "style")
# Stands for a tag's name after the last text.
_END = "end"
_CELL_EDGES = ("table", "tr", *_CELLS, _END)


@dataclass
class Row:
    """A row of a table. Text outside the tables is a row of one cell."""

    cells: list[str] = field(default_factory=list)
    # How many of the cells are `th`.
    headers: int = 0


def bare_html(html: str) -> str:
    """Return HTML without the extra escaping or CDATA that some programs wrap it in.

    `a&lt;br&gt;b` and `<![CDATA[a<br>b]]>` both give `a<br>b`.
    """
    if "<" not in html and re.search(r"(?i)&lt;(?:table|br|!\[CDATA)\b", html):
        html = _unescaped(html)
    if html.lstrip().startswith("<![CDATA["):
        return html.replace("<![CDATA[", "").replace("]]>", "")
    return html


def plain_text(html: str) -> str:
    """Return the text that a browser would show, with no blank lines.

    `<b>Rock</b> &amp; reef<br>2 m` gives the two lines `Rock & reef` and `2 m`.
    """
    if "<" not in html and "&" not in html:
        return html.strip()
    return _tidy("".join(text + _gap(tag) for text, tag, _ in _pieces(html)))


def hidden_links(html: str, text: str) -> list[str]:
    """Return the addresses of the links in HTML that its plain `text` does not show."""
    links = map(plain_text, re.findall(_LINK, html))
    return [link for link in links if link.removeprefix("mailto:") not in text]


def text_blocks(html: str) -> list[list[Row]]:
    """Return the text as blocks of rows. Each `<table>` and `</table>` starts a new block.

    So a heading, a table and a footnote are three blocks. Rows with no text are left out, and a
    block may be empty.
    """
    blocks = [[Row()]]
    texts: list[str] = []
    is_in_cell = False
    for text, tag, is_closing in _pieces(html):
        texts.append(text)
        if tag not in _CELL_EDGES:
            texts.append(_gap(tag))
            continue
        row, cell = blocks[-1][-1], _tidy("".join(texts))
        texts.clear()
        if cell or is_in_cell:
            row.cells.append(cell)
        is_in_cell = tag in _CELLS and not is_closing
        if is_in_cell and tag == "th":
            row.headers += 1
        if tag == "table":
            blocks.append([Row()])
        elif tag == "tr":
            blocks[-1].append(Row())
    return [[row for row in block if any(row.cells)] for block in blocks]


def _pieces(html: str) -> Iterator[tuple[str, str, bool]]:
    """Yield each visible text, the name of the tag after it, and whether that is an end tag.

    White space becomes single spaces, but a text with no tags at all keeps its line breaks.
    """
    hidden = ""  # The name of the hidden element that we are in, if any.
    at = 0
    for tag in _TAG.finditer(html):
        name = (tag["name"] or "").lower()
        if not hidden:
            text = html[at : tag.start()]
            yield (_SPACES.sub(" ", text) if text else ""), name, bool(tag["slash"])
        at = tag.end()
        if name in _HIDDEN and hidden in ("", name):
            hidden = "" if tag["slash"] else name
    rest = "" if hidden else html[at:]
    if at > 0:
        rest = _SPACES.sub(" ", rest)
    yield rest, _END, True


@lru_cache(maxsize=128)
def _gap(tag: str) -> str:
    """Return the white space that a tag puts between texts: a line break, a space or nothing."""
    if _BREAKS.fullmatch(tag):
        return "\n"
    return " " if tag in _CELLS else ""


def _tidy(text: str) -> str:
    """Return a text with references such as `&amp;` decoded, single spaces and no blank lines."""
    if not text:
        return text
    lines = (" ".join(line.split()) for line in _unescaped(text).splitlines())
    return "\n".join(filter(None, lines))


def _unescaped(text: str) -> str:
    """Return a text with references such as `&amp;` and `&#233;` decoded."""
    if "&" not in text:
        return text
    from html import unescape

    # int() refuses a character number of thousands of digits.
    return unescape(re.sub(r"&#\d{20,}", "", text))
