"""Symbols and display modes, between their names and their ADM numbers."""

import re
from functools import cache, lru_cache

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

# What OpenCPN, Lowrance and Humminbird call the same thing.
_OTHER_MAKERS = {
    "Anchor": "anchorage, anchor1, anchor2, Symbol-Anchor1, Symbol-Anchor2, Symbol-Anchor3",
    "Airport": "airplane, aeroplane",
    "Animal Tracks": "deer tracks, turkey tracks",
    "Big Game": "deer",
    "Boat Ramp": "ramp, slipway, launch",
    "Buoy, White": "buoy, bouy, bouy1, bouy2, flag buoy, mooring, mooring buoy, float",
    "Campground": "campsite, camping, camp, tent",
    "Caution": "exclamation, warning, Hazard-Warning",
    "Circle with X": "x, x 1, x 2, x 3, xmblue, xmgreen, xmred, cross",
    "Circle, Blue": "circle",
    "Danger Area": "danger, hazard, Hazard-Danger",
    "Diamond, Blue": "diamond, diamond 1, diamond 2, diamond 3",
    "Diver Down Flag 1": "dive flag, diver, diver down, scuba, dive1, dive2, Activity-Diving",
    "Dock": "pier, jetty",
    "Exit": "exit sign",
    "Fishing Area": "fish, two fish, fishing, fish1, fish2, school of fish, Activity-Fishing",
    "Fish Attractor": "fishhaven",
    "Forest": "tree",
    "Gas Station": "fuel, gas, Service-Fuel, Service-Fuel-Pump",
    "Light": "lighthouse, light1, litevessel, Marks-Lighthouse",
    "Man Overboard": "mob",
    "Marina": "boat, harbor, harbour",
    "Medical Facility": "first aid, hospital, redcross",
    "Navaid, Green": "green buoy",
    "Navaid, Red": "red buoy",
    "Picnic Area": "picnic, picnic table",
    "Reef": "coral, reef1, reef2",
    "Residence": "home",
    "Restaurant": "fork and spoon, food",
    "Restroom": "restrooms, toilets",
    "Rocks": "rock, rock1, rock2, Hazard-Rock",
    "Scenic Area": "camera",
    "Shipwreck": "wreck, wreck1, wreck2, Hazard-Wreck, Hazard-Wreck1, Hazard-Wreck2",
    "Shopping Center": "store",
    "Skull and Crossbones": "skull",
    "Square, Blue": "square",
    "Stop": "stop sign",
    "Summit": "mountains",
    "Swimming Area": "swimmer, swimming",
    "Triangle, Blue": "triangle",
    "Weed Bed": "weeds, kelp, seaweed",
}


def _key(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


@cache
def _numbers() -> dict[str, int]:
    spellings = {name: number for number, name in SYMBOL_NAMES.items()} | _OTHER_SPELLINGS
    return {_key(name): number for name, number in spellings.items()}


@cache
def _other_makers() -> dict[str, str]:
    return {_key(name): ours for ours, names in _OTHER_MAKERS.items() for name in names.split(",")}


def symbol_name(number: int) -> str:
    if number in _CUSTOM:
        return f"Custom {number - _CUSTOM.start}"
    return SYMBOL_NAMES.get(number) or f"Symbol {number}"


@lru_cache(maxsize=1024)
def symbol_number(name: str) -> int | None:
    """The number for any of Garmin's spellings, `Custom 3`, `Symbol 300` or `300`."""
    match = re.fullmatch(r"(custom|symbol|) *([0-9]{1,9})", name.strip().lower())
    if match is None:
        return _numbers().get(_key(name))
    if match[1] != "custom":
        return int(match[2])
    return _CUSTOM[int(match[2])] if int(match[2]) < len(_CUSTOM) else None


@lru_cache(maxsize=1024)
def nearest_symbol(name: str) -> str | None:
    """Garmin's symbol for another maker's name, where one is obvious."""
    if found := _other_makers().get(_key(name)):
        return found
    # `Symbol-Diamond-Red`, `Red Diamond`, `fish,blue`
    words = [word for word in re.findall(r"[a-z]+", name.lower()) if word != "symbol"]
    shape = [word for word in words if word not in ("red", "green", "blue", "yellow", "black")]
    for key in map("".join, (words, reversed(words), shape)):
        if key in _numbers():
            return SYMBOL_NAMES[_numbers()[key]]
        if key in _other_makers():
            return _other_makers()[key]
    return None


def display_name(number: int) -> str:
    # Plotters set a flag of their own in the high bits.
    mode = number & 0x0F
    return DISPLAY_MODES.get(mode) or f"Mode {mode}"


@lru_cache(maxsize=64)
def display_number(name: str) -> int | None:
    match = re.fullmatch(r"mode(1[0-5]|[0-9])", _key(name))
    return int(match[1]) if match else _DISPLAY_SPELLINGS.get(_key(name))
