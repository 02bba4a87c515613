"""Reads a list's dates and times of day, in the zone and the order that their headers give."""

import re
from collections.abc import Sequence
from dataclasses import replace

from admconv.base import catalogue
from admconv.base.errors import ReadError
from admconv.base.options import DateOrder
from admconv.lists.table import Batch, Column, Table
from admconv.lists.values import ValueReader
from admconv.text.times import full_year

_ZONE = re.compile(r"(?:utc|gmt|zulu) ?(?P<offset>[+-](?:1[0-4]|0?\d)(?::?[0-5]\d)?)?")
# `local`, or a short name such as EST, which stands for several zones.
_VAGUE_ZONE = re.compile(r"local|\b(?:[a-z]{1,2}[sde]t|mes?z)\b")
_ORDERS: dict[DateOrder, str] = {"dmy": r"\b(dd|tt|jj)\Wmm\W[yaj]", "mdy": r"\bmm\Wdd\Wyy"}


class TimeColumns:
    def __init__(self, table: Table, columns: list[Column], values: ValueReader) -> None:
        self._table = table
        options, titles = values.options, " ".join(column.title for column in columns).lower()
        if zone := _ZONE.search(titles):
            options = replace(options, assume_timezone=zone["offset"])
        elif _VAGUE_ZONE.search(titles) and not options.assume_timezone:
            values.report.add(catalogue.ZONE_ASSUMED)
        for order, picture in _ORDERS.items():
            if re.search(picture, titles):
                options = replace(options, date_order=options.date_order or order)
        self._has_short_years = bool(re.search(r"\b(yy|aa|åå|jj)\Wmm\W(dd|tt)\b", titles))
        self._reader = values.times.under(options)

    def read(self, dates: Sequence[str], times: Sequence[str], batch: Batch) -> list[float]:
        """Unix seconds. Either of the columns may be missing."""
        texts = _joined(dates, times) if dates and times else dates or times
        if self._has_short_years:
            texts = [re.sub(r"^\d\d(?=\D)", _full_year, text) for text in texts]
        try:
            return self._reader.read_all(texts)
        except ReadError as error:
            error.place = self._place_of_refusal(texts, batch)
            raise

    def _place_of_refusal(self, texts: Sequence[str], batch: Batch) -> str:
        for number, text in zip(batch.numbers, texts, strict=True):
            try:
                self._reader.read(text)
            except ReadError:
                return self._table.place(number)
        return ""


def _full_year(digits: re.Match[str]) -> str:
    return str(full_year(digits[0]))


def _joined(dates: Sequence[str], times: Sequence[str]) -> list[str]:
    if set(map(len, dates)) == {len("2024/06/01")} and set(map(len, times)) == {len("12:00:00")}:
        return list(map(" ".join, zip(dates, times, strict=True)))
    return list(map(_date_with_time, dates, times))


def _date_with_time(date: str, time: str) -> str:
    # A time of day has no year in it, and so no second dash, slash or dot between digits.
    if re.search(r"\d[-/.]\w+[-/.]\d|\d{9}", time[:12]):
        return time
    # `0930` or `093015`, of which a spreadsheet may have dropped the zero.
    if re.fullmatch(r"\d{3,6}", time):
        time = ":".join(re.findall("..", time.zfill(len(time) + len(time) % 2)))
    # Spreadsheets add a midnight of their own to a date.
    day = re.sub(r"[ T]0?0:00(:00)?$", "", date.strip()) if time else date
    return f"{day} {time}".strip()
