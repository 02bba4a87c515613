"""The symbol for a type of place, such as `Wreck` or `Red buoy`."""

import re
from functools import lru_cache

from admconv.lists.titles import fold
from admconv.lists.words import COLOR_WORDS, DENYING_WORDS, TYPE_WORDS
from admconv.model import symbols


@lru_cache(maxsize=1024)
def symbol_for_type(text: str) -> str:
    """Empty where none is obvious."""
    words = every = set(re.findall(r"[a-z]+", fold(text[:200])))
    # With other words, it is a side or a part of a name.
    if len(words) > 1:
        words = every - {"port", "porto", "puerto", "haven"}
    if words & set(DENYING_WORDS.split()):
        return ""
    symbol = next((name for name, known in TYPE_WORDS.items() if words & set(known.split())), "")
    colors = [color for color, known in COLOR_WORDS.items() if every & set(known.split())]
    if symbol.startswith("Buoy") and colors:
        is_one_color = len(colors) == 1 and colors != ["other"]
        return symbols.nearest_symbol(f"{colors[0]} buoy") or "" if is_one_color else ""
    return symbol
