"""Tells whether one name is what `build` or a plotter made of another.

It goes by what any shortening leaves, so that it also knows the names that older versions gave.
"""

import re
from math import inf

from admconv.operations.naming.names import shorten
from admconv.operations.plotter import close_up, one_line
from admconv.text.latin1 import transliterate

_GIVEN = re.compile(r"(?:wp|wpt|route|track|boundary)? ?\d+")
_COUNTER = re.compile(r"[-#]\d+$")
_OUTING = re.compile(r" (?:\d{4}-\d\d-\d\d|\d{1,3})(?: \(\d+\))?")
# Shortening fills the room to within a word's least length.
_SLACK = 3


def fold(text: str) -> str:
    """Without its case, accents and spacing, which a file or a plotter may change."""
    if not (text.isascii() and text.isprintable()):
        text = transliterate(one_line(text).casefold(), "ascii")
    return close_up(text).lower()


def letters(name: str) -> str:
    return "".join(filter(str.isalpha, name))


def numbers(name: str) -> tuple[str, ...]:
    return tuple(re.findall(r"\d+", name))


def without_counter(name: str) -> str:
    """`reef` of `reef-2`."""
    return _COUNTER.sub("", name)


def is_given(name: str) -> bool:
    """Whether it is a name for the nameless, such as `wp001`."""
    return bool(_GIVEN.fullmatch(name))


def is_given_instead(short: str, full: str, limit: int) -> bool:
    """A name that is one long number leaves nothing when shortened, and is named anew."""
    return is_given(short) and bool(letters(short)) and not shorten(full, limit - len("-2"))


def is_spelt_within(short: str, full: str) -> bool:
    """Whether the letters and digits of `short` stand in `full`, in their order."""
    rest = iter(full)
    return all(character in rest for character in short if character.isalnum())


def abbreviates(short: str, full: str) -> bool:
    """Both are folded. Each number of `short` is a whole one of `full`, or a few run together."""
    if not short or not is_spelt_within(short, full):
        return False
    runs = numbers(full)
    whole = {"".join(runs[at : at + size]) for at in range(len(runs)) for size in (1, 2, 3)}
    return whole.issuperset(numbers(short))


def is_numbered(short: str, full: str, limit: int) -> bool:
    """Whether `short` is `full` with a counter, and perhaps shortened to make room for that."""
    stem = without_counter(short)
    if stem == short:
        return False
    needed = len(full) + len(short) - len(stem)
    return stem == full or (needed > (limit or inf) and abbreviates(stem, full))


def is_shortened(short: str, full: str, limit: int) -> bool:
    """Whether `short` could be `full` in `limit` characters."""
    if not 0 < len(short) <= limit < len(full):
        return False
    if not is_spelt_within(short, full):
        return False
    # `North Reef` may well be another thing than `North Reef Buoy`.
    is_likely = len(short) >= limit - _SLACK and not full.startswith(f"{short} ")
    return (is_likely and abbreviates(short, full)) or short == fold(shorten(full, limit))


def is_fitted_line_name(short: str, full: str, limit: int) -> bool:
    """For lines of the same course, which leaves little doubt."""
    if not full:
        return is_given(short)
    if is_given_instead(short, full, limit):
        return True
    is_cut = len(full) > limit and len(short) < len(full) and abbreviates(short, full)
    return is_cut or is_numbered(short, full, limit) or is_shortened(short, full, limit)


def is_stem_of(name: str, part_name: str) -> bool:
    """Whether `part_name` is `name` with a date or number added, as an outing's is."""
    return part_name.startswith(name) and bool(_OUTING.fullmatch(part_name[len(name) :]))


def is_same_line_name(one: str, other: str, limit: int) -> bool:
    one, other = fold(one), fold(other)
    if one == other:
        return True
    return is_fitted_line_name(one, other, limit) or is_fitted_line_name(other, one, limit)


def better_spelling(one: str, other: str) -> str:
    """Of two texts that fold alike, the one that has lost less."""

    def worth(text: str) -> tuple[bool, bool, bool, int]:
        return one_line(text) != text, not text.isupper(), not text.isascii(), len(text)

    return max(one, other, key=worth)
