"""The plain text of an HTML description."""

import re

_TAG_NAMES = (
    "a|b|big|blockquote|body|br|center|code|dd|div|dl|dt|em|font|h[1-6]|head|hr|html|i|iframe|img|"
    "li|link|meta|ol|p|pre|script|small|span|strong|style|sub|sup|table|tbody|td|th|thead|title|"
    "tr|u|ul"
)
# Only known names count, so that `depth <2 m` and `<c>` stay text.
_TAG = re.compile(rf"<(/?)({_TAG_NAMES})(?=[\s/>])[^<>]*>|<![^<>]*>|<\?[^<>]*>", re.IGNORECASE)
_BREAKS = re.compile("br|p|div|tr|li|dd|dt|h[1-6]|hr|table|pre|blockquote")
_HIDDEN = ("head", "script", "style")


def plain_text(html: str) -> str:
    if "<" not in html and "&" not in html:
        return html.strip()
    from html import unescape

    pieces, hidden, at = [], "", 0
    for tag in _TAG.finditer(html):
        if not hidden:
            pieces.append(re.sub(r"\s+", " ", html[at : tag.start()]))
        name, at = (tag[2] or "").lower(), tag.end()
        if name in _HIDDEN and hidden in ("", name):
            hidden = "" if tag[1] else name
        pieces.append("\n" if _BREAKS.fullmatch(name) else " " if name in ("td", "th") else "")
    if not hidden:
        pieces.append(re.sub(r"\s+", " ", html[at:]) if at else html)
    # int() refuses a character number of thousands of digits.
    text = unescape(re.sub(r"&#\d{20,}", "", "".join(pieces)))
    return "\n".join(filter(None, (" ".join(line.split()) for line in text.splitlines())))
