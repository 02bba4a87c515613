"""Gathers the times of a gx:Track, and the arrays that give a value for each point."""

from collections.abc import Callable
from math import nan

from admconv.base import catalogue
from admconv.base.report import Report
from admconv.formats.kml.reading.placemarks import Columns
from admconv.formats.kml.reading.points import PointGatherer
from admconv.lists import FeatureReader
from admconv.model import Track, as_column, blank_column
from admconv.model.field_names import TRACK_VALUES
from admconv.text.quantities import EXACT, METRIC, QuantityReader, Unit

_MAX_KNOWN = 1 << 16


class TrackGatherer:
    def __init__(self, points: PointGatherer, values: FeatureReader) -> None:
        self._points = points
        self._values = values
        self._times = blank_column()
        # Those of the open gx:Track, and those of the whole placemark.
        self.arrays: Columns = {}
        self.placemark_arrays: Columns = {}
        self._array = blank_column()
        self._read_value: Callable[[str], float] = lambda text: nan
        self._is_repeatable = False
        # A sounder repeats its values. Only those that need no notice are remembered.
        self._known: dict[str, float] = {}

    def add_time(self, text: str) -> None:
        self._times.append(self._values.times.read(text))

    def start_array(
        self, title: str, attribute: str, unit: Unit | None, is_in_track: bool, is_metric: bool
    ) -> None:
        arrays = self.arrays if is_in_track else self.placemark_arrays
        self._array, self._known = blank_column(), {"": nan}
        self._is_repeatable = unit is not None
        if attribute not in TRACK_VALUES or f"{attribute}s" in arrays:
            self._read_value = lambda text: nan
            self._values.drop(title)
            return
        arrays[f"{attribute}s"] = self._array
        options, report = self._values.options, self._values.report
        if attribute == "time":
            self._read_value = self._values.times.read
        else:
            origin = METRIC if is_metric else EXACT
            self._read_value = QuantityReader(attribute, options, report, origin, unit=unit).read

    def add_value(self, text: str) -> None:
        value = self._known.get(text)
        self._array.append(self._read(text) if value is None else value)

    def _read(self, text: str) -> float:
        value = self._read_value(text)
        if self._is_repeatable and value >= 0 and len(self._known) < _MAX_KNOWN:
            self._known[text] = value
        return value

    def count(self, tag: str) -> int:
        """How many `when`, `gx:coord` or `gx:value` it holds."""
        if tag == "gx:coord":
            return len(self._points)
        return len(self._times if tag == "when" else self._array)

    def add_run(self, tag: str, words: list[str]) -> bool:
        """Many such elements at once. False if they must come one by one."""
        if tag == "gx:coord":
            return self._points.add_plain_numbers(words)
        if tag == "when":
            self._times += as_column(self._values.times.read_zulu(words))
        else:
            known = self._known
            self._array += as_column([known[w] if w in known else self._read(w) for w in words])
        return True

    def finish_track(self, points: Track) -> None:
        if self._times:
            self.arrays["times"] = self._times
        _attach([points], self.arrays, self._values.report)
        self._times, self.arrays = blank_column(), {}

    def finish_placemark(self, parts: list[Track]) -> None:
        _attach(parts, self.placemark_arrays, self._values.report)
        self.placemark_arrays = {}


def _attach(parts: list[Track], arrays: Columns, report: Report) -> None:
    """The arrays run through all the parts."""
    count = sum(map(len, parts))
    for column, values in arrays.items():
        if len(values) != count:
            # Which points they belong to is anyone's guess, and a misplaced depth is dangerous.
            detail = f"{len(values):,} {column} for {count:,} points"
            report.add(catalogue.MISALIGNED_VALUES, detail=detail)
            continue
        start = 0
        for part in parts:
            setattr(part, column, values if len(parts) == 1 else values[start : start + len(part)])
            start += len(part)
