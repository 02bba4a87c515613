"""The named values that KML, GeoJSON and CSV share: our field names, and other people's."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from admconv.base.errors import quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.model import or_none, symbols, to_datetime
from admconv.model.colors import parse_color
from admconv.model.field_names import OUR_KINDS
from admconv.text.quantities import LENGTH_UNITS, TEMPERATURE_UNITS, Unit, read_quantity
from admconv.text.times import TimeReader

QUANTITIES = ("depth", "temperature", "elevation", "proximity", "warning_distance")

# For each meaning, the names that it goes by, the most telling first.
_ALIASES = {
    "kind": "kind",
    "name": "name waypointname wptname title label waypoint wpt wp wpname ident objnam markname "
    "mark sitename site spot nom nombre naam navn namn nome",
    "notes": "notes note comment comments cmt remarks remark memo kommentar bemerkung",
    "description": "description desc descr details info beschreibung",
    "symbol": "symbol sym icon markersymbol",
    "display": "display displaymode",
    "time": "time datetime timestamp times coordtimes when datetimestamp created createdat zeit "
    "uhrzeit timeofday",
    "date": "date datum day",
    "depth": "depth depths waterdepth sounding valsou dpt tiefe profondeur diepte djup dybde",
    "temperature": "temperature temperatures watertemperature watertemp temp wtemp sst seatemp "
    "temperatur wassertemperatur",
    "elevation": "elevation elevations ele elev altitude alt",
    "proximity": "proximity alarmradius radius",
    "street": "street streetaddress address",
    "city": "city town",
    "color": "color colour displaycolor stroke",
    "warning_distance": "warningdistance",
    "alarm": "alarm",
    "closed": "closed",
}
_MEANINGS = {
    alias: (meaning, rank)
    for meaning, aliases in _ALIASES.items()
    for rank, alias in enumerate(aliases.split())
}
_FILLER_WORDS = ("in", "deg", "degree", "degrees", "utc", "gmt")
LOOSE_RANK = 50
_ASSUMED = {
    "depth": "depths with no unit taken as metres; --assume-depth-unit names another",
    "temperature": "temperatures with no unit taken as °C; --assume-temperature-unit names another",
}


@dataclass(frozen=True)
class Meaning:
    attribute: str
    unit: Unit | None = None
    # Of two names for one attribute, the lower rank is used.
    rank: int = 0


def words_of(name: str) -> list[str]:
    """`WaterDepth (ft)` as `water`, `depth`, `ft`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:200])
    return re.findall(r"[^\W_]+|[℃℉]", spaced.lower().replace("º", " ").replace("(')", " ft"))


@lru_cache(maxsize=4096)
def meaning_of(name: str) -> Meaning | None:
    words = [word for word in words_of(name) if word not in _FILLER_WORDS]
    if found := _MEANINGS.get("".join(words)):
        return Meaning(found[0], None, found[1])
    joined = "".join(words)
    for units in (LENGTH_UNITS, TEMPERATURE_UNITS):
        for spelling, unit in units.items():
            found = _MEANINGS.get(joined.removesuffix(spelling))
            if found and found[0] in QUANTITIES and units is units_for(found[0]):
                return Meaning(found[0], unit, found[1])
    # `Reef_Site_Name`
    if words[-1:] in (["name"], ["site"]):
        return Meaning("name", None, LOOSE_RANK + (words[-1] == "site"))
    return None


def units_for(attribute: str) -> dict[str, Unit]:
    return TEMPERATURE_UNITS if attribute == "temperature" else LENGTH_UNITS


class PropertyReader:
    """Turns named values into those of the model, and reports the ones that go unused."""

    def __init__(self, options: Options, report: Report, times: TimeReader) -> None:
        self.options = options
        self.report = report
        self.times = times
        # Programs mean metres and °C. The CSV reader, whose files people write, makes it a warning.
        self.on_assumed_unit = report.info
        self._unused: dict[str, int] = {}

    def read(self, properties: Mapping[str, Any]) -> dict[str, Any]:
        """Values by attribute. `kind` is among them only if it is one of ours."""
        chosen: dict[str, tuple[Meaning, str, Any]] = {}
        for name, value in properties.items():
            if value is None or value == "":
                continue
            meaning = meaning_of(name)
            if meaning is None or isinstance(value, list | dict):
                self.leave(name)
                continue
            rivals = [(meaning, name, value)]
            if earlier := chosen.get(meaning.attribute):
                rivals = sorted([earlier, *rivals], key=lambda rival: rival[0].rank)
                if rivals[1][2] != rivals[0][2] and meaning.attribute != "color":
                    self.leave(rivals[1][1])
            chosen[meaning.attribute] = rivals[0]

        texts = {attribute: _as_text(value) for attribute, (_, _, value) in chosen.items()}
        if "kind" in texts and texts["kind"] not in OUR_KINDS:
            self.leave(chosen["kind"][1])
            del texts["kind"]
        if "date" in texts:
            texts["time"] = join_date_and_time(texts.pop("date"), texts.get("time", ""))
        values = {
            attribute: self.value(
                attribute, text, chosen[attribute][0].unit if attribute in chosen else None
            )
            for attribute, text in texts.items()
        }
        if "kind" not in values and "notes" not in values and "description" in values:
            values["notes"] = values.pop("description")
        return values

    def value(self, attribute: str, text: str, unit: Unit | None = None) -> Any:
        if attribute in QUANTITIES:
            return or_none(self.quantity(attribute, text, unit))
        if attribute == "time":
            return to_datetime(self.times.read(text))
        if attribute in ("alarm", "closed"):
            return text.strip().lower() in ("true", "1", "yes", "y", "on")
        if attribute == "symbol":
            number = symbols.symbol_number(text)
            return text.strip() if number is None else symbols.symbol_name(number)
        if attribute == "display":
            number = symbols.display_number(text)
            return text.strip() if number is None else symbols.display_name(number)
        if attribute == "color":
            if not (color := parse_color(text)):
                self.report.warn("value-dropped", "unknown colours dropped", detail=quote(text))
            return color
        return text

    def quantity(self, attribute: str, text: str, unit: Unit | None) -> float:
        unit = unit or self._stated_unit(attribute)
        if unit is None and attribute in _ASSUMED and text.rstrip()[-1:].isdigit():
            self.on_assumed_unit("unit-assumed", _ASSUMED[attribute])
        return read_quantity(text, attribute, self.report, unit)

    def _stated_unit(self, attribute: str) -> Unit | None:
        """The unit that the user gave for values that are not marked with one."""
        if attribute == "depth" and self.options.assume_depth_unit:
            return LENGTH_UNITS[self.options.assume_depth_unit]
        if attribute == "temperature" and self.options.assume_temperature_unit:
            return TEMPERATURE_UNITS[self.options.assume_temperature_unit]
        return None

    def leave(self, name: str) -> None:
        self._unused[name] = self._unused.get(name, 0) + 1

    def report_unused(self, noun: str) -> None:
        names = [name[:40] for name in self._unused]
        shown = ", ".join(names[:20]) + (", ..." if len(names) > 20 else "")
        count = sum(self._unused.values())
        self.report.warn(
            "property-dropped", f"values of unused {noun} dropped: {shown}", count=count
        )


def _as_text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def join_date_and_time(date: str, time: str) -> str:
    # A time of day has no year in it, and so no second dash, slash or dot between digits.
    if re.search(r"\d[-/.]\w+[-/.]\d|\d{9}", time[:12]):
        return time
    # Spreadsheets add a midnight of their own to a date.
    return f"{re.sub(r'[ T]0?0:00(:00)?$', '', date.strip()) if time else date} {time}".strip()
