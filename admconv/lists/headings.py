"""What a header says about its column."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import dropwhile

from admconv.lists.titles import fold, is_known, vocabulary, words_of
from admconv.lists.words import HEMISPHERE_WORDS, NOTATION_WORDS
from admconv.text.compass import COMPASS
from admconv.text.quantities import Unit, units_for

QUANTITIES = ("depth", "temperature", "elevation", "proximity", "warning_distance")
AXES = ("latitude", "longitude")
PARTS = ("degrees", "minutes", "seconds", "thousandths", "hemisphere")

# A heading's rank: named by the user, a header that says only this, or one that says more.
GIVEN, LOOSE, WEAK = -1, 100, 200

# Meanings that only qualify another.
_QUALIFIERS = ("start", "end", "least", "most", "bottom", "about", "other", "filler")
_MARKS = {"°": "degrees", "'": "minutes", '"': "seconds"}
# A picture of the notation: `DD.MMmmm`, `ddmm.mm`, `DD°MM'SS"`.
_PICTURE = re.compile(
    r"(?<![a-z])[dg]{2,3}(?P<mark>\W*)mm[m.,']*(?P<seconds>\W*ss[s.,\"]*)?(?![a-z])"
)
# `Lon (west is negative)` and `Lon (-W)` say what a minus means, and not that all are west.
_SIGN_RULE = re.compile(r"neg|minus|< ?0|[(\[=][^-−]{0,8}(?<![^\W])[-−](?!\d)| [-−]\w")
# The picture of a date, as in `Date (yyyy-mm-dd)`, and the short name of a zone.
_OF_A_TIME = re.compile(r"[ymdhstja]+|[a-z]{1,3}[tz]")
# Words that leave a header's meaning as it is.
_IDLE = ("in", "utc", "gmt", "local", "°", "deg", "degree", "degrees")
# With one of these, a header is about a coordinate or a quantity, and not that itself.
_ABOUT = {"about", "unit", "type", "id", "name", "date", "time", "description", "notes"}


@dataclass(frozen=True)
class Heading:
    attribute: str = ""
    rank: int = WEAK
    unit: Unit | None = None
    # The meanings of its words, and the words that we do not know.
    meanings: frozenset[str] = frozenset()
    unknown: tuple[str, ...] = ()
    # For a coordinate: which of PARTS, the letter of its hemisphere, and dd, ddm or dms.
    part: str = ""
    hemisphere: str = ""
    notation: str = ""
    # The header shows a point between degrees and minutes, as `DD.MM` does.
    is_dotted: bool = False
    # `start`, `end` or a number, where a row has several places.
    end: str = ""

    @property
    def is_exact(self) -> bool:
        return self.rank < LOOSE


@lru_cache(maxsize=4096)
def heading_of(title: str) -> Heading:
    picture = _PICTURE.search(fold(title[:200]))
    words = words_of(fold(title).replace(picture[0], " ") if picture else title)
    known = vocabulary()
    meanings = frozenset(known[word].meaning for word in words if word in known)
    unknown = tuple(word for word in words if not is_known(word) and word not in _MARKS)
    heading = Heading(meanings=meanings, unknown=unknown, end=_end_of(words, meanings))
    coordinate = _as_coordinate(heading, words)
    if coordinate and _SIGN_RULE.search(title.lower()):
        coordinate = replace(coordinate, hemisphere="")
    if coordinate and picture:
        notation = "dms" if picture["seconds"] else "ddm"
        return replace(
            coordinate, notation=notation, part="", is_dotted=picture["mark"] in (".", ",")
        )
    return coordinate or _as_value(heading, words)


def meaning_of(title: str) -> Heading | None:
    """The heading, if the title names one of our attributes and nothing else."""
    heading = heading_of(title)
    return heading if heading.attribute and heading.is_exact else None


def _end_of(words: list[str], meanings: frozenset[str]) -> str:
    numbers = [word for word in words if len(word) == 1 and word.isdecimal()]
    return next((end for end in ("start", "end") if end in meanings), "".join(numbers[:1]))


def _letters(words: list[str]) -> set[str]:
    """The points of the compass that the words name. V and Z do so only after a coordinate."""
    single = "nsewvz" if any(_is_axis(word) for word in words[:1]) else "nsew"
    named = [word for word in words if len(word) > 1 or word in single]
    letters = {HEMISPHERE_WORDS.get(word) or COMPASS.get(word.upper(), "") for word in named}
    return (letters - {""}) | ({"O"} if "o" in words else set())


def _is_axis(word: str) -> bool:
    return word in vocabulary() and vocabulary()[word].meaning in AXES


def _as_coordinate(heading: Heading, words: list[str]) -> Heading | None:
    attribute, rank = _coordinate_named(heading, words)
    if not attribute or heading.meanings & {*_ABOUT, "depth"}:
        return None
    parts, letters = _parts_in(words, heading.meanings), _letters(words)
    notation = _notation(words, parts)
    # In `Key West Lon`, the west belongs to a name.
    if rank >= LOOSE and rank != WEAK:
        letters = _letters(list(dropwhile(lambda word: not _is_axis(word), words)) or words)
    # The S of `D M S` is seconds.
    if notation == "dms" and words[-1] == "s":
        letters.discard("S")
    return replace(
        heading,
        attribute=attribute,
        rank=rank,
        notation=notation,
        part=parts[0] if len(parts) == 1 else "",
        hemisphere=letters.pop() if len(letters) == 1 else "",
    )


def _coordinate_named(heading: Heading, words: list[str]) -> tuple[str, int]:
    """Latitude, longitude or position, with its rank."""
    meanings, letters = heading.meanings, _letters(words)
    is_plain = not heading.unknown and meanings <= {*AXES, *PARTS, "x", "y", "position", "filler"}
    rank = 0 if is_plain else LOOSE
    if meanings >= set(AXES) or meanings >= {"x", "y"}:
        return "position", rank
    if meanings & set(AXES):
        return "latitude" if "latitude" in meanings else "longitude", rank
    if meanings & {"x", "y"} and len(heading.unknown) < 2:
        return "latitude" if "y" in meanings else "longitude", rank + 50
    if len(letters) == 1 and is_plain and "hemisphere" not in meanings and words != ["s"]:
        return "latitude" if letters & {"N", "S"} else "longitude", WEAK
    return "position" if "position" in meanings or words in (["gps"], ["location"]) else "", rank


def _parts_in(words: list[str], meanings: frozenset[str]) -> list[str]:
    short = {"d": "degrees", "g": "degrees", "m": "minutes", "mm": "minutes", "ss": "seconds"}
    said = meanings | {_MARKS.get(word) or short.get(word, "") for word in words}
    return [part for part in PARTS if part in said]


def _notation(words: list[str], parts: list[str]) -> str:
    if "degrees" in parts and "minutes" in parts:
        return "dms" if "seconds" in parts or words[-1] == "s" else "ddm"
    return next((NOTATION_WORDS[word] for word in words if word in NOTATION_WORDS), "")


def _as_value(heading: Heading, words: list[str]) -> Heading:
    telling = [word for word in words if word not in _IDLE]
    whole = vocabulary().get("".join(telling)) or vocabulary().get("".join(words))
    if whole and whole.meaning not in (*_QUALIFIERS, *PARTS):
        return replace(heading, attribute=whole.meaning, rank=whole.rank)
    # `Bottom (m)`
    if heading.meanings == {"bottom"} and (unit := unit_among(telling, "depth")):
        return replace(heading, attribute="depth", rank=LOOSE, unit=unit)
    if quantity := _as_quantity(heading, telling):
        return quantity
    meanings, letters = heading.meanings, _letters(words)
    if letters >= {"N", "S"} or letters >= {"E", "W"} or letters in ({"O", "W"}, {"O", "E"}):
        return replace(heading, part="hemisphere")
    parts, known = (
        _parts_in(words, meanings),
        meanings if all(map(_OF_A_TIME.fullmatch, heading.unknown)) else set(),
    )
    if len(parts) == 1 and not heading.unknown and meanings <= {*PARTS, "filler"}:
        return replace(heading, part=parts[0])
    if known & {"date", "time"} and known <= {"date", "time", "start", "end", "filler", *PARTS}:
        return replace(heading, attribute="time" if "time" in known else "date", rank=LOOSE)
    for attribute in ("unit", "name", "type", "notes", "description", "id", "place", "vessel"):
        if attribute in meanings:
            return replace(heading, attribute=attribute, rank=LOOSE)
    return heading


def _as_quantity(heading: Heading, words: list[str]) -> Heading | None:
    for attribute in QUANTITIES:
        units, unit = units_for(attribute), unit_among(words, attribute)
        whole = vocabulary().get("".join(word for word in words if word not in units))
        if whole and whole.meaning == attribute:
            return replace(heading, attribute=attribute, rank=whole.rank, unit=unit)
        # Any depth is worth having, but a temperature that we cannot place may be the engine's.
        is_clear = attribute == "depth" or not heading.unknown
        if attribute in heading.meanings and is_clear and not heading.meanings & _ABOUT:
            return replace(heading, attribute=attribute, rank=LOOSE, unit=unit)
    return None


def unit_among(words: list[str], attribute: str) -> Unit | None:
    """The unit that the words name, if they name only one."""
    known = units_for(attribute)
    units = {known[word] for word in words if word in known}
    return units.pop() if len(units) == 1 else None
