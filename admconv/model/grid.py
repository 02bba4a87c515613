"""A plotter's precision: positions on a grid of about 1 cm, and readings as 32-bit floats.

Each is read as the shortest decimal that gives back the same bits.
"""

import struct
from collections.abc import Iterable
from math import isfinite, nan

from admconv.base.memo import Memo
from admconv.model.data import Waypoint

UNITS_PER_DEGREE = 2**32 / 360
# From here on, a reading is some program's spelling of "no value" (1e25).
MAX_READING = 1e24
# Adding this rounds a float to a whole number, in a third of the time of round().
ROUNDING_SHIFT = 1.5 * 2**52

_FLOAT32 = struct.Struct("<f")


def to_degrees(units: Iterable[int]) -> list[float]:
    """Seven decimals where they lie within half a unit (0.41909e-7°), or else eight."""
    scale = 1e7 / UNITS_PER_DEGREE
    shift = ROUNDING_SHIFT
    return [
        whole / 1e7
        if -0.41909 < (exact := unit * scale) - (whole := exact + shift - shift) < 0.41909
        else (exact * 10.0 + shift - shift) / 1e8
        for unit in units
    ]


def to_units(degrees: float) -> int:
    """The nearest unit. Longitude +180 wraps to -180."""
    return (round(degrees * UNITS_PER_DEGREE) + 2**31) % 2**32 - 2**31


def spot(point: Waypoint) -> tuple[int, int]:
    """A place's position in units. Places with the same spot are at one position on a plotter."""
    return to_units(point.latitude), to_units(point.longitude)


def float32_bits(value: float) -> int:
    return int.from_bytes(_FLOAT32.pack(value), "little")


def from_float32(bits: int) -> float:
    """NaN for "no value", and for bits that are no number."""
    stored = bits.to_bytes(4, "little")
    value: float = _FLOAT32.unpack(stored)[0]
    if not isfinite(value) or abs(value) >= MAX_READING:
        return nan
    for digits in ("%.6g", "%.7g", "%.8g"):
        short = float(digits % value)
        if _FLOAT32.pack(short) == stored:
            return short
    return float(f"{value:.9g}")


# A sounder gives the same few values again and again.
READINGS = Memo(from_float32)
