"""Names the doubts about a list's hemispheres."""

import re

from admconv.base import catalogue
from admconv.base.errors import ReadError, quote
from admconv.base.report import Report
from admconv.lists import cells
from admconv.lists.headings import AXES, heading_of
from admconv.lists.positions.pair import Angle, Pair
from admconv.lists.positions.sample import Sample, is_marked, is_negative
from admconv.lists.table import Column
from admconv.lists.titles import words_of
from admconv.text.compass import COMPASS
from admconv.text.coordinates import HEMISPHERES, Axis


def refuse_unknown_letters(pair: Pair, spare: list[Column]) -> None:
    for axis, angle in pair.angles.items():
        if angle.letters or angle.degrees.share(is_marked):
            continue
        for column in spare:
            if (column.heading.attribute, column.heading.part) == (
                axis,
                "hemisphere",
            ) and column.sample:
                cause = (
                    f"{quote(column.label)} has {quote(column.sample[0])}, which is no hemisphere"
                )
                hint = f"Use --columns notes={column.index + 1}, and --assume-hemisphere."
                raise ReadError(cause, hint=hint, code="ambiguous-columns")


def hemisphere_doubts(pair: Pair, sample: Sample, remarks: str, report: Report) -> None:
    # A list that has a minus anywhere leaves out only what is positive.
    if not any(map(is_negative, sample.all)):
        _unsigned(pair, sample, remarks, report)
    for axis, angle in pair.angles.items():
        _partly_signed(angle, axis, sample.texts[axis], pair.notations[axis].hemisphere, report)


def _unsigned(pair: Pair, sample: Sample, remarks: str, report: Report) -> None:
    unsaid = [
        axis
        for axis in pair.angles
        if not (sample.is_marked(axis) or pair.notations[axis].hemisphere)
    ]
    has_minutes = sample.has_minutes or pair.notations["latitude"].lone != "dd"
    if named := "".join(sorted(_named_in(remarks) & {HEMISPHERES[axis][1] for axis in unsaid})):
        report.add(catalogue.HEMISPHERE_AGAINST_TITLE, letters=named)
    elif has_minutes and "longitude" in unsaid:
        report.add(catalogue.NORTH_AND_EAST_ASSUMED)
    elif has_minutes and unsaid and sample.is_lettered:
        report.add(catalogue.NORTH_ASSUMED)


def _named_in(remarks: str) -> set[str]:
    """As in `All positions south and west`, but not in `Wrecks of the south coast`."""
    letters = set()
    for phrase in re.split("[;.]", remarks[:2000]):
        words = words_of(phrase)
        is_about_them = "positions" in words or heading_of(phrase).meanings & {*AXES, "position"}
        if is_about_them and not re.search("(?i)neg|minus", phrase):
            letters |= {COMPASS.get(word.upper(), "") for word in words if len(word) > 2}
    return letters


def _partly_signed(
    angle: Angle, axis: Axis, texts: list[str], assumed: str, report: Report
) -> None:
    label, bare = quote(angle.degrees.label), [text for text in texts if not is_marked(text)]
    if not bare:
        return
    if not assumed and {"S", "W", "O"} & set(map(cells.letter_in, texts)):
        report.add(
            catalogue.LETTERS_MISSING,
            column=label,
            example=quote(bare[0]),
            letter=HEMISPHERES[axis][0],
        )
    elif not any(map(is_negative, texts)):
        return
    elif assumed in ("S", "W"):
        report.add(catalogue.SIGNS_MIXED, column=label, letter=assumed)
    # A spreadsheet cannot keep the minus of -0.
    elif angle.minutes and all(text.startswith("0 ") for text in bare):
        report.add(catalogue.ZERO_DEGREES_UNSIGNED, column=label)
