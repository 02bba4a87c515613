"""Reads depths, distances and temperatures, in whatever unit they are marked with."""

import re
from dataclasses import dataclass
from math import isinf, nan

from admconv.base.errors import quote
from admconv.base.report import Report

# Garmin's "no value" is 1e25, and its programs sometimes write that out.
_NO_VALUE_FROM = 1e24
_BLANKS = {"", "-", "--", "na", "n/a", "nan", "null", "none"}
_QUANTITY = re.compile(r"([+-]?(?:\d[\d.,' ]*?|[.,]\d+)(?:e[+-]?\d+)?) ?([^\d.,]*)\.?")


@dataclass(frozen=True)
class Unit:
    """A value in this unit is `(value - zero) * scale` metres or °C."""

    symbol: str
    scale: float
    zero: float = 0.0

    def to_model(self, value: float) -> float:
        if self.scale == 1 and not self.zero:
            return value
        # 55 ft is 16.764 m, not 16.764000000000003.
        return float(f"{(value - self.zero) * self.scale:.13g}")

    def from_model(self, value: float) -> float:
        return value / self.scale + self.zero if self.zero else value / self.scale


METRES = Unit("m", 1)
CENTIMETRES = Unit("cm", 0.01)
FEET = Unit("ft", 0.3048)
CELSIUS = Unit("°C", 1)
KELVIN = Unit("K", 1, 273.15)


def _spelled(*units: tuple[Unit, str]) -> dict[str, Unit]:
    return {spelling: unit for unit, spellings in units for spelling in spellings.split()}


LENGTH_UNITS = _spelled(
    (METRES, "m meter meters metre metres mtr mtrs"),
    (CENTIMETRES, "cm"),
    (FEET, "ft feet foot ' ′ ’"),
    (Unit("fathom", 1.8288), "fathom fathoms fm fms fa fath fth ftm"),
    (Unit("km", 1000), "km"),
    (Unit("nm", 1852), "nm nmi"),
    (Unit("yd", 0.9144), "yd yds yards"),
)
TEMPERATURE_UNITS = _spelled(
    (CELSIUS, "c degc celsius centigrade ℃"),
    (Unit("°F", 5 / 9, 32), "f degf fahrenheit ℉"),
    (KELVIN, "k kelvin"),
)


def read_quantity(text: str, name: str, report: Report, unit: Unit | None = None) -> float:
    """Metres or °C. NaN for none, with a warning if the text was meant to say something."""
    try:
        value = float(text.replace("_", "?"))
    except ValueError:
        try:
            value, unit = _parse(text, name, unit)
        except ValueError:
            message = f"{name.replace('_', ' ')} values that cannot be read dropped"
            report.warn("bad-number", message, detail=quote(text.strip()))
            return nan
    if isinf(value):
        report.warn("bad-number", "infinite values dropped", detail=quote(text.strip()))
    if not abs(value) < _NO_VALUE_FROM:
        return nan
    return unit.to_model(value) if unit else value


def _parse(text: str, name: str, unit: Unit | None) -> tuple[float, Unit | None]:
    tidy = " ".join(text.lower().replace("−", "-").split())
    if tidy in _BLANKS:
        return nan, None
    match = _QUANTITY.fullmatch(tidy) if len(tidy) < 60 else None
    if match is None:
        raise ValueError(text)
    if marked := match[2].strip("°º "):
        unit = (TEMPERATURE_UNITS if name == "temperature" else LENGTH_UNITS).get(marked)
        if unit is None:
            raise ValueError(text)
    return float(_plain_number(match[1].strip())), unit


def _plain_number(digits: str) -> str:
    """`1,234.5`, `1.234,5` and `1 234,5` as `1234.5`."""
    grouped = re.fullmatch(r"[+-]?\d{1,3}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?", digits)
    if grouped and not is_ambiguous_number(digits) and not re.fullmatch(r"[+-]?0[.,]\d+", digits):
        digits = digits.replace(grouped[1], "")
    return digits.replace(",", ".")


def is_ambiguous_number(text: str) -> bool:
    """`1,234` and `1.234` are about one, or about a thousand."""
    return bool(re.match(r"\s*[+-]?[1-9]\d{0,2}[.,]\d{3}(?![\d.,])", text))
