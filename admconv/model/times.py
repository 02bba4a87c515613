"""Times as our formats write them, and as the clocks of a zone show them."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta, tzinfo
from math import nan

from admconv.base.memo import Memo
from admconv.model.data import UNIX_EPOCH, to_datetime, to_seconds

_TWO_DIGITS = [f"{number:02}" for number in range(60)]


def time_text(time: datetime | None) -> str:
    return "" if time is None else time_texts([to_seconds(time)])[0]


def _rest_of_hour_text(seconds: float) -> str:
    if (whole := int(seconds)) == seconds < 3600:
        return f"{_TWO_DIGITS[whole // 60]}:{_TWO_DIGITS[whole % 60]}Z"
    minute, microsecond = divmod(min(round(seconds * 1e6), 3_599_999_999), 60_000_000)
    return f"{minute:02}:{microsecond / 1e6:09.6f}".rstrip("0").rstrip(".") + "Z"


# For each closing text, a cache by the seconds past the hour.
_REST_OF_HOUR: Memo[str, Memo[float, str]] = Memo(
    lambda after: Memo(lambda seconds: _rest_of_hour_text(seconds) + after)
)


def time_texts(
    times: Sequence[float], before: str = "", after: str = "", none: str = ""
) -> list[str]:
    """A log stays in one hour for many points, so the date and hour are made once for them."""
    texts = []
    hour, prefix, rest = nan, "", _REST_OF_HOUR[after].__getitem__
    for time in times:
        seconds = time - hour
        if not 0.0 <= seconds < 3600.0:
            if time != time:
                texts.append(none)
                continue
            hour = time // 3600 * 3600
            seconds = time - hour
            prefix = before + str(to_datetime(hour))[:14].replace(" ", "T")
        texts.append(prefix + rest(seconds))
    return texts


def to_local(seconds: float, zone: tzinfo | None) -> datetime:
    """A zone of None is this machine's."""
    moment = UNIX_EPOCH + timedelta(seconds=seconds)
    try:
        return moment.astimezone(zone)
    except (OverflowError, OSError, ValueError):  # Windows has no local time before 1970.
        return moment


def from_local(clock_seconds: float, zone: tzinfo | None, fold: int = 0) -> float:
    """The instant at which the zone's clocks show what UTC's show at `clock_seconds`.

    When clocks go back, an hour comes twice. `fold` 1 is the second.
    """
    if zone is UTC:
        return clock_seconds
    clock = (UNIX_EPOCH + timedelta(seconds=clock_seconds)).replace(tzinfo=zone, fold=fold)
    try:
        return to_seconds(clock if zone else clock.astimezone())
    except (OverflowError, OSError, ValueError):
        return clock_seconds
