"""Times as ISO 8601 in UTC, which is how every format of ours writes them."""

from collections.abc import Sequence
from datetime import datetime
from math import nan

from admconv.base.memo import Memo
from admconv.model.data import to_datetime, to_seconds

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
