"""Reads the named values in other programs' balloons, and makes notes of their text.

The text stays in the notes, so a value that cannot be used is no loss. Unless `--columns` asks for
more, only such values are taken as every format holds.
"""

import re
from collections import Counter
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from operator import ne
from typing import Any

from admconv.base import catalogue
from admconv.base.errors import ReadError, quote
from admconv.base.report import Report
from admconv.formats.kml.reading.balloons import Entry, balloon_entries
from admconv.formats.kml.reading.placemarks import Placemark
from admconv.formats.kml.reading.titles import is_asked
from admconv.lists import FeatureReader, Record, Values, column_choices, heading_of
from admconv.model import symbols
from admconv.text.html import bare_html, plain_text

_NAMING = {"name", "place", "vessel", "id"}
_TEXTS = {"notes", "description"}
_READINGS = {"depth", "temperature", "time", "date"}
_OF_A_POINT = {*_READINGS, "unit", "symbol", "type", "kind"}
# `1,234 m` is about one metre, or about a thousand.
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2},\d{3}(?![\d.,])")
_ROW_NUMBER = re.compile(r"(?i)(?:ogc_)?fid|oid_?|objectid(?:_\d+)?|shape")
_LINK = re.compile(r"""(?i)<a\s[^<>]*?\bhref\s*=\s*["']?([^\s"'<>]+)""")
_FIRST_PLOTTER_TIME = datetime(1990, 1, 1, tzinfo=UTC)


@dataclass
class Balloon:
    placemark: Placemark
    text: str
    entries: list[Entry]

    @classmethod
    def of(cls, placemark: Placemark) -> "Balloon":
        html = bare_html(placemark.description)
        entries = balloon_entries(html) if re.search("[:=<]", html) else []
        text = plain_text(html)
        if any(entry.is_null for entry in entries):
            text = _joined([entry for entry in entries if not entry.is_null])
        return cls(placemark, text, entries or [Entry(text)])

    @property
    def hidden_links(self) -> list[str]:
        """The addresses that its text does not show."""
        addresses = map(plain_text, _LINK.findall(bare_html(self.placemark.description)))
        return [
            address for address in addresses if address.removeprefix("mailto:") not in self.text
        ]

    def repeats_data(self, entry: Entry) -> bool:
        """My Maps shows its data fields in the balloon too."""
        stated = self.placemark.data.get(entry.label)
        return stated is not None and plain_text(stated).split() == entry.value.split()


class BalloonReader:
    def __init__(self, reader: FeatureReader, columns: str | None) -> None:
        """`columns` is the part of `--columns` that is meant for balloons."""
        self._reader = reader
        self._columns = columns
        self._given = column_choices(columns)
        self._asked = [given.column for given in self._given]
        self._asked_attributes = {given.heading.attribute for given in self._given}
        self._takes_all = any(column.isdecimal() for column in self._asked)
        # What the user has said is in a data field.
        everything = column_choices(reader.options.columns)
        self._settled = _attributes(everything) - _attributes(self._given)

    def complete(self, balloons: list[Balloon], results: list[Values]) -> None:
        """Add what each balloon says to the values that its placemark has already."""
        records = list(map(self._record, balloons, results))
        for balloon, own, values in zip(balloons, self._read(records), results, strict=True):
            notes = own.pop("notes", "")
            taken = self._take(own, balloon.placemark, values)
            text = self._text(balloon, notes, taken, values)
            if "notes" in self._asked_attributes and notes:
                self._reader.drop("notes", "notes" in values)
                values["notes"] = text
            elif text:
                self._add_text(text, values)
            for address in balloon.hidden_links:
                self._reader.report.add(catalogue.BALLOON_LINKS_DROPPED, detail=quote(address))

    def _record(self, balloon: Balloon, values: Values) -> Record:
        cells: dict[str, str] = {}
        for entry in balloon.entries:
            if entry.label and self._is_wanted(entry, balloon, values):
                cells.setdefault(entry.label, "" if entry.is_null else entry.value)
        return Record(cells, balloon.placemark.name.strip())

    def _is_wanted(self, entry: Entry, balloon: Balloon, values: Values) -> bool:
        if self._takes_all or is_asked(entry.label, self._asked):
            return True
        attribute = heading_of(entry.label).attribute
        if attribute in self._settled or balloon.repeats_data(entry):
            return False
        if attribute in _OF_A_POINT:
            is_known = {"date": "time", "type": "symbol"}.get(attribute, attribute) in values
            is_doubtful = _AMBIGUOUS.match(entry.value) or entry.label == "kind"
            return "Point" in balloon.placemark.tags and not is_known and not is_doubtful
        # A name or a unit may be under any label of a table, but prose has colons too.
        return attribute in _NAMING or (entry.is_in_table and attribute in ("", *_TEXTS))

    def _read(self, records: list[Record]) -> list[Values]:
        if not any(record.cells for record in records):
            return [{} for _ in records]
        try:
            return self._read_with(self._columns, records)
        except ReadError as error:
            if error.code != "ambiguous-date" or self._asked_attributes & {"time", "date"}:
                raise
        self._reader.report.add(catalogue.AMBIGUOUS_BALLOON_DATES)
        columns = ",".join(filter(None, (self._columns, "time=none,date=none")))
        return self._read_with(columns, records)

    def _read_with(self, columns: str | None, records: list[Record]) -> list[Values]:
        options = replace(self._reader.options, columns=columns)
        all_cells = [record.cells for record in records]

        def read(records: list[Record]) -> tuple[list[Values], Report]:
            report = Report()
            reader = FeatureReader(
                options, report, "labels", feature_noun="placemark", all_cells=all_cells
            )
            return reader.read_records(records), report

        found, report = read(records)
        safe = list(map(self._without_unsafe, records, found))
        if safe != records:
            # Once more, so that no notice speaks of a value that is not taken.
            _, report = read(safe)
            left = sum(map(ne, safe, records))
            report.add(catalogue.LEFT_IN_NOTES, count=left)
        self._pass_on(report)
        return found

    def _without_unsafe(self, record: Record, own: Values) -> Record:
        unasked = (own.keys() & _READINGS) - self._asked_attributes
        unsafe = {attribute for attribute in unasked if not _is_safe(attribute, own[attribute])}
        if "time" in unsafe:
            unsafe.add("date")
        labels = [label for label in record.cells if unsafe and self._attribute(label) in unsafe]
        return replace(record, cells={**record.cells, **dict.fromkeys(labels, "")})

    def _pass_on(self, report: Report) -> None:
        for notice in report.notices:
            if notice.code == catalogue.UNUSED_VALUES.code:
                continue
            if notice.severity == "info" or notice.code == "unit-assumed" or self._given:
                self._reader.report.extend([notice])
            elif notice.code in ("columns-guessed", "partial-date", "zone-assumed"):
                self._reader.report.extend([replace(notice, severity="info")])
            else:
                self._reader.report.add(catalogue.LEFT_IN_NOTES, count=notice.count)

    def _take(self, own: Values, placemark: Placemark, values: Values) -> set[str]:
        """Returns the attributes that were taken."""
        if (
            values.get("name", "") != placemark.name.strip()
            and "name" not in self._asked_attributes
        ):
            own.pop("name", None)
        taken = {
            attribute: value
            for attribute, value in own.items()
            if attribute in self._asked_attributes or _is_safe(attribute, value)
        }
        values.update(taken)
        return set(taken)

    def _text(self, balloon: Balloon, notes: str, taken: set[str], values: Values) -> str:
        """All of the balloon, or where a cell has the notes, those and what is not read."""
        has_notes_cell = any(
            entry.is_in_table and heading_of(entry.label).attribute in _TEXTS
            for entry in balloon.entries
        )
        if "notes" in self._asked_attributes and notes:
            for entry in self._unread(balloon, notes, taken, values):
                self._reader.drop(entry.label or "description")
            return notes
        if has_notes_cell:
            return _joined([Entry(notes), *self._unread(balloon, notes, taken, values)])
        if "notes" in values and any(map(balloon.repeats_data, balloon.entries)):
            return _joined([e for e in balloon.entries if not balloon.repeats_data(e)])
        return balloon.text

    def _unread(self, balloon: Balloon, notes: str, taken: set[str], values: Values) -> list[Entry]:
        attributes = [self._attribute(entry.label) for entry in balloon.entries]
        counts = Counter(attributes)
        unread = []
        for entry, attribute in zip(balloon.entries, attributes, strict=True):
            said = entry.value if entry.label else entry.text
            is_read = attribute in taken & _READINGS and counts[attribute] == 1
            if is_read or entry.is_null or said in ("", notes, values.get("name")):
                continue
            if _ROW_NUMBER.fullmatch(entry.label):
                self._reader.report.add(catalogue.ROW_NUMBERS_DROPPED, detail=entry.label)
            else:
                unread.append(entry)
        return unread

    def _attribute(self, label: str) -> str:
        asked = (given.heading for given in self._given if is_asked(label, [given.column]))
        return next(asked, heading_of(label)).attribute

    def _add_text(self, text: str, values: Values) -> None:
        if not values.get("notes"):
            values["notes"] = text
        elif text not in values.get("description", ""):
            values["description"] = "\n".join(filter(None, (values.get("description"), text)))


def _attributes(wanted: list[Any]) -> set[str]:
    return {given.heading.attribute for given in wanted}


def _is_safe(attribute: str, value: object) -> bool:
    """A wreck's date of 1942, or 72 degrees with no unit, is better off in the notes."""
    if isinstance(value, datetime):
        return value >= _FIRST_PLOTTER_TIME
    if isinstance(value, float):
        return value >= 0 if attribute == "depth" else -5 <= value <= 40
    if attribute == "symbol":
        return symbols.symbol_number(str(value)) is not None
    return attribute == "name"


def _joined(entries: list[Entry]) -> str:
    return "\n".join(entry.text for entry in entries if entry.text)
