"""Tells elevations from heights above the ground or the sea floor, by the altitude mode."""

from dataclasses import dataclass, field

from admconv.base import catalogue
from admconv.base.report import Report
from admconv.model import Track, blank_column, count_values


@dataclass(slots=True)
class _Geometry:
    mode: str = ""
    parts: list[Track] = field(default_factory=list)


class AltitudeModes:
    """A mode may follow its coordinates, or stand on the Polygon or MultiTrack around them.

    Clamped altitudes are elevations: GPSBabel and we write them so, to draw on the ground.
    """

    def __init__(self, report: Report) -> None:
        self._report = report
        self._open: list[_Geometry] = []

    def open(self) -> None:
        self._open.append(_Geometry())

    def set(self, mode: str) -> None:
        if self._open and not self._open[-1].mode.startswith("relative"):
            self._open[-1].mode = mode.strip().lower()

    def add(self, part: Track) -> None:
        if self._open:
            self._open[-1].parts.append(part)

    def close(self) -> None:
        geometry = self._open.pop()
        if geometry.mode.startswith("relative"):
            for part in geometry.parts:
                self._report.add(catalogue.HEIGHTS_DROPPED, count=count_values(part.elevations))
                part.elevations = blank_column(len(part))
        elif self._open and not geometry.mode:
            self._open[-1].parts += geometry.parts
