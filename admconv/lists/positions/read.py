"""Reads the positions of a list's rows, once it is decided which columns give them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from math import isnan, nan

from admconv.base import catalogue
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.lists.positions.pair import Errors, Pair
from admconv.lists.table import Batch, Table
from admconv.model.vocabulary import words_by_key
from admconv.text.positions import PositionReader

# About 200 m: a second copy of a position is rounded differently, or on another datum.
_SAME_POSITION_DEGREES = 0.002
# A spreadsheet may show a sum or a mean with two decimals.
_SAME_TOTAL_DEGREES = 0.006
_MAX_DECIMALS = 9


class PairReader:
    """Reads one pair of columns, and checks it against the pairs that repeat it."""

    def __init__(
        self, pair: Pair, repeats: list[Pair], table: Table, options: Options, report: Report
    ) -> None:
        self._pair = pair
        self._repeats = repeats
        self._table = table
        self._report = report
        self._salvages = options.salvage
        # The pair has had its columns swapped already.
        self._positions = PositionReader(replace(options, swap_axes=False), report)
        # Of the rows so far, to know a row of totals by.
        self._latitude_sum, self._count = 0.0, 0

    def read(self, batch: Batch) -> tuple[list[float], list[float], set[int]]:
        """Return latitudes, longitudes, and the rows that were skipped and have been reported.

        A row with no position, or one that was skipped, has NaN.
        """
        errors: Errors = {}
        latitudes, longitudes = self._pair.read(batch, errors)
        for repeat in self._repeats:
            self._report_disagreements(repeat, batch, latitudes, longitudes)
            _fill_gaps(repeat, batch, latitudes, longitudes)
        is_sound = not errors and _are_within(latitudes, 90) and _are_within(longitudes, 180)
        is_sound = is_sound and not (self._salvages and 0 in latitudes)
        if is_sound and self._positions.is_plain and not _may_have_totals(batch):
            self._latitude_sum += sum(latitudes)
            self._count += len(latitudes)
            return latitudes, longitudes, set()
        return latitudes, longitudes, self._check_each(batch, latitudes, longitudes, errors)

    def _check_each(
        self, batch: Batch, latitudes: list[float], longitudes: list[float], errors: Errors
    ) -> set[int]:
        """Make each row's numbers a position or NaN, in place. Return the rows that are skipped."""
        skipped = set()
        for row, number in enumerate(batch.numbers):
            y, x, place = latitudes[row], longitudes[row], self._table.place(number)
            latitudes[row] = longitudes[row] = nan
            # A projection's origin is put where no place is.
            # And with `--salvage`, 0, 0 is what is left of a row that was misread.
            is_origin = y == x == 0 and (self._positions.is_projected or self._salvages)
            if row not in errors and (isnan(y + x) or is_origin):
                continue
            total = _kind_of_total(batch.columns[0][row])
            if total and (row in errors or self._is_total(total, y)):
                self._report.add(catalogue.TOTALS_SKIPPED, detail=place)
            elif row in errors:
                self._positions.refuse(errors[row], place)
            elif position := self._positions.from_numbers(y, x, place):
                latitudes[row], longitudes[row] = position
                self._latitude_sum += position[0]
                self._count += 1
                continue
            skipped.add(row)
        return skipped

    def _is_total(self, kind: str, latitude: float) -> bool:
        """Say whether a latitude is the total or mean of those above. A dock may be Total too."""
        if self._count < 2:
            return False
        expected = self._latitude_sum / self._count if kind == "mean" else self._latitude_sum
        return abs(latitude - expected) < _SAME_TOTAL_DEGREES

    def _report_disagreements(
        self, repeat: Pair, batch: Batch, latitudes: list[float], longitudes: list[float]
    ) -> None:
        other, used = repeat.label, self._pair.label
        if other == used:
            other += f" from column {repeat.columns[0].index + 1} on"
        for row in disagreements(repeat, batch, latitudes, longitudes):
            place = self._table.place(batch.numbers[row])
            self._report.add(catalogue.ROWS_DISAGREE, detail=place, other=other, used=used)


def _are_within(degrees: list[float], limit: float) -> bool:
    """Say whether all are numbers from -limit to limit."""
    if not degrees:
        return True
    return -limit <= min(degrees) and max(degrees) <= limit and not isnan(sum(degrees))


def _kind_of_total(first_cell: str) -> str:
    """Return `total` or `mean` for a first cell such as `Grand total:`, and else nothing."""
    word = first_cell.strip().lower().removeprefix("grand ").removesuffix(":")
    return next((kind for kind in ("total", "mean") if word in words_by_key("words")[kind]), "")


def _may_have_totals(batch: Batch) -> bool:
    """Say quickly whether any first cell has a word for a total in it."""
    text = "\n".join(batch.columns[0]).lower()
    if not text.islower():
        # It has no letters at all.
        return False
    words = words_by_key("words")
    return any(word in text for word in words["total"] | words["mean"])


def _fill_gaps(repeat: Pair, batch: Batch, latitudes: list[float], longitudes: list[float]) -> None:
    """Give rows with no position that of `repeat`, if its signs agree wherever both have one."""
    if not isnan(sum(latitudes)):
        return
    ys, xs = repeat.read(batch, {})
    rows = zip(latitudes, longitudes, ys, xs, strict=True)
    both = [row for row in rows if not isnan(sum(row))]
    # A copy that leaves out its signs would put those rows into another hemisphere.
    if both and all(latitude * y >= 0 and longitude * x >= 0 for latitude, longitude, y, x in both):
        for row, latitude in enumerate(latitudes):
            if isnan(latitude):
                latitudes[row], longitudes[row] = ys[row], xs[row]


def disagreements(
    repeat: Pair, batch: Batch, latitudes: Sequence[float], longitudes: Sequence[float]
) -> list[int]:
    """Return the rows in which `repeat` gives another position, beyond its own rounding."""
    rows = set()
    every_text = repeat.texts(batch, {}).values()
    axes = zip(every_text, (latitudes, longitudes), repeat.read(batch, {}), strict=True)
    for texts, used, repeated in axes:
        # A copy with no signs says nothing about the hemisphere.
        is_signed = any(value < 0 for value in repeated) or re.search("[A-Z]", "".join(texts))
        for row, (one, other) in enumerate(zip(used, repeated, strict=True)):
            difference = abs(one - other) if is_signed else abs(abs(one) - other)
            difference = min(difference, abs(360 - difference))
            # A 0 stands for no value.
            if other and difference > _SAME_POSITION_DEGREES and difference > _step(texts[row]):
                rows.add(row)
    return sorted(rows)


def _step(text: str) -> float:
    """Return the worth of an angle's last digit in degrees: 0.01 for `27.51`, 1/60 for `27 30`."""
    decimals = re.findall(r"\d+(?:[.,](\d+))?", text)[:3]
    if not decimals:
        return 0
    return float(1 / 60 ** (len(decimals) - 1) / 10 ** min(len(decimals[-1]), _MAX_DECIMALS))
