"""Symbols and display modes, between their names and their ADM numbers."""

import re
import unicodedata
from functools import cache, lru_cache

from admconv.model import symbol_synonyms as other_makers
from admconv.model.symbol_table import SYMBOL_NAMES

DEFAULT_SYMBOL = "Waypoint"
_CUSTOM = range(7680, 8192)

DISPLAY_MODES = {1: "SymbolOnly", 3: "SymbolAndName", 5: "SymbolAndDescription"}
_DISPLAY_SPELLINGS = {name.lower(): number for number, name in DISPLAY_MODES.items()} | {
    "symbol": 1,
    "symbolname": 3,
    "symbolcomment": 5,
    "symbolandcomment": 5,
}

_OTHER_SPELLINGS = {
    "House": 10,
    "Hotel": 173,
    "U Marina": 191,
    "U Stump": 193,
    "Fish Attraktor": 210,
    "Lily Pads": 214,
    "Small City": 8198,
    "Contact, Deadlocks": 8263,
}


def _key(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


@cache
def _numbers() -> dict[str, int]:
    spellings = {name: number for number, name in SYMBOL_NAMES.items()} | _OTHER_SPELLINGS
    return {_key(name): number for name, number in spellings.items()}


def symbol_name(number: int) -> str:
    if number in _CUSTOM:
        return f"Custom {number - _CUSTOM.start}"
    return SYMBOL_NAMES.get(number) or f"Symbol {number}"


@lru_cache(maxsize=1024)
def symbol_number(name: str) -> int | None:
    """The number for any of Garmin's spellings, `Custom 3` or `Symbol 300`.

    A bare `21` has none, as each maker numbers its symbols in its own way.
    """
    match = re.fullmatch(r"(custom|symbol) *([0-9]{1,9})", name.strip().lower())
    if match is None:
        return _numbers().get(_key(name))
    kind, number = match[1], int(match[2])
    if kind == "symbol":
        return number
    return _CUSTOM[number] if number < len(_CUSTOM) else None


@lru_cache(maxsize=1024)
def nearest_symbol(name: str) -> str | None:
    """Garmin's symbol for another maker's name, where one is obvious."""
    words = _words(other_makers.OLD_OPENCPN.get(name, name))
    colors = [word for word in words if word in other_makers.COLOR_WORDS]
    words = [word for word in words if word not in colors and word not in other_makers.VARIANTS]
    thing = words[1:] if len(words) > 1 and words[0] in other_makers.GROUPS else words
    if hazard := _hazard(set(thing)):
        return hazard
    if colors:
        return _colored(thing, colors)
    return _named(thing) or _named(words)


def _words(name: str) -> list[str]:
    """`Marks-Light-TypeA`, `1st-Anchorage`, `RedDiamond` and `fish2.png`, less their numbers."""
    name = re.sub(r"(?i)^1st\b|\btype ?[ab]$|\.(?:png|svg|bmp|gif|ico)$", "", name)
    name = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", name))
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())
    return [part for word in words for part in _unglued(word)]


def _unglued(word: str) -> tuple[str, ...]:
    """`greenbuoy` and `buoygreen` are two words."""
    for color in other_makers.COLOR_WORDS:
        for thing in (word.removeprefix(color), word.removesuffix(color)):
            if thing != word and thing in other_makers.NAVAIDS:
                return color, thing
    return (word,)


def _hazard(words: set[str]) -> str | None:
    known = other_makers.HAZARD_DETAILS.union(*other_makers.HAZARDS.values())
    # A rock bass is no rock.
    if words <= known or words & other_makers.HAZARD_WORDS:
        for symbol, signs in other_makers.HAZARDS.items():
            if words & signs:
                return symbol
    return None


def _colored(thing: list[str], colors: list[str]) -> str | None:
    """Never a symbol of another colour."""
    if exact := _garmins([*thing, *colors]):
        return exact
    if other_makers.NAVAIDS.intersection(thing):
        is_plain = other_makers.NAVAIDS.issuperset(thing)
        return _garmins(["navaid", *colors]) if is_plain else None
    # That may be first aid, or an X.
    if (thing, colors) == (["cross"], ["red"]):
        return None
    symbol = _named(thing)
    symbol_colors = [word for word in _words(symbol or "") if word in other_makers.COLOR_WORDS]
    return symbol if symbol_colors in ([], colors) else None


def _named(words: list[str]) -> str | None:
    return _garmins(words) or other_makers.SYNONYMS.get("".join(words))


def _garmins(words: list[str]) -> str | None:
    number = _numbers().get("".join(words))
    return None if number is None else SYMBOL_NAMES[number]


def display_name(number: int) -> str:
    # Plotters set a flag of their own in the high bits.
    mode = number & 0x0F
    return DISPLAY_MODES.get(mode) or f"Mode {mode}"


@lru_cache(maxsize=64)
def display_number(name: str) -> int | None:
    match = re.fullmatch(r"mode(1[0-5]|[0-9])", _key(name))
    return int(match[1]) if match else _DISPLAY_SPELLINGS.get(_key(name))
