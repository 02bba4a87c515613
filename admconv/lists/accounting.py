"""Accounts for the rows of a list that are left out although they seem to hold a position."""

import re
from collections.abc import Sequence

from admconv.base import catalogue
from admconv.base.errors import ReadError, offer
from admconv.base.options import Options
from admconv.base.report import Report, counted
from admconv.text.pairs import find_position

# Decimal degrees, as a price or a version never is: `27.510`.
_FINE_NUMBER = re.compile(r"\d[.,]\d{3}")
_MAX_CELLS = 100


def holds_position(row: Sequence[str]) -> bool:
    """Say whether a row has a latitude and a longitude: with letters, marks or three decimals."""
    found = find_position(" ; ".join(filter(None, row[:_MAX_CELLS])))
    if found is None:
        return False
    halves = found.latitude, found.longitude
    return found.order_is_known or all("°" in half or _FINE_NUMBER.search(half) for half in halves)


def refuse_if_most_are_left_out(
    left_out: int, loaded: int, options: Options, place: str = ""
) -> None:
    """Raise ReadError if more positions were left out than loaded, unless `--salvage` is set."""
    if left_out > loaded > 0 and not options.salvage:
        cause = f"only {loaded:,} of its {counted(left_out + loaded, 'position')} can be read"
        error = ReadError(cause, place=place, code="no-columns")
        raise offer(error, "--salvage takes those, and lists the others.", salvage=True)


def rows_left_out(report: Report) -> int:
    """Return how many rows of a list never reached its columns, although they may be places."""
    return report.count_of(catalogue.POSITIONS_ABOVE_HEADER, catalogue.ROWS_TOO_WIDE)
