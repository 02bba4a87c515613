"""Counts and lists the values that a reader finds and the model has no place for."""

from collections import Counter

from admconv.base.report import Report

_NAMES_SHOWN = 20
_NAME_LENGTH = 40


class Dropped:
    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()

    def add(self, name: str, count: int = 1) -> None:
        """`name` is that of the element, attribute, member or column."""
        if count:
            self._counts[name[:_NAME_LENGTH]] += count

    def report(self, report: Report, code: str, what: str) -> None:
        """One warning, such as `values of unused columns dropped: County, Owner (240)`."""
        names = list(self._counts)
        shown = ", ".join(names[:_NAMES_SHOWN]) + (", ..." if len(names) > _NAMES_SHOWN else "")
        report.warn(code, f"{what} dropped: {shown}", count=self._counts.total())
