"""Values as text, for the writers: one at a time, or a stretch of a track's column at once."""

import struct
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime
from itertools import repeat
from math import isnan, nan

from admconv.memo import Memo
from admconv.model import UserData, to_datetime, to_seconds
from admconv.report import Report

BATCH_SIZE = 4096
_TWO_DIGITS = [f"{number:02}" for number in range(60)]


def number_text(value: float) -> str:
    """The shortest text that reads back as this value, with no exponent and no `.0`."""
    text = repr(float(value))
    if "e" in text:
        from decimal import Decimal

        return f"{Decimal(text):f}"
    return text.removesuffix(".0")


def angle_texts(degrees: Sequence[float]) -> list[str]:
    """`number_text` of each, which is nearly always its plain repr."""
    texts = list(map(repr, degrees))
    joined = " ".join(texts) + " "
    return list(map(number_text, degrees)) if "e" in joined or ".0 " in joined else texts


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
        if not 0.0 <= time - hour < 3600.0:
            if time != time:
                texts.append(none)
                continue
            hour = time // 3600 * 3600
            prefix = before + str(to_datetime(hour))[:14].replace(" ", "T")
        texts.append(prefix + rest(time - hour))
    return texts


class ReadingTexts:
    """Texts for a column of readings. A sounder repeats its values, so each is made once."""

    def __init__(
        self, template: str = "{}", none: str = "", text: Callable[[float], str] = number_text
    ) -> None:
        def from_bits(bits: int) -> str:
            (value,) = struct.unpack("d", struct.pack("q", bits))
            return none if isnan(value) else template.format(text(value))

        # By bits, because NaN never equals itself as a key, and -0.0 equals 0.0.
        self._lookup = Memo(from_bits).__getitem__

    def __call__(self, values: "array[float]") -> Iterator[str]:
        bits = array("q", values.tobytes())
        if bits and bits == bits[:1] * len(bits):
            return repeat(self._lookup(bits[0]), len(bits))
        return map(self._lookup, bits)


def join_rows(count: int, *parts: str | Iterable[str]) -> str:
    """Rows made of fixed texts and columns, in half the time of an f-string for each."""
    pieces = [part if isinstance(part, str) else "" for part in parts] * count
    for index, part in enumerate(parts):
        if not isinstance(part, str):
            pieces[index :: len(parts)] = part
    return "".join(pieces)


class Batches:
    """Cuts stretches of track into slices small enough to hold as text, and reports progress."""

    def __init__(self, data: UserData, report: Report, passes: int = 1) -> None:
        self._total = passes * sum(map(len, data.tracks)) or 1
        self._done = 0
        self._report = report

    def __call__(self, indexes: range) -> Iterator[slice]:
        for start in indexes[::BATCH_SIZE]:
            stop = min(start + BATCH_SIZE, indexes.stop)
            yield slice(start, stop)
            self._done += stop - start
            self._report.progress(min(self._done / self._total, 1))
