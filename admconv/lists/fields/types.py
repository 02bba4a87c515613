"""The symbol for a type of place, such as `Wreck` or `Red buoy`."""

import re
from functools import lru_cache

from admconv.lists.titles import fold
from admconv.lists.words import COLOR_WORDS, DENYING_WORDS, TYPE_WORDS
from admconv.model import symbols


@lru_cache(maxsize=1024)
def symbol_for_type(text: str) -> str:
    """Empty where none is obvious."""
    words = set(re.findall(r"[a-z]+", fold(text[:200])))
    if words & set(DENYING_WORDS.split()):
        return ""
    symbol = next((name for name, known in TYPE_WORDS.items() if words & set(known.split())), "")
    colors = [color for color, known in COLOR_WORDS.items() if words & set(known.split())]
    if symbol.startswith("Buoy") and colors:
        return (
            (symbols.nearest_symbol(f"{colors[0]} buoy") or "")
            if len(colors) == 1 and colors != ["other"]
            else ""
        )
    return symbol
