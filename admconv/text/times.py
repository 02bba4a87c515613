"""Reads a time in any of the ways that people and programs write them."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from math import nan
from time import time

from admconv.base import catalogue
from admconv.base.errors import ReadError, quote
from admconv.base.options import DateOrder, Options
from admconv.base.report import Report
from admconv.base.zones import parse_zone
from admconv.model import to_seconds
from admconv.model.times import from_local

_MONTHS = "january february march april may june july august september october november december"
_CLOCK = re.compile(
    r"(?:(?<=\d)t|[ ,_]+(?:at )?)(\d\d?)(?::(\d\d)(?::(\d\d?)(?:[.,](\d+))?)?|(?= ?[ap]\.?m))"
    r" ?(?:([ap])\.?m\.?)? ?(?:z|utc|gmt)? ?(?:([+-])(\d\d?)(?::?(\d\d))?)?"
    r"(?: ?\(?(?:utc|gmt)\)?)?$"
)
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)[t ](\d\d)(\d\d)(\d\d)")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.:](\d\d?)[-/.:](\d\d?)z?|((?:19|20)\d\d)(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)(?!\d)")
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_NAMED = tuple(
    re.compile(rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[., ]+)?{order}")
    for order in (
        rf"{_DAY}[-/. ]*(?P<month>[a-z]+)[-/., ]*(?P<year>\d{{4}}|\d\d)",
        rf"(?P<month>[a-z]+)[-/. ]*{_DAY}[-/., ]+(?P<year>\d{{4}}|\d\d)",
        rf"(?P<year>\d{{4}})[-/. ]*(?P<month>[a-z]+)[-/. ]*{_DAY}",
    )
)
_ZONE = re.compile(r"\d ?z$|utc|gmt|[:t][\d.,]+ ?(?:[ap]\.?m\.? ?)?[+-]\d|^\d{9,}(?:\.\d+)?$")
_PLAIN_TIMES = re.compile(r"(?:\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d{1,6})?Z\n)*")
# Also Sweden's way to write the year first.
_SHORT_YEAR = re.compile(r"\s*\d\d-\d\d-\d\d(?!\d)")
_YEAR = 366 * 86_400
# What datetime can hold, less a day for zones.
_EARLIEST, _LATEST = -62_135_510_400, 253_402_214_400
_MAX_LENGTH = 80


def parse_time(text: str, order: Callable[[], DateOrder | None] = lambda: None) -> float:
    """Unix seconds. No zone means UTC. Raises ValueError for a text that is no time."""
    if len(text) > _MAX_LENGTH:
        raise ValueError(text)
    tidy = " ".join(text.lower().replace("−", "-").split())
    if re.fullmatch(r"\d{9,10}(?:\.\d+)?", tidy):
        return float(tidy)
    if re.fullmatch(r"1\d{12}", tidy):
        return int(tidy) / 1000
    tidy = _COMPACT.sub(r"\1-\2-\3t\4:\5:\6", tidy)
    clock = _CLOCK.search(tidy)
    day = datetime(*_date(tidy[: clock.start()] if clock else tidy, order), tzinfo=UTC)
    try:
        seconds = to_seconds(day + _time_of_day(clock) if clock else day)
    except OverflowError:
        raise ValueError(text) from None
    if not _EARLIEST <= seconds <= _LATEST:
        raise ValueError(text)
    return seconds


def names_zone(text: str) -> bool:
    """Whether a time says where it holds, as `Z`, an offset and Unix time do."""
    return bool(_ZONE.search(text.strip().lower().replace("−", "-")))


def has_clock(text: str) -> bool:
    return bool(re.search(r"\d:\d|\dt\d|\d ?[ap]\.?m\b|^\s*\d{9}", text.lower()))


def _time_of_day(clock: re.Match[str]) -> timedelta:
    hour, minute, second, zone_hours, zone_minutes = (int(clock[n] or 0) for n in (1, 2, 3, 7, 8))
    if clock[5]:
        if not 1 <= hour <= 12:
            raise ValueError(clock[0])
        hour = hour % 12 + (12 if clock[5] == "p" else 0)
    # 24:00:00 ends a day, and :60 is a leap second.
    if (hour, minute, second) > (24, 0, 0) or max(minute, zone_minutes) > 59 or second > 60:
        raise ValueError(clock[0])
    if zone_hours > 14:
        raise ValueError(clock[0])
    zone = timedelta(hours=zone_hours, minutes=zone_minutes) * (-1 if clock[6] == "-" else 1)
    microseconds = int((clock[4] or "").ljust(6, "0")[:6])
    return timedelta(hours=hour, minutes=minute, seconds=second, microseconds=microseconds) - zone


def _date(text: str, order: Callable[[], DateOrder | None]) -> tuple[int, int, int]:
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = (int(part) for part in match.groups() if part)
        return year, month, day
    if match := _YEAR_LAST.fullmatch(text):
        first, second = int(match[1]), int(match[2])
        ambiguous = first != second and max(first, second) <= 12 and min(first, second) > 0
        settled = order() or _evident_order(first, second)
        if ambiguous and not settled:
            raise ReadError(
                f"the date {quote(text)} is ambiguous: day first or month first?",
                hint="Settle it with --date-order dmy or --date-order mdy.",
                code="ambiguous-date",
            )
        day, month = (first, second) if settled == "dmy" else (second, first)
        return full_year(match[3]), month, day
    for pattern in _NAMED:
        if (match := pattern.fullmatch(text)) and len(match["month"]) >= 3:
            for month, name in enumerate(_MONTHS.split(), 1):
                if name.startswith(match["month"]):
                    return full_year(match["year"]), month, int(match["day"])
    raise ValueError(text)


def full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) == 4 else year + (1900 if year >= 69 else 2000)


def _evident_order(first: int, second: int) -> DateOrder | None:
    if second <= 12 < first <= 31:
        return "dmy"
    return "mdy" if first <= 12 < second <= 31 else None


class TimeReader:
    """Reads the times of one file. `evidence` gives them all, should a date's order be unclear."""

    def __init__(
        self, report: Report, options: Options, evidence: Callable[[], Iterable[str]]
    ) -> None:
        self._report = report
        self._order = options.date_order
        self._evidence = evidence
        self._zone = parse_zone(options.assume_timezone)
        self._latest = nan
        self._settled = self._is_order_given = self._order is not None

    def under(self, options: Options) -> "TimeReader":
        """For a column of the same file, whose header gives its zone or the order of its dates."""
        return TimeReader(self._report, options, self._evidence)

    def read(self, text: str) -> float:
        """Unix seconds, or NaN: silently for an empty text, and with a warning for a bad one."""
        if len(text) == 20 and text[19] == "Z" and text[10] == "T" and text[7] == "-":
            try:
                return datetime.fromisoformat(text).timestamp()
            except ValueError:
                pass
        if not text.strip():
            return nan
        if partial := re.fullmatch(r"\s*((?:19|20)\d\d)(-0[1-9]|-1[0-2])?\s*", text):
            self._report.add(catalogue.PARTIAL_DATES, detail=quote(text))
            text = f"{partial[1]}{partial[2] or '-01'}-01"
        try:
            seconds = parse_time(text, self._file_order)
        except ValueError:
            self._report.add(catalogue.BAD_TIMES, detail=quote(text.strip()))
            return nan
        if _SHORT_YEAR.match(text) and seconds > time() + _YEAR and not self._is_order_given:
            self._report.add(catalogue.DATES_IN_FUTURE, detail=quote(text.strip()))
        if self._zone is UTC or names_zone(text):
            return seconds
        return self._from_clock(seconds, text)

    def _from_clock(self, clock: float, text: str) -> float:
        first, second = from_local(clock, self._zone), from_local(clock, self._zone, fold=1)
        if first != second:
            self._report.add(catalogue.TIMES_AT_CLOCK_CHANGE, detail=quote(text.strip()))
        # A log that has been through that hour once is in it for the second time.
        self._latest = second if first < self._latest <= second else first
        return self._latest

    def read_all(self, texts: Sequence[str]) -> list[float]:
        """The same for a column, which is quick when a program wrote it."""
        joined = "\n".join(texts).replace("/", "-") + "\n"
        if self._zone is UTC:
            joined = joined.replace("Z\n", "\n").replace("\n", "Z\n")
        if joined.count("\n") == len(texts) and _PLAIN_TIMES.fullmatch(joined):
            with suppress(ValueError):
                return list(
                    map(datetime.timestamp, map(datetime.fromisoformat, joined.splitlines()))
                )
        return [self.read(text) for text in texts]

    def read_zulu(self, texts: Sequence[str | None]) -> list[float]:
        """The same for many texts, each None or shaped like `2024-06-01T15:49:10Z`."""
        try:
            return list(map(datetime.timestamp, map(datetime.fromisoformat, texts)))  # type: ignore[arg-type]
        except (TypeError, ValueError):
            return [self.read(text or "") for text in texts]

    def _file_order(self) -> DateOrder | None:
        if not self._settled:
            self._settled = True
            dates = filter(None, (_YEAR_LAST.match(text.strip()) for text in self._evidence()))
            orders = {_evident_order(int(date[1]), int(date[2])) for date in dates} - {None}
            self._order = orders.pop() if len(orders) == 1 else None
        return self._order
