"""Text that someone typed: one place a line, with its position among other words."""

import re
from collections.abc import Iterable
from itertools import takewhile

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.lists import Grid, Row, heading_of
from admconv.text.pairs import FoundPosition, find_position
from admconv.text.quantities import FATHOMS, FEET, METRES, unit_named

_TITLES = ("name", "position", "depth", "notes")

_PUNCTUATION = " \t,;:|/-–—=@"
_BROKEN_POSITION = re.compile(r"°|\b[NSEW] ?\d\d?\d?[ .-]\d|\d[.,]\d+ ?[NSEW]\b")
# `40 ft`, `-1.5 m`, `1,234 ft`, `3-12 m`. What it says is for the reader of lists to decide.
_MEASURE = (
    r"(?P<value>(?:[-−]|\d+(?:[.,]\d+)? ?(?:[-–~]|to) ?)?\d+(?:[.,]\d+)* ?(?P<unit>[^\W\d]+|['′]))"
)
_PHRASE_ENDS = r"\.?(?=$|\t|  | ?[,;|(]| [-–—])"
# A length among other words may be a distance, a height or a clearance. These are depths.
_DEPTHS = (
    re.compile(rf"^{_MEASURE}{_PHRASE_ENDS}"),
    re.compile(rf"(?P<word>[^\W\d]+)[:= ]+{_MEASURE}(?![\w']| ?\d)"),
    re.compile(rf"(?<![\w.,-]){_MEASURE} (?:deep|of water)\b"),
)


def looks_typed(lines: Iterable[str], needs_letters: bool) -> bool:
    """Some line has a position with letters, or many have one without."""
    filled = [line for line in lines if line.strip()]
    found = [position for position in map(find_position, filled) if position]
    are_many = len(found) > len(filled) / 3
    return any(position.order_is_known for position in found) or (are_many and not needs_letters)


def typed_grid(lines: Iterable[str], options: Options, report: Report) -> Grid:
    rows: list[Row] = []
    for number, line in enumerate(lines, 1):
        text = line.replace("\xa0", " ").strip()
        if found := find_position(text):
            cells = _cells(text, found)
            # A position that stands alone may have its name on the line above.
            if not cells[0] and rows and rows[-1][0] == number - 1 and len(rows[-1][1]) == 1:
                cells[0] = rows.pop()[1][0].strip(_PUNCTUATION)
            rows.append((number, cells))
            _report_doubts(found, cells[-1], f"line {number}", options, report)
        elif text:
            rows.append((number, [text]))

    titles = list(takewhile(_is_title, rows))
    for number, (text,) in titles:
        detail = f"line {number}, {quote(text)}"
        report.add(catalogue.LINES_ABOVE_PLACES, detail=detail)
    remarks = "; ".join(text for _, (text,) in titles)
    return Grid(lambda: iter(rows[len(titles) :]), _TITLES, noun="line", remarks=remarks)


def _is_title(row: Row) -> bool:
    _, cells = row
    return len(cells) == 1 and not _BROKEN_POSITION.search(cells[0])


def _report_doubts(
    found: FoundPosition, notes: str, place: str, options: Options, report: Report
) -> None:
    if not found.order_is_known and not options.swap_axes:
        report.add(catalogue.LATITUDE_TAKEN_FIRST)
    if find_position(notes):
        report.add(catalogue.SECOND_POSITIONS, detail=place)


def _cells(line: str, found: FoundPosition) -> list[str]:
    before = re.sub(r"^[-*•] |[(\[]$|\bat$", "", line[: found.start].strip())
    depth, after = _take_depth(line[found.end :].lstrip(")]. "))
    # Two spaces or a tab part the columns of a printed table.
    parts = [part.strip(_PUNCTUATION) for part in re.split(r"\t|  +", f"{before}\t{after}")]
    name, *rest = [part for part in parts if part] or [""]
    return [name, f"{found.latitude}; {found.longitude}", depth, " ".join(rest)]


def _take_depth(text: str) -> tuple[str, str]:
    """The depth, and the rest of the text."""
    # A dash is a minus only between a space or a colon and a digit.
    text = re.sub(rf"^(?:(?!(?<![\w-])-\d)[{re.escape(_PUNCTUATION)}])+", "", text).rstrip(
        _PUNCTUATION
    )
    for pattern in _DEPTHS:
        for found in pattern.finditer(text):
            word, unit = found.groupdict().get("word"), unit_named(found["unit"], "depth")
            # A capital M is a light's range in miles.
            is_depth_unit = unit in (METRES, FEET, FATHOMS) and found["unit"] != "M"
            if is_depth_unit and (word is None or heading_of(word).attribute == "depth"):
                rest = text[: found.start()], text[found.end() :]
                return found["value"], " ".join(part.strip(_PUNCTUATION) for part in rest).strip()
    return "", text
