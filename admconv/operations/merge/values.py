"""Makes one object of two copies. A value fills a gap, and of two values the later wins."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, TypeVar, cast

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.base.report import Report
from admconv.model import Boundary, Route, Track, Waypoint
from admconv.model.times import time_text
from admconv.operations.matching import names
from admconv.operations.matching.names import better_spelling, fold
from admconv.operations.matching.places import (
    Place,
    are_notes_fitted,
    is_renamed,
    is_unnamed,
    notes_hold_name,
)
from admconv.operations.matching.values import Value, fields_of, held
from admconv.operations.plotter import PlotterLimits

Line = TypeVar("Line", Route, Track, Boundary)

_FREE_TEXTS = ("name", "notes", "description", "street", "city")


@dataclass
class Combiner:
    limits: PlotterLimits
    report: Report
    # The names of the sources, if they have any.
    files: Sequence[str] = ()

    def among(self, sources: Sequence[int]) -> "Combiner":
        """For an object that these sources have, so that a warning names only their files."""
        files = [self.files[index] for index in dict.fromkeys(sources)] if self.files else []
        return Combiner(self.limits, self.report, files)

    def places(self, earlier: Waypoint, later: Waypoint) -> Waypoint:
        if earlier == later:
            return earlier
        if earlier.name != later.name:
            one, other = Place(earlier), Place(later)
            if self._lost_its_name(one, other):
                earlier = self._with_name_of(one, other)
            elif self._lost_its_name(other, one):
                later = self._with_name_of(other, one)
        alarm_only = earlier.alarm_only and later.alarm_only
        return replace(earlier, alarm_only=alarm_only, **self._values(earlier, later))

    def _lost_its_name(self, short: Place, full: Place) -> bool:
        # They are known to be one place, so it is enough that the plotter's counter fits.
        short.neighbours = {full.name}
        has_none = is_unnamed(short) and not is_unnamed(full)
        return bool(full.name) and (has_none or is_renamed(short, full, self.limits))

    def _with_name_of(self, short: Place, full: Place) -> Waypoint:
        notes = "" if notes_hold_name(short, full, self.limits) else short.point.notes
        return replace(short.point, name=full.point.name, notes=notes)

    def lines(self, earlier: Line, later: Line, name_length: int) -> Line:
        """`earlier`, with the name, notes, colour and so on of both."""
        one, other = fold(earlier.name), fold(later.name)
        if other and names.is_fitted_line_name(one, other, name_length):
            earlier = replace(earlier, name=later.name)
        elif one and names.is_fitted_line_name(other, one, name_length):
            later = replace(later, name=earlier.name)
        return replace(earlier, **self._values(earlier, later))

    def _values(self, earlier: Waypoint | Line, later: Waypoint | Line) -> dict[str, Any]:
        owner = later.name or earlier.name
        return {
            field: self._value(owner, field, getattr(earlier, field), getattr(later, field))
            for field in ("name", *fields_of(earlier))
        }

    def _value(self, owner: str, field: str, earlier: Value, later: Value) -> Value:
        if earlier == later or later is None or later == "":
            return earlier
        if earlier is None or earlier == "":
            return later
        if field in _FREE_TEXTS:
            if (text := self._uncut(field, str(earlier), str(later))) is not None:
                return text
        elif held(field, later) in (None, held(field, earlier)):
            return earlier
        elif held(field, earlier) is None:
            return later
        return self._settle(owner, field, earlier, later)

    def _settle(self, owner: str, field: str, earlier: Value, later: Value) -> Value:
        self.report_replaced(f"{field} of {quote(owner)}: {_shown(earlier)} -> {_shown(later)}")
        return later

    def _uncut(self, field: str, earlier: str, later: str) -> str | None:
        """The whole text, if one of the two is only what was left of the other."""
        if fold(earlier) == fold(later):
            return better_spelling(earlier, later)
        short, full = sorted((earlier, later), key=lambda text: len(fold(text)))
        is_cut = field == "notes" and are_notes_fitted(short, full, self.limits)
        return full if is_cut or not short.strip() else None

    def report_replaced(self, detail: str, count: int = 1) -> None:
        if len(self.files) > 1:
            detail += f" (in {', then '.join(self.files)})"
        self.report.add(catalogue.VALUES_REPLACED, count=count, detail=detail)

    def report_duplicate(self, kind: str, name: str, other_name: str) -> None:
        detail = quote(name) if name == other_name else f"{quote(other_name)} is {quote(name)}"
        self.report.add(catalogue.DUPLICATES, detail=detail, kind=kind)


class TwinCombiner(Combiner):
    """For two near twins. The second one's value stays, but of two depths the shallower."""

    def __init__(self, limits: PlotterLimits) -> None:
        super().__init__(limits, Report())
        self.conflicts: list[str] = []

    def _settle(self, owner: str, field: str, earlier: Value, later: Value) -> Value:
        kept, lost = later, earlier
        if field == "depth":
            kept, lost = sorted(cast(list[float], [earlier, later]))
        if field != "name":
            self.conflicts.append(f"{field} {_shown(lost)} gave way to {_shown(kept)}")
        return kept


def _shown(value: Value) -> str:
    if isinstance(value, datetime):
        return time_text(value)
    return quote(value) if isinstance(value, str) else f"{value:g}"
