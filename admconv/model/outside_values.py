"""Turns the values that a Python caller passes, from numpy and pandas too, into plain ones.

Each `plain_` function raises TypeError or ValueError, which says what the value should have been.
Neither numpy nor pandas is imported: their values are known by their attributes.
"""

from array import array
from collections.abc import Iterable
from datetime import UTC, datetime
from math import nan
from typing import Any

# pandas' NA and numpy's masked, which cannot be compared.
_MISSING_TYPES = ("NAType", "MaskedConstant")


def is_missing(value: object) -> bool:
    """Return whether a value stands for "no value", as None, NaN, NaT and NA do."""
    if value is None or type(value).__name__ in _MISSING_TYPES:
        return True
    # Only NaN and NaT differ from themselves, and `isnan` refuses NaT and other types.
    return not hasattr(value, "__len__") and bool(value != value)


def _numpy_kind(value: object) -> str:
    """Return numpy's letter for a value's type, or "" if the value is not numpy's.

    `f` is a float, `i` and `u` are integers, and `M` is a datetime64.
    """
    return str(getattr(getattr(value, "dtype", None), "kind", ""))


def plain_number(value: Any) -> float:
    """Return a number as a float, or NaN if it is missing. A text or a bool is refused."""
    if type(value) is float:
        return value
    if is_missing(value):
        return nan
    kind = _numpy_kind(value)
    is_number = kind in ("f", "i", "u") if kind else hasattr(value, "__float__")
    if not is_number or isinstance(value, bool) or hasattr(value, "__len__"):
        raise TypeError("not a number")
    if kind == "f" and value.itemsize < 8:
        # A float32 of 27.51 means that, and not 27.510000228881836.
        return float(str(value))
    try:
        return float(value)
    except OverflowError:
        raise ValueError("not a finite number") from None


def plain_str(value: object) -> str:
    """Return a text as a plain str, or "" if it is missing."""
    if isinstance(value, str):
        # The characters themselves, whatever a subclass prints as.
        return str.__str__(value)
    if is_missing(value):
        return ""
    raise TypeError("not a text")


def plain_flag(value: object, default: bool) -> bool:
    """Return True, False, 1 or 0 as a bool, or `default` if the value is missing."""
    if is_missing(value):
        return default
    if hasattr(value, "__len__") or value not in (False, True):
        raise TypeError("neither True nor False")
    return bool(value)


def plain_time(value: Any) -> datetime | None:
    """Return a time as a datetime in UTC, or None if it is missing. No zone means UTC."""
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
    """Return a list, a numpy array or a pandas series as a track's column.

    With `of_times`, datetimes are allowed, and become Unix seconds. An array of doubles is
    returned as it is, and not copied.
    """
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
    """Return a time, or a number of Unix seconds, as Unix seconds. NaN if it is missing."""
    if not isinstance(value, datetime) and _numpy_kind(value) != "M":
        return plain_number(value)
    time = plain_time(value)
    return time.timestamp() if time else nan
