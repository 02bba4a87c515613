"""Text that someone typed: one place a line, with its position among other words."""

import re
from collections.abc import Iterable
from itertools import takewhile

from admconv.base.errors import quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.lists.grid import Grid, Row
from admconv.lists.headings import heading_of
from admconv.text.pairs import Found, find_position
from admconv.text.quantities import unit_named

_TITLES = ("name", "position", "depth", "notes")

_PUNCTUATION = " \t,;:|/-–—=@"
_BROKEN_POSITION = re.compile(r"°|\b[NSEW] ?\d\d?\d?[ .-]\d|\d[.,]\d+ ?[NSEW]\b")
_MEASURE = re.compile(
    r"(?:(?P<word>[^\W\d]+)[:= ]+)?(?P<value>\d+(?:[.,]\d+)? ?(?P<unit>[^\W\d]+|['′]))"
    r"\.?(?: (?P<after>\w+))?"
)
_NOT_A_DEPTH = re.compile(
    r"(?i)long|high|tall|wide|off|from|away|of|[nsew]|north|south|east|west|relief"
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
        found = find_position(text)
        if found is None:
            rows += [(number, [text])] if text else []
            continue
        cells = _cells(text, found)
        # A position that stands alone may have its name on the line above.
        if not cells[0] and rows and rows[-1][0] == number - 1 and len(rows[-1][1]) == 1:
            cells[0] = rows.pop()[1][0].strip(_PUNCTUATION)
        rows.append((number, cells))
        if not found.order_is_known and not options.swap_axes:
            message = (
                "positions have no letters, so the latitude was taken to come first; if not, use "
                "--swap-axes"
            )
            report.warn("columns-guessed", message, count=None)
        if re.search(r"\d{2}\D+\d{2}", cells[3]) and find_position(cells[3]):
            report.warn(
                "second-position",
                "further positions on a line kept as notes only",
                detail=f"line {number}",
            )
    titles = list(
        takewhile(lambda row: len(row[1]) == 1 and not _BROKEN_POSITION.search(row[1][0]), rows)
    )
    for number, (text,) in titles:
        report.info(
            "row-skipped",
            "lines above the first place skipped",
            detail=f"line {number}, {quote(text)}",
        )
    return Grid(lambda: iter(rows[len(titles) :]), _TITLES, noun="line")


def _cells(line: str, found: Found) -> list[str]:
    before = re.sub(r"^[-*•] |[(\[]$|\bat$", "", line[: found.start].strip()).strip(_PUNCTUATION)
    after = line[found.end :].lstrip(")]. ").strip(_PUNCTUATION)
    depth, after = _take_depth(after)
    # Two spaces or a tab part the columns of a printed table.
    name, *rest = [
        part for part in re.split(r"\t|  +", before) + re.split(r"\t|  +", after) if part
    ] or [""]
    return [name.strip(_PUNCTUATION), f"{found.latitude}; {found.longitude}", depth, " ".join(rest)]


def _take_depth(text: str) -> tuple[str, str]:
    """A length is the depth if a word says so, or if nothing stands between it and the position."""
    for measure in _MEASURE.finditer(text):
        is_named = bool(measure["word"]) and heading_of(measure["word"]).attribute == "depth"
        is_first = measure.start("value") == 0 and not _NOT_A_DEPTH.fullmatch(
            measure["after"] or ""
        )
        unit = unit_named(measure["unit"], "depth")
        if unit and unit.scale < 2 and (is_named or is_first or measure["after"] == "deep"):
            start = measure.start() if is_named else measure.start("value")
            end = measure.end() if measure["after"] == "deep" else measure.end("value")
            return measure[
                "value"
            ], f"{text[:start].strip(_PUNCTUATION)} {text[end:].strip(_PUNCTUATION)}".strip()
    return "", text
