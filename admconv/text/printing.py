"""Values as text, for the writers: one at a time, or a stretch of a track's column at once."""

import struct
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import repeat
from math import isnan

from admconv.base.memo import Memo
from admconv.base.report import Report
from admconv.model import UserData

BATCH_SIZE = 4096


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
    if "e" in joined:
        return list(map(number_text, degrees))
    return joined.replace(".0 ", " ").split() if ".0 " in joined else texts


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
