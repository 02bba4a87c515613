"""Which of a data field's two names is its column's title, and what `--columns` says of it."""

from collections.abc import Sequence
from functools import lru_cache

from admconv.base.options import Options
from admconv.lists import column_choices, heading_of
from admconv.text.html import plain_text


@lru_cache(maxsize=4096)
def better_title(name: str, display_name: str, asked: tuple[str, ...] = ()) -> str:
    """The one that `--columns` asks for, or else the one that says more."""
    shown = plain_text(display_name)
    if not shown or is_asked(name, asked):
        return name
    own, other = heading_of(name), heading_of(shown)
    adds_meaning = other.attribute and not own.attribute
    adds_unit = other.attribute == own.attribute and other.unit and not own.unit
    return shown if adds_meaning or adds_unit or is_asked(shown, asked) else name


def is_asked(title: str, asked: Sequence[str]) -> bool:
    return any(title.casefold().split() == column.casefold().split() for column in asked)


def is_given(attribute: str, options: Options) -> bool:
    """Whether the user has said where its values are."""
    attributes = {given.heading.attribute for given in column_choices(options.columns)}
    return attribute in attributes or (attribute == "time" and "date" in attributes)
