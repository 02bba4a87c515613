"""Names the doubts about a list's hemispheres."""

import re
from collections.abc import Iterator

from admconv.base.errors import ReadError, quote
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


def hemisphere_doubts(pair: Pair, sample: Sample, remarks: str) -> Iterator[str]:
    # A list that has a minus anywhere leaves out only what is positive.
    if not any(map(is_negative, sample.all)):
        yield from _unsigned(pair, sample, remarks)
    for axis, angle in pair.angles.items():
        yield from _partly_signed(angle, axis, sample.texts[axis], pair.notations[axis].hemisphere)


def _unsigned(pair: Pair, sample: Sample, remarks: str) -> Iterator[str]:
    unsaid = [
        axis
        for axis in pair.angles
        if not (sample.is_marked(axis) or pair.notations[axis].hemisphere)
    ]
    has_minutes = sample.has_minutes or pair.notations["latitude"].lone != "dd"
    if named := "".join(sorted(_named_in(remarks) & {HEMISPHERES[axis][1] for axis in unsaid})):
        yield (
            "positions taken as north and east, against the title; if it is right, use "
            f"--assume-hemisphere {named}"
        )
    elif has_minutes and "longitude" in unsaid:
        yield (
            "degrees and minutes with no sign or letter taken as north and east; for others, use "
            "--assume-hemisphere W, S or SW"
        )
    elif has_minutes and unsaid and sample.is_lettered:
        yield "latitudes with no letter taken as north; for south, use --assume-hemisphere S"


def _named_in(remarks: str) -> set[str]:
    """As in `All positions south and west`, but not in `Wrecks of the south coast`."""
    letters = set()
    for phrase in re.split("[;.]", remarks[:2000]):
        words = words_of(phrase)
        is_about_them = "positions" in words or heading_of(phrase).meanings & {*AXES, "position"}
        if is_about_them and not re.search("(?i)neg|minus", phrase):
            letters |= {COMPASS.get(word.upper(), "") for word in words if len(word) > 2}
    return letters


def _partly_signed(angle: Angle, axis: Axis, texts: list[str], assumed: str) -> Iterator[str]:
    label, bare = quote(angle.degrees.label), [text for text in texts if not is_marked(text)]
    if not bare:
        return
    if not assumed and {"S", "W", "O"} & set(map(cells.letter_in, texts)):
        taken = f"they were taken as {HEMISPHERES[axis][0]}; --assume-hemisphere names another"
        yield f"{label} has no letter in some rows, such as {quote(bare[0])}, and {taken}"
    elif not any(map(is_negative, texts)):
        return
    elif assumed in ("S", "W"):
        yield f"{label} has numbers with and without a minus; all were taken as {assumed}"
    # A spreadsheet cannot keep the minus of -0.
    elif angle.minutes and all(text.startswith("0 ") for text in bare):
        advice = "if they lost their minus, use --assume-hemisphere"
        yield f"0 degrees in {label} taken as positive, among negative ones; {advice}"
