"""A cell's value as the text that a person means by it, with all its digits."""

import re
from datetime import date, datetime, time, timedelta

from admconv.formats.workbook.number_formats import NumberFormat
from admconv.text.printing import number_text

Value = str | bool | int | float | datetime | date | time | timedelta

# Day 0 of Excel's two calendars. A date just after it is a count of hours, such as 27:30:36.
_DAY_ZERO = {1900: datetime.fromisoformat("1899-12-31"), 1904: datetime.fromisoformat("1904-01-01")}
_FULL_CIRCLE = timedelta(hours=360)
# How the library hands over OpenDocument's durations of a day or more.
_ISO_DURATION = re.compile(r"(-?)PT(\d{1,6})H(\d\d)M(\d\d(?:\.\d+)?)S")


def cell_text(value: Value, format: NumberFormat | None = None) -> str:
    if isinstance(value, float | int) and not isinstance(value, bool):
        # A spreadsheet has 15 digits, and what lies beyond them is noise.
        digits = f"{value:.15g}"
        if "e" in digits:
            digits = number_text(float(digits))
        return format.of_number(digits) if format else digits
    span = _as_span(value)
    if span is not None:
        return (format or _PLAIN).of_span(span)
    return str(value).lower() if isinstance(value, bool) else str(value)


def _as_span(value: Value) -> timedelta | None:
    if isinstance(value, str):
        found = _ISO_DURATION.fullmatch(value)
        if not found:
            return None
        sign, hours, minutes, seconds = found.groups()
        span = timedelta(hours=int(hours), minutes=int(minutes), seconds=float(seconds))
        return -span if sign else span
    if isinstance(value, time):
        return datetime.combine(date.min, value) - datetime.combine(date.min, time())
    if isinstance(value, date) and value.year in _DAY_ZERO:
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        span = moment - _DAY_ZERO[value.year]
        # The first of January 1900 is also a database's word for no date.
        return span if span <= _FULL_CIRCLE and moment.time() != time() else None
    return value if isinstance(value, timedelta) else None


_PLAIN = NumberFormat("")
