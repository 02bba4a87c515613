"""Makes a selection from what a user gives: words, dates and the edges of a box."""

import re
from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime
from math import inf

from admconv.base.errors import AdmconvError, quote
from admconv.base.options import Options
from admconv.base.zones import parse_zone
from admconv.model import KINDS, to_seconds
from admconv.model.local_times import from_local, to_local
from admconv.operations.select import Box, Selection

Moment = str | date | datetime

_DAY = 86_400
_INSTANT = 1e-6
_YEAR = r"(?P<year>[12]\d{3})"
_MONTH = r"(?P<month>\d\d?|[a-z]{3,})"
_YEARS_AND_MONTHS = (rf"{_YEAR}(?:[-/. ]{_MONTH})?", rf"{_MONTH}[-/., ]+{_YEAR}")
# Unix time, or a time that ends in Z, UTC or an offset.
_NAMES_ITS_ZONE = r"^\d{9,}(\.\d+)?$|(z|utc|gmt)\)?$|(:\d\d|\dt\d|\d ?[ap]\.?m\b).*[-+−]\d"
_KIND_SPELLINGS = {kind: kind for kind in KINDS} | dict(
    zip(("waypoint", "route", "track", "boundary"), KINDS, strict=True)
)


def make_selection(
    only: Iterable[str],
    names: Iterable[str],
    since: Moment | None,
    until: Moment | None,
    bbox: Sequence[str | float] | None,
    options: Options,
) -> Selection:
    """An error's `place` is the option at fault."""
    first = -inf if since is None else _period(since, "--since", options)[0]
    last = inf if until is None else _period(until, "--until", options)[1]
    if first > last:
        raise AdmconvError("--since is later than --until")
    return Selection(_kinds(only), tuple(names), first, last, None if bbox is None else _box(bbox))


def _kinds(values: Iterable[str]) -> tuple[str, ...]:
    words = {word.strip().lower() for value in values for word in value.split(",")}
    if unknown := words - _KIND_SPELLINGS.keys():
        raise AdmconvError(
            f"{quote(min(unknown))} is not one of {', '.join(KINDS)}", place="--only"
        )
    wanted = {_KIND_SPELLINGS[word] for word in words}
    return tuple(kind for kind in KINDS if kind in wanted) or KINDS


def _box(edges: Sequence[str | float]) -> Box:
    from admconv.text.coordinates import parse_position

    if len(edges) != 4:
        raise AdmconvError("give four numbers: west,south,east,north", place="--bbox")
    west, south, east, north = map(str, edges)
    try:
        (low, left), (high, right) = parse_position(south, west), parse_position(north, east)
        if low > high:
            raise AdmconvError("south is north of north")
    except AdmconvError as error:
        cause = f"{error.cause}; the order is west,south,east,north"
        raise AdmconvError(cause, place="--bbox") from None
    return Box(left, low, right, high)


def _period(moment: Moment, option: str, options: Options) -> tuple[float, float]:
    """Its first and last instant. A bare date, month or year is the whole of it."""
    text = str(moment).strip()
    try:
        start, length = _on_the_clock(moment, options)
    except ValueError:
        examples = "2024-06, 2024-06-01 or 2024-06-01T15:00"
        cause = f"{quote(text)} is not a date or time, such as {examples}"
        raise AdmconvError(cause, place=option) from None
    except AdmconvError as error:
        raise AdmconvError(f"{error.cause} {error.hint}", place=option) from None
    zone = UTC if re.search(_NAMES_ITS_ZONE, text.lower()) else parse_zone(options.timezone)
    first = from_local(start, zone)
    if length:
        return first, from_local(start + length, zone) - _INSTANT
    # When clocks go back, a time comes twice.
    return first, max(first, from_local(start, zone, fold=1))


def _on_the_clock(moment: Moment, options: Options) -> tuple[float, float]:
    """When it starts and how long it lasts, were the zone UTC."""
    if isinstance(moment, datetime):
        return to_seconds(moment), 0
    from calendar import isleap, monthrange

    from admconv.text.times import has_clock, parse_time

    text = str(moment).strip()
    for pattern in _YEARS_AND_MONTHS:
        if match := re.fullmatch(pattern, text.lower()):
            start = parse_time(f"{match['year']}-{match['month'] or 1}-01")
            day = to_local(start, UTC)
            days = monthrange(day.year, day.month)[1] if match["month"] else 365 + isleap(day.year)
            return start, days * _DAY
    return parse_time(text, lambda: options.date_order), 0 if has_clock(text) else _DAY
