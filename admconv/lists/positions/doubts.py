"""Names what could make a list's positions wrong, although they can be read."""

import re
from dataclasses import dataclass

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.lists import cells
from admconv.lists.headings import AXES, GIVEN
from admconv.lists.positions.hemispheres import hemisphere_doubts, refuse_unknown_letters
from admconv.lists.positions.letters import is_guessed
from admconv.lists.positions.notation import style_named
from admconv.lists.positions.pair import Pair
from admconv.lists.positions.sample import Sample
from admconv.lists.table import Column, Table
from admconv.text.datums import old_datum

# So many different degrees, and none with a fraction of .6 or more, is no chance.
_DEGREES_FOR_SUSPICION = 12
_THIRD_NUMBER = re.compile(r"\d[^\d.,]+\d\d?[^\d.,]+(\d+)\s*[A-Z]?\s*$")


@dataclass
class Doubts:
    pair: Pair
    sample: Sample
    table: Table
    # The columns that no position uses.
    spare: list[Column]
    options: Options

    def report(self, report: Report) -> None:
        refuse_unknown_letters(self.pair, self.spare)
        if not self.options.assume_hemisphere:
            hemisphere_doubts(self.pair, self.sample, self.table.remarks, report)
        self._guessed_parts(report)
        self._loose_parts(report)
        self._more_positions(report)
        self._brackets(report)
        self._dotted(report)
        self._lost_digits(report)
        self._datum(report)

    def _guessed_parts(self, report: Report) -> None:
        """Columns that were taken by their values, although their headers say something."""
        for angle in self.pair.angles.values():
            parts = {"minutes": angle.minutes, "seconds": angle.seconds}
            guessed = {
                part: c
                for part, c in parts.items()
                if c and c.heading.unknown and not c.heading.part
            }
            if angle.letters and is_guessed(angle.letters, self.pair):
                guessed["hemisphere"] = angle.letters
            for part, column in guessed.items():
                report.add(
                    catalogue.PART_GUESSED,
                    column=quote(column.label),
                    part=part,
                    number=column.index + 1,
                )

    def _loose_parts(self, report: Report) -> None:
        """A column that could change a position is never just unused."""
        for column in filter(self._could_be_part, self.spare):
            report.add(catalogue.PART_UNUSED, column=quote(column.label))
            return

    def _could_be_part(self, column: Column) -> bool:
        if column.heading.rank == GIVEN or column.heading.attribute not in ("", *AXES):
            return False
        lasts = [
            angle.seconds or angle.minutes or angle.degrees for angle in self.pair.angles.values()
        ]
        if not self.sample.has_minutes and all(last.share(cells.is_whole) == 1 for last in lasts):
            return column.mostly(cells.is_sixtieths)
        # A merged header leaves its further columns without one.
        before = [
            last for last in lasts if last.index == column.index - 1 and last.mostly(cells.is_whole)
        ]
        is_merged = bool(before) and self.table.has_header and not column.title
        return is_merged and column.mostly(cells.starts_like_angle)

    def _more_positions(self, report: Report) -> None:
        for column in self.spare if self.pair.is_one_column else ():
            if column.heading.rank != GIVEN and column.mostly(cells.is_position):
                report.add(catalogue.FURTHER_POSITIONS, column=quote(column.label))

    def _brackets(self, report: Report) -> None:
        """`[x, y]` is how GeoJSON writes a position."""
        pair = self.pair
        is_unsaid = pair.is_one_column and not (pair.is_reversed or self.sample.is_lettered)
        if is_unsaid and pair.latitude.degrees.mostly(lambda cell: cell.startswith("[")):
            report.add(catalogue.BRACKETS_LATITUDE_FIRST, columns=pair.label)

    def _dotted(self, report: Report) -> None:
        """Numbers that were read as decimal degrees may have minutes after their point."""
        lone = self.sample.lone
        if (
            self.options.assume_coordinates
            or not self.sample.is_lone
            or self.pair.notations["latitude"].lone != "dd"
        ):
            return
        fractions = {(found["decimals"] or "").rstrip("0") for found in lone} - {""}
        degrees = {found["whole"] for found in lone}
        is_many = (
            len(degrees) >= _DEGREES_FOR_SUSPICION and len(fractions) >= 2 * _DEGREES_FOR_SUSPICION
        )
        style = style_named(self.pair.heading.notation) or ("ddm" if is_many else None)
        if style and fractions and max(fractions) < "6":
            report.add(catalogue.DECIMAL_DEGREES_ASSUMED, columns=self.pair.label, notation=style)

    def _lost_digits(self, report: Report) -> None:
        thirds = [third for text in self.sample.all for third in _THIRD_NUMBER.findall(text)]
        seconds = [third for third in thirds if len(third) < 3 and int(third) <= 60]
        if 0 < len(seconds) < 0.9 * len(thirds) and not self.pair.notations["latitude"].third:
            report.add(catalogue.SECONDS_ASSUMED, columns=self.pair.label)

    def _datum(self, report: Report) -> None:
        texts = [self.table.remarks, *(column.title for column in self.pair.columns)]
        for column in self.table.columns:
            if re.search("(?i)datum|crs|system", column.title):
                texts += column.sample
        if not self.options.crs and (datum := old_datum(" ".join(texts))):
            name, code = datum
            report.add(catalogue.DATUM_ASSUMED, datum=name, code=code)
