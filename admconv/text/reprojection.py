"""Moves positions from another reference system to WGS 84, with pyproj.

An old datum has many shifts to WGS 84, each made for one area. PROJ would choose among them in
silence, so we choose for each point, and can then tell the user how accurate the result is.
"""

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
from admconv.text.datums import datum_named, letters_and_digits, report_datum

# In metres. A datum shift this accurate is about as good as a GPS fix, and needs no warning.
_GOOD_ACCURACY = 3
# How many degrees a point may lie outside its system's area without a warning. A zone is often used
# for its neighbours too, so to the east and west the margin is the area's width, up to a maximum.
_MARGIN = 2
_MAX_EAST_WEST_MARGIN = 10
# EPSG gives an area as a box, and Cuba's takes in the Florida Keys.
_NORTHERN_LIMITS = {"Cuba": 24.0}

_network_switch = Lock()


class _Area(NamedTuple):
    """The box of degrees for which a system or a shift is made. By default, the whole earth."""

    west: float = -180
    south: float = -90
    width: float = 360
    north: float = 90

    @property
    def square_degrees(self) -> float:
        return self.width * (self.north - self.south)

    def gaps(self, longitude: float, latitude: float) -> tuple[float, float]:
        """Return how many degrees a point lies outside the box: east or west, north or south."""
        east = (longitude - self.west) % 360
        east_west = max(min(east - self.width, 360 - east), 0)
        north_south = max(self.south - latitude, latitude - self.north, 0)
        return east_west, north_south

    def contains(self, longitude: float, latitude: float) -> bool:
        return self.gaps(longitude, latitude) == (0, 0)

    def is_far_from(self, longitude: float, latitude: float) -> bool:
        """Return whether a point is so far outside that it is hardly in this system."""
        east_west, north_south = self.gaps(longitude, latitude)
        east_west_margin = max(_MARGIN, min(self.width, _MAX_EAST_WEST_MARGIN))
        return east_west > east_west_margin or north_south > _MARGIN


class _Shift(NamedTuple):
    """One way to move positions from a datum to WGS 84."""

    # In metres, and infinite if it is not known.
    accuracy: float
    area: _Area
    transformer: Transformer


class Reprojection:
    """A `Transform` that gives each point the most accurate datum shift made for where it is.

    Making one raises ReadError if `definition` is no system that PROJ knows.
    """

    def __init__(self, definition: str, report: Report) -> None:
        self._report = report
        try:
            with _offline():
                crs = _parse(definition)
                geodetic = CRS(crs.geodetic_crs)
                self._datum = "their datum" if geodetic.name == "unknown" else geodetic.name
                self._area = _area_of(_registered(crs))
                self._to_degrees = Transformer.from_crs(crs, _on_own_datum(crs), always_xy=True)
                like_wgs84 = datum_named(geodetic.datum.name) if geodetic.datum else None
                self._shifts = [] if like_wgs84 else _shifts(crs)
        except (ProjError, ValueError):
            raise _unknown(definition) from None
        self.is_projected = crs.is_projected
        self._name = quote(definition if crs.name == "unknown" else crs.name)
        self._ignores_datum = not (like_wgs84 or self._shifts)
        report.add(catalogue.REPROJECTED, system=self._name)
        if like_wgs84:
            report_datum(like_wgs84, report)

    def __call__(self, x: float, y: float) -> tuple[float, float]:
        """Return the latitude and longitude on WGS 84 for x (easting or longitude) and y.

        Impossible coordinates give an impossible result, for the caller to refuse: infinity if the
        system is projected, and otherwise the same degrees.
        """
        with _offline():
            longitude, latitude = self._to_degrees.transform(x, y)
            if not (isfinite(longitude) and abs(latitude) <= 90):
                return (inf, inf) if self.is_projected else (y, x)
            self._check_position(x, y, longitude, latitude)
            if self._shifts:
                longitude, latitude = self._shift_at(longitude, latitude).transform(x, y)
        if self._ignores_datum:
            self._report.add(catalogue.DATUM_IGNORED, system=self._name)
        return latitude, longitude

    def _check_position(self, x: float, y: float, longitude: float, latitude: float) -> None:
        """Warn if x and y look like degrees in a projected system, or lie far outside its area.

        Raises ReadError for 0, 0 outside a projected system's area, as that stands for no position.
        """
        if self.is_projected and abs(x) <= 180 and abs(y) <= 90:
            if x == y == 0 and not self._area.contains(longitude, latitude):
                cause = f"x 0, y 0 is no position in {self._name}, but stands for a missing one"
                raise ReadError(cause, code="bad-position")
            kind = catalogue.DEGREES_READ_AS_METRES
        elif self._area.is_far_from(longitude, latitude):
            kind = catalogue.OUTSIDE_CRS
        else:
            return
        self._report.add(kind, system=self._name, detail=f"x {x:.10g}, y {y:.10g}")

    def _shift_at(self, longitude: float, latitude: float) -> Transformer:
        """Return the best shift whose area contains a point, or else the nearest one."""
        for shift in self._shifts:
            if shift.area.contains(longitude, latitude):
                self._report_accuracy(shift.accuracy)
                return shift.transformer
        # Many shifts are made for land alone. At sea, the nearest is far better than none.
        self._report.add(catalogue.NEAREST_DATUM_SHIFT, datum=self._datum)
        nearest = min(self._shifts, key=lambda shift: hypot(*shift.area.gaps(longitude, latitude)))
        return nearest.transformer

    def _report_accuracy(self, metres: float) -> None:
        """Warn if a shift's accuracy is poor or unknown."""
        if metres > _GOOD_ACCURACY:
            how = "of unknown accuracy" if metres == inf else f"accurate to about {metres:g} m"
            self._report.add(catalogue.COARSE_DATUM_SHIFT, datum=self._datum, accuracy=how)


@contextmanager
def _offline() -> Iterator[None]:
    """Turn PROJ's use of the network off for a while, and then put it back as it was.

    PROJ_NETWORK, or the program that calls us, may have let PROJ fetch grids.
    """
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
    """Silence pyproj's warnings of old spellings, and of finer grids that it does not have."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def _parse(definition: str) -> CRS:
    """Return the system of positions that a code, a name or a definition stands for."""
    with _quietly():
        crs = CRS(definition)
    # PROJ takes any name for the most similar one that it knows.
    is_name = not re.search(r"[:=\[]", definition)
    if is_name and letters_and_digits(definition) != letters_and_digits(crs.name):
        raise _unknown(definition)
    # A compound system is one for positions, and then one for heights.
    if crs.is_compound:
        crs = crs.sub_crs_list[0]
    if not (crs.is_projected or crs.is_geographic):
        raise _unknown(definition)
    return crs


def _unknown(definition: str) -> ReadError:
    """Return the error for a definition that is no system of positions."""
    cause = f"{quote(definition)} is not a known reference system of positions"
    hint = "Give --crs its EPSG code, such as EPSG:32617 for UTM zone 17 north."
    return ReadError(cause, hint=hint, code="unknown-crs")


def _registered(crs: CRS) -> CRS:
    """Return a system that has no area of use as a register such as EPSG has it, if one does.

    A .prj file does not say where its system is used, but the register does.
    """
    code = None if crs.area_of_use else crs.to_authority()
    return CRS.from_authority(*code) if code else crs


def _on_own_datum(crs: CRS) -> CRS:
    """Return the system of degrees from Greenwich that `crs` reaches with no datum shift."""
    ellipsoid = crs.ellipsoid
    if ellipsoid is None:
        raise ValueError("no ellipsoid")
    return CRS(proj="longlat", a=ellipsoid.semi_major_metre, b=ellipsoid.semi_minor_metre)


def _area_of(subject: CRS | Transformer) -> _Area:
    """Return the area for which a system or a shift is made, or the earth if it names none."""
    use = subject.area_of_use
    if use is None:
        return _Area()
    country = (use.name or "").partition(" ")[0]
    north = min(_NORTHERN_LIMITS.get(country, use.north), use.north)
    width = (use.east - use.west) % 360 or 360
    return _Area(use.west, use.south, width, north)


def _shifts(crs: CRS) -> list[_Shift]:
    """Return the shifts from a system to WGS 84: the most accurate first, then the most local."""
    with _quietly():
        group = TransformerGroup(crs, "EPSG:4326", always_xy=True, allow_ballpark=False)
    shifts = []
    for transformer in group.transformers:
        accuracy = transformer.accuracy if transformer.accuracy >= 0 else inf
        shifts.append(_Shift(accuracy, _area_of(transformer), transformer))
    return sorted(shifts, key=lambda shift: (shift.accuracy, shift.area.square_degrees))
