"""What a conversion dropped, changed or assumed: one notice for each kind, with a count."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Literal

Severity = Literal["error", "warning", "info"]

# A log with millions of bad values must not cost a string for each.
_MAX_DETAILS = 200_000


@dataclass(kw_only=True)
class Notice:
    """One kind of loss or change. `count` is None for a statement about the whole file."""

    severity: Severity
    code: str
    message: str
    count: int | None = None
    details: list[str] = field(default_factory=list)

    @property
    def headline(self) -> str:
        return self.message if self.count is None else f"{self.message} ({self.count:,})"

    def __str__(self) -> str:
        if not self.details:
            return self.headline
        return f"{self.headline}{': ' if self.count == 1 else ', such as '}{self.details[0]}"


class Report:
    """Collects notices. Those with the same code and message are counted as one kind."""

    def __init__(self, on_progress: Callable[[float], None] | None = None) -> None:
        self._notices: dict[tuple[str, str], Notice] = {}
        self._on_progress = on_progress
        self._fraction = -1.0

    def warn(self, code: str, message: str, *, count: int | None = 1, detail: str = "") -> None:
        """Record a loss, a change or a guess. A count of 0 records nothing."""
        self._add("warning", code, message, count, [detail] if detail else [])

    def info(self, code: str, message: str, *, count: int | None = 1, detail: str = "") -> None:
        """Record something worth knowing that does not fail `--strict`."""
        self._add("info", code, message, count, [detail] if detail else [])

    def extend(self, notices: Iterable[Notice]) -> None:
        for notice in notices:
            self._add(notice.severity, notice.code, notice.message, notice.count, notice.details)

    def progress(self, fraction: float) -> None:
        """Say how much of the current reading or writing is done, from 0 to 1."""
        if self._on_progress and abs(fraction - self._fraction) >= 0.01:
            self._fraction = fraction
            self._on_progress(fraction)

    @property
    def notices(self) -> list[Notice]:
        return list(self._notices.values())

    def _add(
        self, severity: Severity, code: str, message: str, count: int | None, details: list[str]
    ) -> None:
        if count == 0:
            return
        notice = self._notices.get((code, message))
        if notice is None:
            notice = Notice(severity=severity, code=code, message=message)
            self._notices[code, message] = notice
        if count is not None:
            notice.count = (notice.count or 0) + count
        if len(notice.details) < _MAX_DETAILS:
            notice.details += details


def counted(count: int, noun: str) -> str:
    """`1 route`, `2 routes`, `1,200 boundaries`."""
    if count != 1:
        noun = noun[:-1] + "ies" if noun.endswith("ry") else noun + "s"
    return f"{count:,} {noun}"
