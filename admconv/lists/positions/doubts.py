"""Names what could make a list's positions wrong, although they can be read."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from admconv.base.errors import quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.lists import cells
from admconv.lists.headings import AXES, GIVEN
from admconv.lists.positions.hemispheres import hemisphere_doubts, refuse_unknown_letters
from admconv.lists.positions.letters import is_guessed
from admconv.lists.positions.notation import style_named
from admconv.lists.positions.old_datums import old_datum
from admconv.lists.positions.pair import Pair
from admconv.lists.positions.sample import Sample
from admconv.lists.table import Column, Table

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
        hemispheres = hemisphere_doubts(self.pair, self.sample, self.table.remarks)
        doubts = {
            "hemisphere-assumed": [] if self.options.assume_hemisphere else [*hemispheres],
            "columns-guessed": [
                *self._guessed_parts(),
                *self._loose_parts(),
                *self._more_positions(),
                *self._brackets(),
            ],
            "notation-assumed": [*self._dotted(), *self._lost_digits()],
            "datum-assumed": [*self._datum()],
        }
        for code, messages in doubts.items():
            for message in messages:
                report.warn(code, message, count=None)

    def _guessed_parts(self) -> Iterator[str]:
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
                advice = f"if it is not, use --columns notes={column.index + 1}"
                yield f"{quote(column.label)} taken as the {part}; {advice}"

    def _loose_parts(self) -> Iterator[str]:
        """A column that could change a position is never just unused."""
        for column in filter(self._could_be_part, self.spare):
            advice = "if so, name it with --columns, as lat_min or lon_min"
            yield f"{quote(column.label)} not used, but it may be a part of the position; {advice}"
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

    def _more_positions(self) -> Iterator[str]:
        for column in self.spare if self.pair.is_one_column else ():
            if column.heading.rank != GIVEN and column.mostly(cells.is_position):
                yield (
                    f"{quote(column.label)} has positions too, which were left out; put them below "
                    "the others"
                )

    def _brackets(self) -> Iterator[str]:
        """`[x, y]` is how GeoJSON writes a position."""
        pair = self.pair
        is_unsaid = pair.is_one_column and not (pair.is_reversed or self.sample.is_lettered)
        if is_unsaid and pair.latitude.degrees.mostly(lambda cell: cell.startswith("[")):
            yield f"{pair.label} read with the latitude first; if it is not, use --swap-axes"

    def _dotted(self) -> Iterator[str]:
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
            yield (
                f"{self.pair.label} read as decimal degrees, but no fraction reaches .6; if they "
                f"have minutes after the point, use --assume-coordinates {style}"
            )

    def _lost_digits(self) -> Iterator[str]:
        thirds = [third for text in self.sample.all for third in _THIRD_NUMBER.findall(text)]
        seconds = [third for third in thirds if len(third) < 3 and int(third) <= 60]
        if 0 < len(seconds) < 0.9 * len(thirds) and not self.pair.notations["latitude"].third:
            yield (
                f"{self.pair.label} seem to mix seconds with decimals of a minute; if all are "
                "decimals, use --assume-coordinates ddm"
            )

    def _datum(self) -> Iterator[str]:
        texts = [self.table.remarks, *(column.title for column in self.pair.columns)]
        for column in self.table.columns:
            if re.search("(?i)datum|crs|system", column.title):
                texts += column.sample
        if not self.options.crs and (datum := old_datum(" ".join(texts))):
            name, code = datum
            yield (
                f"positions taken as WGS 84, although the list mentions {name}; if they are in it, "
                f"use --crs EPSG:{code}"
            )
