"""Moves positions from another reference system to WGS 84, with pyproj."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from math import hypot, inf, isfinite
from threading import Lock
from typing import NamedTuple

from pyproj import CRS, Transformer, network
from pyproj.exceptions import ProjError
from pyproj.transformer import TransformerGroup

from admconv.base import catalogue
from admconv.base.errors import ReadError, quote
from admconv.base.report import Report
from admconv.text.datums import datum_named, report_datum, squeezed

_FEW_METRES = 3
# In degrees. A zone is often stretched over its neighbours to the east and west.
_FAR_OUTSIDE = 2
_MAX_STRETCH = 10
# EPSG gives an area as a box, and Cuba's takes in the Florida Keys.
_NORTHERN_LIMITS = {"Cuba": 24.0}

_network_switch = Lock()


class _Area(NamedTuple):
    west: float = -180
    south: float = -90
    width: float = 360
    north: float = 90

    def gaps(self, longitude: float, latitude: float) -> tuple[float, float]:
        """How many degrees a point lies outside it: east or west, and north or south."""
        east = (longitude - self.west) % 360
        sideways = max(min(east - self.width, 360 - east), 0)
        return sideways, max(self.south - latitude, latitude - self.north, 0)

    def is_far_from(self, longitude: float, latitude: float) -> bool:
        sideways, upwards = self.gaps(longitude, latitude)
        stretch = max(_FAR_OUTSIDE, min(self.width, _MAX_STRETCH))
        return sideways > stretch or upwards > _FAR_OUTSIDE


class _Shift(NamedTuple):
    """One way from a datum to WGS 84. The better sorts first."""

    accuracy: float
    size: float
    area: _Area
    transformer: Transformer


class Reprojection:
    """Gives each point the most accurate datum shift that is made for where it is."""

    def __init__(self, definition: str, report: Report) -> None:
        self._report = report
        try:
            with _offline():
                crs = _parse(definition)
                degrees = CRS(crs.geodetic_crs)
                self._datum = "their datum" if degrees.name == "unknown" else degrees.name
                self._area = _area_of(_registered(crs))
                self._to_degrees = Transformer.from_crs(crs, _on_own_datum(crs), always_xy=True)
                near = datum_named(degrees.datum.name) if degrees.datum else None
                self._shifts = [] if near else _shifts(crs)
        except (ProjError, ValueError):
            raise _unknown(definition) from None
        self.is_projected = crs.is_projected
        self._name = quote(definition if crs.name == "unknown" else crs.name)
        self._ignores_datum = not (near or self._shifts)
        report.add(catalogue.REPROJECTED, system=self._name)
        if near:
            report_datum(near, report)

    def __call__(self, x: float, y: float) -> tuple[float, float]:
        with _offline():
            longitude, latitude = self._to_degrees.transform(x, y)
            if not (isfinite(longitude) and abs(latitude) <= 90):
                return (inf, inf) if self.is_projected else (y, x)
            self._check_place(x, y, longitude, latitude)
            if self._shifts:
                longitude, latitude = self._shift_at(longitude, latitude).transform(x, y)
        if self._ignores_datum:
            self._report.add(catalogue.DATUM_IGNORED, system=self._name)
        return latitude, longitude

    def _check_place(self, x: float, y: float, longitude: float, latitude: float) -> None:
        if self.is_projected and abs(x) <= 180 and abs(y) <= 90:
            if x == y == 0 and any(self._area.gaps(longitude, latitude)):
                cause = f"x 0, y 0 is no position in {self._name}, but stands for a missing one"
                raise ReadError(cause, code="bad-position")
            kind = catalogue.DEGREES_READ_AS_METRES
        elif self._area.is_far_from(longitude, latitude):
            kind = catalogue.OUTSIDE_CRS
        else:
            return
        self._report.add(kind, system=self._name, detail=f"x {x:.10g}, y {y:.10g}")

    def _shift_at(self, longitude: float, latitude: float) -> Transformer:
        for shift in self._shifts:
            if shift.area.gaps(longitude, latitude) == (0, 0):
                self._tell_accuracy(shift.accuracy)
                return shift.transformer
        # Many shifts are made for land alone. At sea, the nearest is far better than none.
        self._report.add(catalogue.NEAREST_DATUM_SHIFT, datum=self._datum)
        nearest = min(self._shifts, key=lambda shift: hypot(*shift.area.gaps(longitude, latitude)))
        return nearest.transformer

    def _tell_accuracy(self, metres: float) -> None:
        if metres > _FEW_METRES:
            how = "of unknown accuracy" if metres == inf else f"accurate to about {metres:g} m"
            self._report.add(catalogue.COARSE_DATUM_SHIFT, datum=self._datum, accuracy=how)


@contextmanager
def _offline() -> Iterator[None]:
    """PROJ_NETWORK, or the program that calls us, may have let PROJ fetch grids."""
    with _network_switch:
        was_online = network.is_network_enabled()  # type: ignore[attr-defined]
        if was_online:
            network.set_network_enabled(False)  # type: ignore[attr-defined]
        try:
            yield
        finally:
            if was_online:
                network.set_network_enabled(True)  # type: ignore[attr-defined]


@contextmanager
def _quietly() -> Iterator[None]:
    """pyproj warns of old spellings, and of the finer grids that it does not have."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def _parse(definition: str) -> CRS:
    with _quietly():
        crs = CRS(definition)
    # PROJ takes any name for the most similar one that it knows.
    is_name = not re.search(r"[:=\[]", definition)
    if is_name and squeezed(definition) != squeezed(crs.name):
        raise _unknown(definition)
    if crs.is_compound:
        crs = crs.sub_crs_list[0]
    if not (crs.is_projected or crs.is_geographic):
        raise _unknown(definition)
    return crs


def _unknown(definition: str) -> ReadError:
    cause = f"{quote(definition)} is not a known reference system of positions"
    hint = "Give --crs its EPSG code, such as EPSG:32617 for UTM zone 17 north."
    return ReadError(cause, hint=hint, code="unknown-crs")


def _registered(crs: CRS) -> CRS:
    """A .prj does not say where its system is used, but the register does."""
    code = None if crs.area_of_use else crs.to_authority()
    return CRS.from_authority(*code) if code else crs


def _on_own_datum(crs: CRS) -> CRS:
    """Degrees from Greenwich, with no shift of datum."""
    ellipsoid = crs.ellipsoid
    if ellipsoid is None:
        raise ValueError("no ellipsoid")
    return CRS(proj="longlat", a=ellipsoid.semi_major_metre, b=ellipsoid.semi_minor_metre)


def _area_of(subject: CRS | Transformer) -> _Area:
    use = subject.area_of_use
    if use is None:
        return _Area()
    north = _NORTHERN_LIMITS.get((use.name or "").partition(" ")[0], use.north)
    return _Area(use.west, use.south, (use.east - use.west) % 360 or 360, min(north, use.north))


def _shifts(crs: CRS) -> list[_Shift]:
    with _quietly():
        group = TransformerGroup(crs, "EPSG:4326", always_xy=True, allow_ballpark=False)
    shifts = []
    for transformer in group.transformers:
        area = _area_of(transformer)
        accuracy = transformer.accuracy if transformer.accuracy >= 0 else inf
        shifts.append(_Shift(accuracy, area.width * (area.north - area.south), area, transformer))
    return sorted(shifts, key=lambda shift: (shift.accuracy, shift.size))
