"""Reads depths, distances and temperatures, in whatever unit they are marked with."""

import re
from dataclasses import dataclass
from math import isinf, nan

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.base.report import Report

# Garmin's "no value" is 1e25, and its programs sometimes write that out.
_NO_VALUE_FROM = 1e24
_BLANKS = {"", "-", "--", "?", "na", "n/a", "n.a.", "nan", "null", "none"}
_QUANTITY = re.compile(r"([+-]?(?:\d[\d.,' ]*?|[.,]\d+)(?:e[+-]?\d+)?) ?([^\d.,]*)\.?")
_FEET_AND_INCHES = re.compile(r"""(?P<feet>\d+) ?(?:'|ft) ?(?P<inches>\d|1[01]) ?(?:"|in)""")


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
FATHOMS = Unit("fathom", 1.8288)
CELSIUS = Unit("°C", 1)
KELVIN = Unit("K", 1, 273.15)


def _spelled(*units: tuple[Unit, str]) -> dict[str, Unit]:
    return {spelling: unit for unit, spellings in units for spelling in spellings.split()}


LENGTH_UNITS = _spelled(
    (METRES, "m meter meters metre metres mtr mtrs mètre mètres metro metros metri metriä metria"),
    (CENTIMETRES, "cm"),
    (Unit("dm", 0.1), "dm"),
    (Unit("mm", 0.001), "mm"),
    (FEET, "ft feet foot ' ′ ’ fuß fuss voet pi pied pieds pies pés pes piedi fot fod jalkaa"),
    (FATHOMS, "fathom fathoms fm fms fa fath fth ftm faden vadem brasse brasses braza brazas"),
    (FATHOMS, "braça braças braca bracas braccia famn famnar favn favner favne syli syltä sylta"),
    (Unit("km", 1000), "km"),
    (Unit("nm", 1852), "nm nmi"),
    (Unit("yd", 0.9144), "yd yds yards"),
)
TEMPERATURE_UNITS = _spelled(
    (CELSIUS, "c degc celsius centigrade ℃"),
    (Unit("°F", 5 / 9, 32), "f degf fahrenheit ℉"),
    (KELVIN, "k kelvin"),
)


def units_for(name: str) -> dict[str, Unit]:
    return TEMPERATURE_UNITS if name == "temperature" else LENGTH_UNITS


def unit_named(text: str, name: str) -> Unit | None:
    """The unit in a text such as `ft`, `(°F)` or `Feet and tenths`."""
    plain = re.sub(
        r"^(?:in|whole|degrees?|deg) | (?:and|&) (?:tenths|decimals)$", "", text.lower().strip()
    )
    return units_for(name).get(plain.strip("°º()[]. "))


def read_quantity(text: str, name: str, report: Report, unit: Unit | None = None) -> float:
    """Metres or °C. NaN for none, with a warning if the text was meant to say something."""
    try:
        value, marked = parse_quantity(text, name)
    except ValueError:
        report_unreadable(text, name, report)
        return nan
    unit = marked or unit
    return unit.to_model(value) if unit else value


def report_unreadable(text: str, name: str, report: Report, count: int = 1) -> None:
    report.add(
        catalogue.BAD_NUMBERS,
        count=count,
        detail=quote(text.strip()),
        attribute=name.replace("_", " "),
    )


def parse_quantity(text: str, name: str) -> tuple[float, Unit | None]:
    """The number, or NaN for none, and the unit that it is marked with. Raises ValueError."""
    unit = None
    try:
        value = float(text.replace("_", "?"))
    except ValueError:
        value, unit = _with_unit(" ".join(text.lower().replace("−", "-").split()), name)
    if isinf(value):
        raise ValueError(text)
    return value if abs(value) < _NO_VALUE_FROM else nan, unit


def _with_unit(text: str, name: str) -> tuple[float, Unit | None]:
    if text in _BLANKS:
        return nan, None
    if len(text) >= 60:
        raise ValueError(text)
    if name != "temperature" and (mixed := _FEET_AND_INCHES.fullmatch(text)):
        return int(mixed["feet"]) + int(mixed["inches"]) / 12, FEET
    # `18 m (60 ft)` says it twice.
    found = _QUANTITY.fullmatch(re.sub(r"(?<=[^\d ]) ?\([\d.,]+ ?[^\d()]+\)$", "", text))
    if found is None:
        raise ValueError(text)
    digits, marked = found.groups()
    unit = unit_named(marked, name)
    if unit is None and marked.strip("°º "):
        raise ValueError(text)
    return float(_plain_number(digits.strip())), unit


def _plain_number(digits: str) -> str:
    """`1,234.5`, `1.234,5` and `1 234,5` as `1234.5`."""
    grouped = re.fullmatch(r"[+-]?\d{1,3}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?", digits)
    if grouped and not is_ambiguous_number(digits) and not re.fullmatch(r"[+-]?0[.,]\d+", digits):
        digits = digits.replace(grouped[1], "")
    return digits.replace(",", ".")


def is_ambiguous_number(text: str) -> bool:
    """`1,234` and `1.234` are about one, or about a thousand."""
    return bool(re.match(r"\s*[+-]?[1-9]\d{0,2}[.,]\d{3}(?![\d.,])", text))
