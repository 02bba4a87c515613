"""Values as callers have them, from numpy and pandas too, as the model's plain ones.

Each function raises TypeError or ValueError, which says what the value should have been.
"""

from array import array
from collections.abc import Iterable
from datetime import UTC, datetime
from math import nan
from typing import Any

# pandas' NA and numpy's masked, which cannot be compared.
_MISSING_TYPES = ("NAType", "MaskedConstant")


def is_missing(value: object) -> bool:
    """None, NaN, NaT and their like."""
    if value is None or type(value).__name__ in _MISSING_TYPES:
        return True
    return not hasattr(value, "__len__") and bool(value != value)


def _numpy_kind(value: object) -> str:
    return str(getattr(getattr(value, "dtype", None), "kind", ""))


def plain_number(value: Any) -> float:
    """NaN for none."""
    if type(value) is float:
        return value
    if is_missing(value):
        return nan
    kind = _numpy_kind(value)
    is_number = kind in ("f", "i", "u") if kind else hasattr(value, "__float__")
    if not is_number or isinstance(value, bool) or hasattr(value, "__len__"):
        raise TypeError("not a number")
    try:
        # A float32 of 27.51 means that, and not 27.510000228881836.
        return float(str(value) if kind == "f" and value.itemsize < 8 else value)
    except OverflowError:
        raise ValueError("not a finite number") from None


def plain_text(value: object) -> str:
    if isinstance(value, str):
        # The characters themselves, whatever a subclass prints as.
        return str.__str__(value)
    if is_missing(value):
        return ""
    raise TypeError("not a text")


def plain_flag(value: object, default: bool) -> bool:
    if is_missing(value):
        return default
    if hasattr(value, "__len__") or value not in (False, True):
        raise TypeError("neither True nor False")
    return bool(value)


def plain_time(value: Any) -> datetime | None:
    """In UTC. A time with no zone is that already."""
    if type(value) is datetime and value.tzinfo is UTC:
        return value
    if is_missing(value):
        return None
    if _numpy_kind(value) == "M":
        value = value.astype("datetime64[us]").item()
    if not isinstance(value, datetime):
        raise TypeError("not a datetime")
    time = datetime.combine(value.date(), value.time(), UTC)
    offset = value.utcoffset()
    try:
        return time - offset if offset else time
    except OverflowError:
        raise ValueError("not between the years 1 and 9999") from None


def plain_column(values: object, of_times: bool = False) -> "array[float]":
    """A column from a caller's list, numpy array or pandas series. One of ours is not copied."""
    if isinstance(values, array) and values.typecode == "d":
        return values
    if not isinstance(values, Iterable):
        raise TypeError("not a list")
    # A series itself would give its float32 values as floats, with digits that they never had.
    items = list(getattr(values, "array", values))
    if set(map(type, items)) <= {float, int}:
        return array("d", items)
    return array("d", map(_plain_seconds if of_times else plain_number, items))


def _plain_seconds(value: object) -> float:
    if not isinstance(value, datetime) and _numpy_kind(value) != "M":
        return plain_number(value)
    time = plain_time(value)
    return time.timestamp() if time else nan
