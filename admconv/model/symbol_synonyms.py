"""What OpenCPN, Lowrance, Humminbird, Raymarine and Navionics call Garmin's symbols."""


def _by_synonym(table: dict[str, str]) -> dict[str, str]:
    """Turn a table of symbols and their synonyms round, and take the spaces out of the synonyms."""
    return {
        synonym.replace(" ", ""): symbol
        for symbol, synonyms in table.items()
        for synonym in synonyms.split(",")
    }


# OpenCPN's old names that do not say what they show, with its names of today.
OLD_OPENCPN = {
    "greenlite": "Marks-Light-Green",
    "redlite": "Marks-Light-Red",
    "redgreenlite": "Marks-Light-Red-Green",
    "litevessel": "Marks-Light-Vessel",
    "oilbuoy": "Marks-Mooring-Buoy-Super",
    "platform": "Hazard-Oil-Platform",
    "sand": "Hazard-Sandbar",
    "xmblue": "Symbol-X-Small-Blue",
    "xmgreen": "Symbol-X-Small-Green",
    "xmred": "Symbol-X-Small-Red",
}

# The groups that OpenCPN puts before its names, and words that tell only variants apart.
GROUPS = {"activity", "authority", "info", "landmarks", "marks", "service", "symbol"}
VARIANTS = {"small", "large", "big", "lighted", "lit", "unlit", "icon", "sign"}

COLOR_WORDS = {
    *("red", "green", "blue", "yellow", "black", "white", "orange", "amber", "violet"),
    *("magenta", "aqua", "cyan", "purple", "pink", "brown", "gray", "grey"),
}

# A name with one of these words is a hazard, whatever else it says.
HAZARD_WORDS = {"hazard", "hazards", "hazardous", "danger", "dangerous", "obstruction"}
# Words that may stand beside that of a hazard, and leave it one.
HAZARD_DETAILS = {
    *("submerged", "sunken", "underwater", "awash", "exposed", "visible", "covered", "drying"),
    *("ship", "pile", "water", "ground", "area", "mark", "point", "sea", "floor", "and", "bones"),
    "nondangerous",
}

# Things whose colour tells a skipper on which side to pass.
NAVAIDS = {"buoy", "bouy", "navaid", "beacon", "light", "can", "nun", "daymark", "daybeacon"}

SYNONYMS = _by_synonym(
    {
        "Airport": "airplane, aeroplane",
        "Anchor": "anchorage, anchoring",
        "Anchor Prohibited": "no anchoring, no anchor, no anchorage, anchoring prohibited",
        "Animal Tracks": "deer tracks, turkey tracks, predator paw",
        "Bar": "beer, cocktails, martini",
        "Big Game": "deer",
        "Boat Ramp": "ramp, slipway, launch, boat launch",
        "Border Crossing (Port Of Entry)": "customs, immigration",
        "Buoy, White": "buoy, bouy, flag buoy, float, mooring, mooring buoy, mooring float, "
        "mooring buoy super",
        "Campground": "campsite, camping, camp, tent, campfire",
        "Circle with X": "x, cross",
        "Circle, Blue": "circle",
        "Diamond, Blue": "diamond",
        "Diver Down Flag 1": "dive, dive flag, us dive flag, diver, diver down, diving, scuba, "
        "diving scuba flag, diving scuba tank, diving snorkel, diving spearing",
        "Diver Down Flag 2": "intl dive flag",
        "Dock": "pier, jetty, dock dinghy, public landing",
        "Drinking Water": "water tap, service water",
        "Fish Attractor": "fish haven",
        "Fishing Area": "fish, fishing, fishing spot, single fish, two fish, few fish, many fish, "
        "multiple fish, school of fish, fish school, school fish, fish pelagic, fish reef, "
        "billfish, sailfish",
        "Forest": "tree, oak tree",
        "Gas Station": "fuel, gas, petrol, diesel, gas pump, fuel pump, fuel pump diesel, "
        "fuel pump petrol, fuel pump diesel petrol, fuel jerry, fuel jerry diesel, "
        "fuel jerry petrol",
        "Information": "info",
        "Light": "lighthouse, light vessel",
        "Man Overboard": "mob",
        "Marina": "boat, harbor, harbour, yacht club",
        "Medical Facility": "first aid, hospital",
        # IALA's regions have the colours of the two hands the other way round.
        "Navaid, Green": "lateral starboard iala a, lateral port iala b, lateral port hand iala b",
        "Navaid, Red": "lateral port iala a, lateral port hand iala a, lateral starboard iala b",
        "Navaid, Red/White": "safe water, buoy safe water, beacon safe water",
        "Picnic Area": "picnic, picnic table",
        "Police Station": "police",
        "Residence": "home",
        "Restaurant": "fork and spoon, food, wine dine",
        "Restroom": "restrooms, toilets",
        "Scenic Area": "camera, photo",
        "Shipwreck": "sunken ship, sunken boat, sunken vessel, sunk ship, sunk boat",
        "Shopping Center": "store, grocery",
        "Square, Blue": "square",
        "Summit": "mountains",
        "Swimming Area": "swimmer, swimming",
        "Telephone": "phone",
        "Triangle, Blue": "triangle",
        "Underwater Grass": "long grass",
        "Waterfowl": "duck",
        "Waypoint": "normal, active waypoint, active point",
        "Weed Bed": "weed, weeds, kelp, seaweed, sea floor seaweed",
    }
)
