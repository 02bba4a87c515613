"""Symbols and display modes: Garmin's names and numbers, and the symbol for others' words."""

import re
from functools import cache, lru_cache

from admconv.model import symbol_synonyms as other_makers
from admconv.model.symbol_table import SYMBOL_NAMES
from admconv.model.vocabulary import plain_letters, words_by_key

DEFAULT_SYMBOL = "Waypoint"
# The numbers of `Custom 0` and up.
_CUSTOM = range(7680, 8192)
# Only the start of a longer type is looked at.
_MAX_TYPE_LENGTH = 200

# What a skipper steers by, or clear of. So is every `Navaid`.
_HAZARDS_AND_MARKS = {
    *("Skull and Crossbones", "Shipwreck", "Exposed Wreck", "Rocks", "Reef", "Danger Area"),
    *("Caution", "Stop", "Stump", "Underwater Tree", "Dam", "Mine", "Oil Field"),
    *("Restricted Area", "Controlled Area", "Anchor Prohibited"),
    *("Buoy, White", "Beacon", "Radio Beacon", "Light", "Bell", "Horn"),
}

DISPLAY_MODES = {1: "SymbolOnly", 3: "SymbolAndName", 5: "SymbolAndDescription"}
_DISPLAY_SPELLINGS = {name.lower(): number for number, name in DISPLAY_MODES.items()} | {
    "symbol": 1,
    "symbolname": 3,
    "symbolcomment": 5,
    "symbolandcomment": 5,
}

# Garmin's older names, and the spellings of the format's description.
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
    """Return a name as it is looked up: `Navaid, Red` gives `navaidred`."""
    return re.sub(r"[\W_]+", "", name.casefold())


@cache
def _numbers() -> dict[str, int]:
    spellings = {name: number for number, name in SYMBOL_NAMES.items()} | _OTHER_SPELLINGS
    return {_key(name): number for name, number in spellings.items()}


def symbol_name(number: int) -> str:
    """Return Garmin's name for a number, or one such as `Symbol 300` that gives it back."""
    if number in _CUSTOM:
        return f"Custom {number - _CUSTOM.start}"
    return SYMBOL_NAMES.get(number) or f"Symbol {number}"


@lru_cache(maxsize=1024)
def symbol_number(name: str) -> int | None:
    """Return the number for any of Garmin's spellings, `Custom 3` or `Symbol 300`.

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
    """Return Garmin's symbol for another maker's name of an icon, where one is obvious.

    `Hazard-Wreck1` gives `Shipwreck`, and `greenbuoy` gives `Navaid, Green`.
    """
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
    """Return the words in the name of an icon: `RedDiamond2.png` gives `red` and `diamond`."""
    name = re.sub(r"(?i)^1st\b|\btype ?[ab]$|\.(?:png|svg|bmp|gif|ico)$", "", name)
    words = re.findall(r"[^\W\d_]+", plain_letters(re.sub(r"(?<=[a-zà-ÿ])(?=[A-Z])", " ", name)))
    return [part for word in words for part in _split_color(word)]


def _split_color(word: str) -> tuple[str, ...]:
    """Part a colour from a buoy or a light, as in `greenbuoy` and `buoygreen`."""
    for color in other_makers.COLOR_WORDS:
        for thing in (word.removeprefix(color), word.removesuffix(color)):
            if thing != word and thing in other_makers.NAVAIDS:
                return color, thing
    return (word,)


def _hazard(words: set[str]) -> str | None:
    """Return the symbol of a hazard, if the words name one and nothing else."""
    hazards = words_by_key("hazard_icons")
    known = other_makers.HAZARD_DETAILS.union(*hazards.values())
    # A rock bass is no rock.
    if words <= known or words & other_makers.HAZARD_WORDS:
        for symbol, signs in hazards.items():
            if words & signs:
                return symbol
    return None


def _colored(thing: list[str], colors: list[str]) -> str | None:
    """Return the symbol for a thing in these colours. It is never one of another colour."""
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
    """Return the symbol that has these words as its own name, or as a synonym."""
    return _garmins(words) or other_makers.SYNONYMS.get("".join(words))


def _garmins(words: list[str]) -> str | None:
    number = _numbers().get("".join(words))
    return None if number is None else SYMBOL_NAMES[number]


@lru_cache(maxsize=1024)
def symbol_for_type(text: str) -> str:
    """Return the symbol for a type of place in a list, or "" where none is obvious.

    `Wreck, dangerous` gives `Shipwreck`, and `Boya roja` gives `Navaid, Red`.
    """
    words = set(re.findall(r"[^\W\d_]+", plain_letters(text[:_MAX_TYPE_LENGTH])))
    other_words = words_by_key("words")
    if words & other_words["denying"]:
        return ""
    # Among other words, `port` is a side or a part of a name.
    nouns = words - other_words["port"] if len(words) > 1 else words
    symbol = next((name for name, known in words_by_key("types").items() if nouns & known), "")
    colors = [color for color, known in words_by_key("buoy_colors").items() if words & known]
    if not (symbol.startswith("Buoy") and colors):
        return symbol
    # A buoy's colour says on which side to pass it, so one that names a colour is never made white.
    if len(colors) > 1 or colors == ["other"]:
        return ""
    return nearest_symbol(f"{colors[0]} buoy") or ""


def garmin_symbol(name: str) -> str | None:
    """Return Garmin's name for a symbol or for one that means the same, or None if it has none."""
    number = symbol_number(name)
    return nearest_symbol(name) if number is None else symbol_name(number)


def is_hazard_or_mark(name: str) -> bool:
    """Return whether a symbol, in any maker's name for it, is a hazard, a buoy or a beacon."""
    if known := garmin_symbol(name):
        return known in _HAZARDS_AND_MARKS or known.startswith("Navaid")
    # Garmin has no yellow buoy, and no cardinal one.
    return not {*other_makers.NAVAIDS, "cardinal", "lateral"}.isdisjoint(_words(name))


def display_name(number: int) -> str:
    """Return the name of a display mode, or one such as `Mode 7` that gives it back."""
    # Plotters set a flag of their own in the high bits.
    mode = number & 0x0F
    return DISPLAY_MODES.get(mode) or f"Mode {mode}"


@lru_cache(maxsize=64)
def display_number(name: str) -> int | None:
    """Return the number for any spelling of a display mode, or None if it is none."""
    match = re.fullmatch(r"mode(1[0-5]|[0-9])", _key(name))
    return int(match[1]) if match else _DISPLAY_SPELLINGS.get(_key(name))
