"""Applies the plan for a list's positions to a batch of its rows."""

import re
from collections.abc import Sequence
from dataclasses import replace
from math import isnan, nan

from admconv.base import catalogue
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.lists.positions.pair import Errors, Pair
from admconv.lists.table import Batch, Table
from admconv.text.positions import PositionReader

_TOTAL = re.compile(r"(?i)((grand |sub)?totals?|sum|summe|(?P<mean>average|mean)):?")
# About 200 m: a second copy of a position is rounded differently, or on another datum.
_TOLERANCE = 0.002


class PairReader:
    def __init__(
        self, pair: Pair, repeats: list[Pair], table: Table, options: Options, report: Report
    ) -> None:
        self._pair = pair
        self._repeats = repeats
        self._table = table
        self._report = report
        # The plan has swapped the columns already.
        self._positions = PositionReader(replace(options, swap_axes=False), report)
        self._latitude_sum, self._count = 0.0, 0

    def read(self, batch: Batch) -> tuple[list[float], list[float], set[int]]:
        """Latitudes and longitudes, NaN where there is none; and the rows that were passed over."""
        errors: Errors = {}
        latitudes, longitudes = self._pair.read(batch, errors)
        for repeat in self._repeats:
            self._compare(repeat, batch, latitudes, longitudes)
        is_sound = not errors and _within(latitudes, 90) and _within(longitudes, 180)
        if is_sound and self._positions.is_plain and not self._may_have_totals(batch):
            self._latitude_sum += sum(latitudes)
            self._count += len(latitudes)
            return latitudes, longitudes, set()

        passed_over = set()
        for row, number in enumerate(batch.numbers):
            position, place = None, self._table.place(number)
            if row in errors and _TOTAL.fullmatch(batch.columns[0][row].strip()):
                self._report.add(catalogue.TOTALS_SKIPPED, detail=place)
            elif row in errors:
                self._positions.refuse(errors[row], place)
            elif self._is_missing(latitudes[row], longitudes[row]):
                latitudes[row] = longitudes[row] = nan
                continue
            elif self._is_total(batch.columns[0][row], latitudes[row]):
                self._report.add(catalogue.TOTALS_SKIPPED, detail=place)
            else:
                position = self._positions.from_numbers(latitudes[row], longitudes[row], place)
            latitudes[row], longitudes[row] = position or (nan, nan)
            if position is None:
                passed_over.add(row)
            else:
                self._latitude_sum += position[0]
                self._count += 1
        return latitudes, longitudes, passed_over

    def _is_missing(self, y: float, x: float) -> bool:
        # A projection's origin is put where no place is.
        return isnan(y + x) or (y == x == 0 and self._positions.is_projected)

    def _may_have_totals(self, batch: Batch) -> bool:
        text = "\n".join(batch.columns[0]).lower()
        return any(word in text for word in ("total", "sum", "average", "mean"))

    def _is_total(self, first_cell: str, latitude: float) -> bool:
        """A spreadsheet's sum or mean of the positions. A fuel dock may be called Total too."""
        found = _TOTAL.fullmatch(first_cell.strip())
        if self._count < 2 or found is None:
            return False
        return abs(latitude - self._latitude_sum / (self._count if found["mean"] else 1)) < 0.006

    def _compare(
        self, repeat: Pair, batch: Batch, latitudes: list[float], longitudes: list[float]
    ) -> None:
        """Reports the rows in which `repeat` disagrees, and fills in those that only it has."""
        for row in disagreements(repeat, batch, latitudes, longitudes):
            other = repeat.label
            if other == self._pair.label:
                other += f" from column {repeat.columns[0].index + 1} on"
            self._report.add(
                catalogue.ROWS_DISAGREE,
                detail=self._table.place(batch.numbers[row]),
                other=other,
                used=self._pair.label,
            )
        if not isnan(sum(latitudes)):
            return
        ys, xs = repeat.read(batch, {})
        # A copy that leaves out its signs would put those rows into another hemisphere.
        both = [
            row
            for row in range(len(ys))
            if not isnan(latitudes[row] + longitudes[row] + ys[row] + xs[row])
        ]
        if both and all(ys[row] * latitudes[row] >= 0 <= xs[row] * longitudes[row] for row in both):
            for row, latitude in enumerate(latitudes):
                if isnan(latitude):
                    latitudes[row], longitudes[row] = ys[row], xs[row]


def _within(degrees: list[float], limit: float) -> bool:
    return not degrees or (
        -limit <= min(degrees) and max(degrees) <= limit and not isnan(sum(degrees))
    )


def disagreements(
    repeat: Pair, batch: Batch, latitudes: Sequence[float], longitudes: Sequence[float]
) -> list[int]:
    """The rows in which `repeat` gives another position, beyond the rounding of its texts."""
    texts = repeat.texts(batch, {})
    rows = set()
    for axis, ours, theirs in zip(
        texts, (latitudes, longitudes), repeat.read(batch, {}), strict=True
    ):
        # A copy with no signs says nothing about the hemisphere.
        is_unsigned = not any(value < 0 for value in theirs) and not re.search(
            "[A-Z]", "".join(texts[axis])
        )
        for row, (one, other) in enumerate(zip(ours, theirs, strict=True)):
            difference = abs(abs(one) - other) if is_unsigned else abs(one - other)
            difference = min(difference, abs(360 - difference))
            if other and difference > _TOLERANCE and difference > _rounding(texts[axis][row]):
                rows.add(row)
    return sorted(rows)


def _rounding(text: str) -> float:
    """The step of its last digit, in degrees."""
    numbers = re.findall(r"\d+(?:[.,](\d+))?", text)[:3]
    return 1 / 60 ** (len(numbers) - 1) / 10 ** len(numbers[-1][:9]) if numbers else 0
