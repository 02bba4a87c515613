"""Chooses the column of names, where no header plainly is that."""

import re

from admconv.lists import cells
from admconv.lists.headings import Heading
from admconv.lists.table import Column
from admconv.lists.titles import vocabulary

# How far a header speaks for its column, beside how well the column tells rows apart (0 to 1).
_WEIGHTS = {
    "name": 1.0,
    "vessel": 0.9,
    "place": 0.8,
    "city": 0.6,
    "position": 0.4,
    "id": 0.3,
    "": 0.1,
}
_LONGEST_NAME = 60
_HASH = re.compile(r"(?i)(?:urn:\w+:)?[{]?[\da-f-]{12,}[}]?")


def best_name(columns: list[Column]) -> Column | None:
    """The text that best tells the rows apart."""
    candidates = [c for c in columns if c.heading.attribute in _WEIGHTS and _could_be_names(c)]
    return max(candidates, key=_score, default=None)


def _distinctness(column: Column) -> float:
    return len(set(column.sample)) / len(column.sample) * len(column.filled) / len(column.cells)


def _could_be_names(column: Column) -> bool:
    heading, sample = column.heading, column.sample
    if not sample or heading.part:
        return False
    is_own = "other" not in heading.meanings
    # Under such a header even numbers are names, and so are names that repeat.
    if is_own and (
        heading.attribute == "name" or (heading.attribute == "place" and heading.is_exact)
    ):
        return True
    is_constant = len(set(sample)) == 1 and len(column.cells) > 2
    is_prose = sum(map(len, sample)) > _LONGEST_NAME * len(sample)
    is_code = heading.attribute in ("id", "") and (
        _distinctness(column) < 0.75 or column.mostly(_HASH.fullmatch)
    )
    return not (is_constant or is_prose or is_code) and column.mostly(cells.is_words)


def _score(column: Column) -> float:
    heading = column.heading
    weight = _WEIGHTS[heading.attribute]
    if "other" in heading.meanings:
        weight = 0.05
    elif heading.attribute in ("place", "vessel") and not heading.is_exact:
        weight /= 2
    elif heading.attribute == "name" and _names_a_place(heading):
        weight += 0.5
    return weight + _distinctness(column) + 0.2 * column.mostly(cells.is_words)


def _names_a_place(heading: Heading) -> bool:
    """`Reef name`, or with an s between the two words, `Lokalitetsnavn`."""
    stems = (vocabulary().get(word.removesuffix("s")) for word in heading.unknown)
    return "place" in {*heading.meanings, *(stem.meaning for stem in stems if stem)}
