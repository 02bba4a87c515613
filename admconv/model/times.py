"""Turns the model's times into ISO 8601 text, and to and from the local time of a zone.

Times are Unix seconds unless a signature says otherwise. A zone of None is this machine's.
"""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta, tzinfo
from math import nan

from admconv.base.memo import Memo
from admconv.model.data import UNIX_EPOCH, to_datetime, to_seconds

_TWO_DIGITS = [f"{number:02}" for number in range(60)]
_LAST_MICROSECOND_OF_HOUR = 3_599_999_999


def time_text(time: datetime | None) -> str:
    """Return a time as `2024-06-01T15:49:10Z`, or "" for None."""
    if time is None:
        return ""
    if time.tzinfo is UTC and not time.microsecond:
        return time.isoformat().replace("+00:00", "Z")
    return time_texts([to_seconds(time)])[0]


def time_texts(
    times: Sequence[float], before: str = "", after: str = "", none: str = ""
) -> list[str]:
    """Return each time as `2024-06-01T15:49:10Z` between `before` and `after`, or `none` for NaN.

    This runs for every track point. So the text up to the hour is made only when the hour changes,
    and the rest comes from a cache.
    """
    texts = []
    hour_start, date_and_hour = nan, ""
    rest_of_hour = _REST_OF_HOUR[after].__getitem__
    for time in times:
        seconds = time - hour_start
        if not 0.0 <= seconds < 3600.0:
            if time != time:  # NaN. This is quicker than isnan, and a whole log may lack times.
                texts.append(none)
                continue
            hour_start = time // 3600 * 3600
            seconds = time - hour_start
            date_and_hour = before + str(to_datetime(hour_start))[:14].replace(" ", "T")
        texts.append(date_and_hour + rest_of_hour(seconds))
    return texts


def _rest_of_hour_text(seconds: float) -> str:
    """Return the seconds past an hour as the end of a time: 2950.5 gives `49:10.5Z`."""
    whole = int(seconds)
    if whole == seconds and whole < 3600:
        return f"{_TWO_DIGITS[whole // 60]}:{_TWO_DIGITS[whole % 60]}Z"
    # Rounding must not reach the next hour, as the hour is already written.
    microseconds = min(round(seconds * 1e6), _LAST_MICROSECOND_OF_HOUR)
    minute, microsecond = divmod(microseconds, 60_000_000)
    return f"{minute:02}:{microsecond / 1e6:09.6f}".rstrip("0").rstrip(".") + "Z"


# `_REST_OF_HOUR[after][seconds]` is `_rest_of_hour_text(seconds) + after`.
_REST_OF_HOUR: Memo[str, Memo[float, str]] = Memo(
    lambda after: Memo(lambda seconds: _rest_of_hour_text(seconds) + after)
)


def to_local(seconds: float, zone: tzinfo | None) -> datetime:
    """Return a time as the zone's clocks show it, or in UTC if the system cannot work that out."""
    moment = UNIX_EPOCH + timedelta(seconds=seconds)
    try:
        return moment.astimezone(zone)
    except (OverflowError, OSError, ValueError):  # Windows has no local time before 1970.
        return moment


def from_local(clock_seconds: float, zone: tzinfo | None, fold: int = 0) -> float:
    """Return the true time for a local time that was read as if it were UTC.

    12:00 in a zone of -05:00 gives 17:00 UTC. When clocks go back, an hour comes twice, and `fold`
    1 picks the second, as in `datetime`. A time that the system cannot convert stays as it is.
    """
    if zone is UTC:
        return clock_seconds
    clock = (UNIX_EPOCH + timedelta(seconds=clock_seconds)).replace(tzinfo=zone, fold=fold)
    try:
        return to_seconds(clock if zone else clock.astimezone())
    except (OverflowError, OSError, ValueError):
        return clock_seconds
