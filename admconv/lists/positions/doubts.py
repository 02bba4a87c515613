"""Names what could make a list's positions wrong, although they can be read."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from admconv.base.errors import ReadError, quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.lists import cells
from admconv.lists.headings import AXES, GIVEN
from admconv.lists.positions.notation import style_named
from admconv.lists.positions.pair import Angle, Pair
from admconv.lists.positions.sample import Sample, is_marked, is_negative
from admconv.lists.table import Column, Table
from admconv.text.coordinates import HEMISPHERES

# Each is tens to hundreds of metres from WGS 84. With its EPSG code.
_OLD_DATUMS = {
    r"NAD[ _-]?(?:19)?27": 4267,
    r"ED[ _-]?(?:19)?50": 4230,
    r"OSGB[ _-]?(?:19)?36": 4277,
    r"AGD[ _-]?(?:19)?66": 4202,
    r"AGD[ _-]?(?:19)?84": 4203,
    r"NZGD[ _-]?(?:19)?49": 4272,
}
# So many different degrees, and none with a fraction of .6 or more, is no chance.
_DEGREES_FOR_SUSPICION = 12
_THIRD_NUMBER = re.compile(r"\d[^\d.,]+\d\d?[^\d.,]+(\d+)\s*[A-Z]?\s*$")


def old_datum(text: str) -> tuple[str, int] | None:
    """The name that the text gives an old datum, and its EPSG code."""
    for pattern, code in _OLD_DATUMS.items():
        if found := re.search(rf"(?i)(?<![a-z]){pattern}(?!\d)", text):
            return found[0], code
    return None


@dataclass
class Doubts:
    pair: Pair
    sample: Sample
    table: Table
    # The columns that no position uses.
    spare: list[Column]
    options: Options

    def report(self, report: Report) -> None:
        for axis, angle in self.pair.angles.items():
            self._refuse_unknown_letters(angle, axis)
        doubts = {
            "hemisphere-assumed": [*self._no_hemisphere(), *self._mixed_signs()],
            "columns-guessed": [*self._guessed_parts(), *self._loose_parts()],
            "notation-assumed": [*self._dotted(), *self._lost_digits()],
            "datum-assumed": [*self._datum()],
        }
        for code, messages in doubts.items():
            for message in messages:
                report.warn(code, message, count=None)

    def _refuse_unknown_letters(self, angle: Angle, axis: str) -> None:
        for column in self.spare:
            is_headed = (column.heading.attribute, column.heading.part) == (axis, "hemisphere")
            if (
                is_headed
                and column.sample
                and not angle.letters
                and not angle.degrees.share(is_marked)
            ):
                cause = (
                    f"{quote(column.label)} has {quote(column.sample[0])}, which is no hemisphere"
                )
                hint = f"Use --columns notes={column.index + 1}, and --assume-hemisphere."
                raise ReadError(cause, hint=hint, code="ambiguous-columns")

    def _no_hemisphere(self) -> Iterator[str]:
        sample, notations = self.sample, self.pair.notations
        has_minutes = sample.has_minutes or notations["latitude"].lone != "dd"
        # A list that has a minus anywhere leaves out only what is positive.
        if self.options.assume_hemisphere or not has_minutes or any(map(is_negative, sample.all)):
            return
        if not sample.is_marked("longitude") and not notations["longitude"].hemisphere:
            yield (
                "degrees and minutes with no sign or letter taken as north and east; for others, "
                "use --assume-hemisphere W, S or SW"
            )
        elif (
            sample.is_lettered
            and not sample.is_marked("latitude")
            and not notations["latitude"].hemisphere
        ):
            yield "latitudes with no letter taken as north; for south, use --assume-hemisphere S"

    def _mixed_signs(self) -> Iterator[str]:
        for axis, angle in self.pair.angles.items():
            texts, label = self.sample.texts[axis], quote(angle.degrees.label)
            bare = [text for text in texts if not is_marked(text)]
            is_told = self.pair.notations[axis].hemisphere
            if bare and not is_told and {"S", "W", "O"} & set(map(cells.letter_in, texts)):
                yield (
                    f"{label} has no letter in some rows, as in {quote(bare[0])}; they were taken "
                    f"as {HEMISPHERES[axis][0]}, unless --assume-hemisphere says otherwise"
                )
            if not bare or not any(map(is_negative, texts)):
                continue
            if (letter := angle.degrees.heading.hemisphere) in ("S", "W"):
                yield f"{label} has numbers with and without a minus; all were taken as {letter}"
            # A spreadsheet cannot keep the minus of -0.
            elif (
                angle.minutes
                and all(text.startswith("0 ") for text in bare)
                and not self.options.assume_hemisphere
            ):
                yield (
                    f"0 degrees in {label} taken as positive, among negative ones; if they lost "
                    "their minus, use --assume-hemisphere"
                )

    def _guessed_parts(self) -> Iterator[str]:
        """Columns that were taken by their values, although their headers say something."""
        has_both_letters = self.pair.latitude.letters and self.pair.longitude.letters
        for angle in self.pair.angles.values():
            letters = None if has_both_letters else angle.letters
            for column, part in (
                (angle.minutes, "minutes"),
                (angle.seconds, "seconds"),
                (letters, "hemisphere"),
            ):
                if column and column.heading.unknown and not column.heading.part:
                    yield (
                        f"{quote(column.label)} taken as the {part}; if it is not, use --columns "
                        f"notes={column.index + 1}"
                    )

    def _loose_parts(self) -> Iterator[str]:
        """A column that could change a position is never just unused."""
        angles = self.pair.angles.values()
        is_whole = all(not a.minutes and a.degrees.share(cells.is_whole) == 1 for a in angles)
        after = {
            (a.seconds or a.minutes or a.degrees).index + 1: a.seconds or a.minutes or a.degrees
            for a in angles
        }
        for column in self.spare:
            heading = column.heading
            if heading.rank == GIVEN or heading.attribute not in ("", *AXES) or not column.sample:
                continue
            before = after.get(column.index)
            # A merged header leaves its further columns without one.
            is_merged = (
                before is not None
                and bool(before.title)
                and not column.title
                and before.mostly(cells.is_whole)
            )
            if (is_whole and column.mostly(cells.is_sixtieths)) or (
                is_merged and column.mostly(cells.starts_like_angle)
            ):
                yield (
                    f"{quote(column.label)} not used, but it may be a part of the position; if so, "
                    "name it with --columns, as lat_min or lon_min"
                )
                return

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
