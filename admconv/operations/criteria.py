"""Makes a selection from what a user gives: words, dates and the edges of a box."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from math import inf

from admconv.base.errors import AdmconvError, quote
from admconv.base.options import Options
from admconv.model import KINDS, to_seconds
from admconv.operations.select import Box, Selection

Moment = str | date | datetime

_DAY = 86_400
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
    """Its first and last instant. A bare date is that whole day."""
    if isinstance(moment, datetime):
        return to_seconds(moment), to_seconds(moment)
    from admconv.text.times import has_clock, parse_time

    text = str(moment)
    try:
        seconds = parse_time(text, lambda: options.date_order)
    except ValueError:
        cause = f"{quote(text)} is not a date or time, such as 2024-06-01 or 2024-06-01T15:00Z"
        raise AdmconvError(cause, place=option) from None
    except AdmconvError as error:
        raise AdmconvError(f"{error.cause} {error.hint}", place=option) from None
    return seconds, seconds if has_clock(text) else seconds + _DAY - 1e-6
