"""What a header says about its column."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import NamedTuple

from admconv.lists.words import HEADER_WORDS, HEMISPHERE_WORDS, LETTER_O
from admconv.text.compass import COMPASS
from admconv.text.coordinates import HEMISPHERES
from admconv.text.quantities import LENGTH_UNITS, TEMPERATURE_UNITS, Unit, units_for

QUANTITIES = ("depth", "temperature", "elevation", "proximity", "warning_distance")
AXES = ("latitude", "longitude")
PARTS = ("degrees", "minutes", "seconds", "thousandths", "hemisphere")

# A heading's rank: named by the user, a header that says only this, or one that says more.
GIVEN, LOOSE, WEAK = -1, 100, 200

# Meanings that only qualify another.
_QUALIFIERS = ("start", "end", "least", "most", "about", "other", "filler")
_FOLDED = str.maketrans({"ø": "o", "æ": "ae", "ß": "ss", "º": "°", "′": "'", "’": "'", "″": '"'})
_MARKS = {"°": "degrees", "'": "minutes", '"': "seconds"}
_NOTATIONS = {
    **dict.fromkeys(("dd", "ddd"), "dd"),
    **dict.fromkeys(("ddm", "dmm", "dm", "gm", "gmm", "gdm", "nmea"), "ddm"),
    **dict.fromkeys(("dms", "gms"), "dms"),
}
# A picture of the notation: `DD.MMmmm`, `ddmm.mm`, `DD°MM'SS"`.
_PICTURE = re.compile(
    r"(?<![a-z])[dg]{2,3}(?P<mark>\W*)mm[m.,']*(?P<seconds>\W*ss[s.,\"]*)?(?![a-z])"
)


class _Word(NamedTuple):
    meaning: str
    rank: int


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


@cache
def _vocabulary() -> dict[str, _Word]:
    words: dict[str, _Word] = {}
    for language, meanings in enumerate(HEADER_WORDS.values()):
        for meaning, spellings in meanings.items():
            for rank, word in enumerate(spellings.split()):
                words.setdefault(word, _Word(meaning, rank + 20 * bool(language)))
    # German for a date, and English for a chart's.
    words["datum"] = _Word("date", 20)
    return words


def fold(text: str) -> str:
    """In small letters and without accents."""
    if text.isascii():
        return text.lower()
    plain = unicodedata.normalize("NFD", text.lower().translate(_FOLDED))
    return re.sub("[\u0300-\u036f]", "", plain)


def words_of(title: str) -> list[str]:
    """`MaxDepth (ft)` and `MAXDEPTHFT` as `max`, `depth`, `ft`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title[:200])
    tokens = re.findall(r"[^\W_]+|[℃℉°'\"]", fold(spaced).replace("'s ", " "))
    return [word for token in tokens for word in _pieces(token) or _known_ending(token)]


def _is_known(word: str) -> bool:
    tables = _vocabulary(), _NOTATIONS, HEMISPHERE_WORDS, LENGTH_UNITS, TEMPERATURE_UNITS
    return any(word in table for table in tables) or word.upper() in COMPASS or word.isdecimal()


@lru_cache(maxsize=4096)
def _pieces(token: str) -> tuple[str, ...]:
    """A token as known words, the longest first. Only its last may be a single letter."""
    if _is_known(token):
        return (token,)
    for length in range(min(len(token) - 1, 20), 1, -1) if len(token) <= 30 else ():
        if _is_known(token[:length]) and (rest := _pieces(token[length:])):
            return token[:length], *rest
    return ()


def _known_ending(token: str) -> tuple[str, ...]:
    """`stasjonsnavn` is a name, whatever `stasjons` may be."""
    for start in range(1, min(len(token) - 3, 30)):
        word = _vocabulary().get(token[start:])
        if word and word.meaning in ("name", "depth", *AXES):
            return token[:start], token[start:]
    return (token,)


def letter_o(titles: list[str]) -> str:
    """E or W, if the headers' language tells what an O is."""
    words = {word for title in titles for word in words_of(title) if len(word) > 2}
    votes = set()
    for word in words:
        languages = [
            name for name, table in HEADER_WORDS.items() if word in " ".join(table.values()).split()
        ]
        letters = {LETTER_O.get(language, "") for language in languages}
        if len(letters) == 1:
            votes |= letters - {""}
    return votes.pop() if len(votes) == 1 else ""


@lru_cache(maxsize=4096)
def heading_of(title: str) -> Heading:
    picture = _PICTURE.search(fold(title[:200]))
    words = words_of(fold(title).replace(picture[0], " ") if picture else title)
    vocabulary = _vocabulary()
    meanings = frozenset(vocabulary[word].meaning for word in words if word in vocabulary)
    unknown = tuple(word for word in words if not _is_known(word) and word not in _MARKS)
    heading = Heading(meanings=meanings, unknown=unknown, end=_end_of(words, meanings))
    coordinate = _as_coordinate(heading, words)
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
    letters = {
        HEMISPHERE_WORDS.get(word) or COMPASS.get(word.upper(), "")
        for word in words
        if word not in ("z", "v", "l")
    }
    return (letters | ({"O"} if "o" in words else set())) - {""}


def _as_coordinate(heading: Heading, words: list[str]) -> Heading | None:
    meanings, letters = heading.meanings, _letters(words)
    axes = [axis for axis in AXES if axis in meanings]
    if meanings & {"about", "depth", "name", "id", "time", "date", "type", "unit"}:
        return None
    is_plain = not heading.unknown and meanings <= {*AXES, *PARTS, "x", "y", "position", "filler"}
    rank = 0 if is_plain else LOOSE
    if len(axes) == 2 or {"x", "y"} <= meanings:
        attribute = "position"
    elif axes:
        attribute = axes[0]
    elif meanings & {"x", "y"} and len(heading.unknown) < 2:
        attribute, rank = "latitude" if "y" in meanings else "longitude", rank + 50
    elif len(letters) == 1 and is_plain and "hemisphere" not in meanings and words != ["s"]:
        attribute, rank = "latitude" if letters & {"N", "S"} else "longitude", WEAK
    elif "position" in meanings or words in (["gps"], ["location"]):
        attribute = "position"
    else:
        return None
    parts = _parts_in(words, meanings)
    heading = replace(heading, attribute=attribute, rank=rank, notation=_notation(words, parts))
    own = letters & {*HEMISPHERES.get(attribute, "")} | letters & (
        {"O"} if attribute == "longitude" else set()
    )
    # `Lat S` beside `Lat D` and `Lat M` is seconds, which the finder of positions can tell.
    return replace(
        heading,
        part=parts[0] if len(parts) == 1 else "",
        hemisphere=own.pop() if len(own) == 1 else "",
    )


def _parts_in(words: list[str], meanings: frozenset[str]) -> list[str]:
    short = {"d": "degrees", "m": "minutes", "mm": "minutes", "ss": "seconds"}
    said = meanings | {_MARKS.get(word) or short.get(word, "") for word in words}
    return [part for part in PARTS if part in said]


def _notation(words: list[str], parts: list[str]) -> str:
    if "degrees" in parts and "minutes" in parts:
        return "dms" if "seconds" in parts or words[-1] == "s" else "ddm"
    return next((_NOTATIONS[word] for word in words if word in _NOTATIONS), "")


def _as_value(heading: Heading, words: list[str]) -> Heading:
    vocabulary, meanings = _vocabulary(), heading.meanings
    plain = [
        word
        for word in words
        if word not in ("in", "utc", "gmt", "local", "°", "deg", "degree", "degrees")
    ]
    whole = vocabulary.get("".join(plain))
    if whole and whole.meaning not in (*_QUALIFIERS, *PARTS):
        return replace(heading, attribute=whole.meaning, rank=whole.rank)
    if quantity := _as_quantity(heading, plain):
        return quantity
    parts = _parts_in(words, meanings)
    if {"N", "S"} <= _letters(words) or {"E", "W"} <= _letters(words):
        return replace(heading, part="hemisphere")
    if len(parts) == 1 and meanings <= {*PARTS, "filler"} and not heading.unknown:
        return replace(heading, part=parts[0])
    if (
        meanings & {"date", "time"}
        and meanings <= {"date", "time", "start", "end", "filler"}
        and not heading.unknown
    ):
        return replace(heading, attribute="time" if "time" in meanings else "date", rank=LOOSE)
    for attribute in ("unit", "name", "type", "notes", "description", "id", "place", "vessel"):
        if attribute in meanings:
            return replace(heading, attribute=attribute, rank=LOOSE)
    return heading


def _as_quantity(heading: Heading, words: list[str]) -> Heading | None:
    vocabulary = _vocabulary()
    for attribute in QUANTITIES:
        known = units_for(attribute)
        units = {known[word] for word in words if word in known}
        unit = units.pop() if len(units) == 1 else None
        whole = vocabulary.get("".join(word for word in words if word not in known))
        if whole and whole.meaning == attribute:
            return replace(heading, attribute=attribute, rank=whole.rank, unit=unit)
        is_other = heading.meanings & {
            "about",
            "unit",
            "type",
            "id",
            "name",
            "date",
            "time",
            "description",
            "notes",
        }
        if (
            attribute in heading.meanings
            and not is_other
            and (attribute == "depth" or not heading.unknown)
        ):
            return replace(heading, attribute=attribute, rank=LOOSE, unit=unit)
    return None
