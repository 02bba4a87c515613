"""Shows the changes between two files as a skipper reads them."""

import sys
from collections import Counter
from datetime import datetime

from admconv.base.errors import quote
from admconv.base.options import Options
from admconv.base.report import counted
from admconv.base.zones import parse_zone
from admconv.cli.render import make_console, print_table
from admconv.model import to_seconds
from admconv.model.geometry import NAUTICAL_MILE
from admconv.model.times import to_local
from admconv.operations.diff.change import Change
from admconv.operations.matching.values import Value
from admconv.text.quantities import LENGTH_UNITS, TEMPERATURE_UNITS

_IN_METRES = ("elevation", "proximity", "warning_distance")
_LONGEST_TEXT = 200


def show_changes(changes: list[Change], options: Options) -> None:
    if not changes:
        sys.stdout.write("No differences\n")
        return
    wording = _Wording(options)
    rows = [[c.action, c.kind, c.name, wording.where(c), wording.what(c)] for c in changes]
    stacks = (("Change", "Kind"), ("Name", "Where"), ("What",))
    print_table(make_console(), "", ["Change", "Kind", "Name", "Where", "What"], rows, stacks)
    counts = Counter(change.action for change in changes)
    summary = ", ".join(f"{count:,} {action}" for action, count in counts.items())
    sys.stdout.write(f"\n{summary}\n")


class _Wording:
    def __init__(self, options: Options) -> None:
        self.zone = parse_zone(options.timezone)
        self.units = dict.fromkeys(_IN_METRES, LENGTH_UNITS["m"]) | {
            "depth": LENGTH_UNITS[options.depth_unit or "m"],
            "temperature": TEMPERATURE_UNITS[options.temperature_unit or "c"],
        }

    def where(self, change: Change) -> str:
        parts = []
        if change.start:
            parts.append(self._time(change.start))
        if change.point:
            parts.append(f"point {change.point:,}")
        elif change.latitude is not None and change.longitude is not None:
            parts.append(f"{change.latitude:.5f}, {change.longitude:.5f}")
        return ", ".join(parts)

    def what(self, change: Change) -> str:
        count = change.point_count or 0
        if change.metres is not None:
            distance = _distance(change.metres)
            return f"{counted(count, 'point')}, up to {distance}" if count > 1 else distance
        if change.field is None:
            until = f", until {self._time(change.end)}" if change.end else ""
            return "" if change.point_count is None else counted(count, "point") + until
        old, new = (self._value(change.field, value) for value in (change.old, change.new))
        more = f", and at {counted(count - 1, 'more point')}" if count > 1 else ""
        return f"{change.field.replace('_', ' ')}: {old} -> {new}{more}"

    def _time(self, time: datetime) -> str:
        return to_local(to_seconds(time), self.zone).strftime("%Y-%m-%d %H:%M:%S %Z")

    def _value(self, field: str, value: Value) -> str:
        if value is None:
            return "none"
        if isinstance(value, datetime):
            return self._time(value)
        if isinstance(value, str):
            return quote(value, _LONGEST_TEXT)
        if isinstance(value, bool):
            return "yes" if value else "no"
        unit = self.units.get(field)
        return f"{unit.from_model(value):.7g} {unit.symbol}" if unit else f"{value:,}"


def _distance(metres: float) -> str:
    if metres >= NAUTICAL_MILE:
        return f"{metres / NAUTICAL_MILE:,.2f} nm"
    return f"{metres:,.{2 if metres < 1 else 1}f} m"
