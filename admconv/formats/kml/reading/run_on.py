"""Parts the numbers between two spaces of `coordinates`, where they are more than a position's."""

from itertools import pairwise
from math import inf

# In degrees. Numbers that are parted wrongly leap about the earth.
_LONGEST_LEG = 10.0


def positions_in(numbers: list[str]) -> list[list[str]]:
    """Positions of two, three or four numbers. None at all if no parting is clearly right."""
    # With no point among them, the commas may be decimal ones.
    if not any("." in number for number in numbers):
        return []
    try:
        values = list(map(float, numbers))
    except ValueError:
        return []
    legs = {width: _longest_leg(values, width) for width in (3, 2, 4)}
    width = min(legs, key=legs.__getitem__)
    if not legs[width] <= _LONGEST_LEG:
        return []
    return [numbers[at : at + width] for at in range(0, len(numbers), width)]


def _longest_leg(values: list[float], width: int) -> float:
    if len(values) % width:
        return inf
    # Altitudes that are all 0 settle it, however long the legs.
    if width == 3 and not any(values[2::3]):
        return 0
    legs = [*pairwise(values[::width]), *pairwise(values[1::width])]
    return max((abs(end - start) for start, end in legs), default=_LONGEST_LEG)
