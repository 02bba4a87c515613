"""Makes a file's pairs of coordinates into positions, under the options that bear on them."""

from math import isfinite

from admconv.base import catalogue
from admconv.base.catalogue import NoticeKind
from admconv.base.errors import ReadError, offer
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.model.data import Position
from admconv.text.coordinates import check_position, parse_angle


def refuse_or_skip(
    error: ReadError, place: str, skipped: NoticeKind, options: Options, report: Report
) -> None:
    """Raise the error about one point or feature, or with `--salvage` report it as skipped."""
    error.place = error.place or place
    if not options.salvage:
        raise offer(error, "--salvage passes over what cannot be read.", salvage=True)
    report.add(skipped, detail=": ".join(filter(None, (error.place, error.cause))))


class PositionReader:
    """Reads positions into WGS 84, applying `--swap-axes`, `--crs` and `--salvage`.

    Its methods raise ReadError for an impossible position, or with `--salvage` return None.
    """

    def __init__(self, options: Options, report: Report, declared_crs: str | None = None) -> None:
        self._options = options
        self._report = report
        self._transform = None
        if crs := options.crs or declared_crs:
            from admconv.text.crs import to_wgs84

            self._transform = to_wgs84(crs, report)
        # If so, numbers within range are positions as they stand, and a hot loop may take them.
        self.is_plain = not (self._transform or options.swap_axes)

    @property
    def is_projected(self) -> bool:
        """Whether coordinates are metres or feet, and not degrees."""
        return self._transform is not None and self._transform.is_projected

    def from_numbers(self, y: float, x: float, place: str = "") -> Position | None:
        """Read what the file gives as latitude or northing, and as longitude or easting."""
        if self._options.swap_axes:
            y, x = x, y
        return self._in_wgs84(y, x, place)

    def from_texts(self, y: str, x: str, place: str = "") -> Position | None:
        """Read the same from texts, in any notation that shows by itself."""
        if self._options.swap_axes:
            y, x = x, y
        try:
            numbers = parse_angle(y, "latitude"), parse_angle(x, "longitude")
        except ReadError as error:
            self.refuse(error, place)
            return None
        return self._in_wgs84(*numbers, place)

    def _in_wgs84(self, y: float, x: float, place: str) -> Position | None:
        try:
            if self._transform is None:
                return check_position(y, x)
            position = self._transform(x, y)
            if not all(map(isfinite, position)):
                cause = f"x {x:.10g}, y {y:.10g} lies outside the reference system"
                raise ReadError(cause, code="bad-position")
            return check_position(*position)
        except ReadError as error:
            self.refuse(error, place)
            return None

    def refuse(self, error: ReadError, place: str = "") -> None:
        """Raise the error about a position, or with `--salvage` make a warning of it."""
        refuse_or_skip(error, place, catalogue.BAD_POSITIONS, self._options, self._report)
