"""Turns numbers into text for the writers: one at a time, or a batch of a track's column."""

import struct
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import repeat
from math import isnan

from admconv.base.memo import Memo
from admconv.base.report import Report
from admconv.model import UserData

# How many track points are turned into text at a time, so that output is never in memory whole.
BATCH_SIZE = 4096


def number_text(value: float) -> str:
    """Return the shortest text that reads back as this value, with no exponent and no `.0`."""
    text = repr(float(value))
    if "e" in text:
        from decimal import Decimal

        return f"{Decimal(text):f}"
    return text.removesuffix(".0")


def angle_texts(degrees: Sequence[float]) -> list[str]:
    """Return the `number_text` of each latitude or longitude.

    That is nearly always its repr, so the exceptions are looked for in all the texts at once.
    """
    texts = list(map(repr, degrees))
    joined = " ".join(texts) + " "
    if "e" in joined:
        return list(map(number_text, degrees))
    if ".0 " in joined:
        return joined.replace(".0 ", " ").split()
    return texts


class ReadingTexts:
    """Turns a column of depths or other readings into texts, when it is called with one.

    Each value is made a text by `text` and put into `template`, and NaN gives `none`. A sounder
    repeats its values, so each text is made once and cached.
    """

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
        # Often all are the same, as when all are missing.
        if bits and bits == bits[:1] * len(bits):
            return repeat(self._lookup(bits[0]), len(bits))
        return map(self._lookup, bits)


def join_rows(count: int, *parts: str | Iterable[str]) -> str:
    """Return `count` rows as one text, in half the time of an f-string for each.

    A part is a fixed text, or a column with a text for each row:
    `join_rows(2, "<", ["a", "b"], ">")` gives `<a><b>`.
    """
    pieces = [part if isinstance(part, str) else "" for part in parts] * count
    for index, part in enumerate(parts):
        if not isinstance(part, str):
            pieces[index :: len(parts)] = part
    return "".join(pieces)


def slices_of(indexes: range) -> Iterator[slice]:
    """Yield slices of at most BATCH_SIZE points that together cover `indexes`."""
    for start in indexes[::BATCH_SIZE]:
        yield slice(start, min(start + BATCH_SIZE, indexes.stop))


class Batches:
    """Cuts ranges of track points into batches for a writer, and reports its progress.

    `passes` is how many times the writer goes through each point of `data`.
    """

    def __init__(self, data: UserData, report: Report, passes: int = 1) -> None:
        self._total = max(passes * sum(map(len, data.tracks)), 1)
        self._done = 0
        self._report = report

    def __call__(self, indexes: range) -> Iterator[slice]:
        """Yield the `slices_of` these indexes, and count each as done once it has been used."""
        for batch in slices_of(indexes):
            yield batch
            self._done += batch.stop - batch.start
            self._report.progress(min(self._done / self._total, 1))
