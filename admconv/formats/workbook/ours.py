"""What the reader must know of the workbooks that we write."""

import re

OUTINGS = "Outings"
OUTING_TITLES = ("Track", "Segment", "Date")

# Spreadsheet programs change control characters as they save, so Unicode's pictures of them stand
# in: a return is ␍. A picture that was in the text itself gets the last picture, ␡, before it.
_PICTURES = 0x2400
_TO_PICTURES = {code: chr(_PICTURES + code) for code in range(32) if chr(code) != "\n"}
_TO_PICTURES |= {code: f"␡{chr(code)}" for code in range(_PICTURES, ord("␡") + 1)}
_PICTURE = re.compile("␡(?P<itself>[␀-␡])|[␀-␟]")


def with_pictures(text: str) -> str:
    return text.translate(_TO_PICTURES)


def without_pictures(text: str) -> str:
    if text.isascii():
        return text
    return _PICTURE.sub(lambda found: found["itself"] or chr(ord(found.group()) - _PICTURES), text)


def further_name(name: str, number: int) -> str:
    """Of the sheet in which a table goes on. Its first sheet has the number 1."""
    return name if number == 1 else f"{name} {number}"
