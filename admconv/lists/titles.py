"""Takes a header apart into the words that we know."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from admconv.lists.words import HEADER_WORDS, HEMISPHERE_WORDS, LETTER_O, NOTATION_WORDS
from admconv.text.compass import COMPASS
from admconv.text.quantities import LENGTH_UNITS, TEMPERATURE_UNITS

_FOLDED = str.maketrans({"ø": "o", "æ": "ae", "ß": "ss", "º": "°", "′": "'", "’": "'", "″": '"'})


class Word(NamedTuple):
    meaning: str
    rank: int


@cache
def vocabulary() -> dict[str, Word]:
    words: dict[str, Word] = {}
    for language, meanings in enumerate(HEADER_WORDS.values()):
        for meaning, spellings in meanings.items():
            for rank, word in enumerate(spellings.split()):
                words.setdefault(word, Word(meaning, rank + 20 * bool(language)))
    # German for a date, and English for a chart's.
    words["datum"] = Word("date", 20)
    return words


def fold(text: str) -> str:
    """In small letters and without accents."""
    if text.isascii():
        return text.lower()
    plain = unicodedata.normalize("NFD", text.lower().translate(_FOLDED))
    return re.sub("[\u0300-\u036f]", "", plain)


def words_of(title: str) -> list[str]:
    """`MaxDepth (ft)` and `MAXDEPTHFT` as `max`, `depth`, `ft`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\b[A-Z])(?=L[ao][tn])", " ", title[:200])
    # `DLAT`, `WLONG` and `l'épave`
    spaced = re.sub(
        r"(?i)\b([dmsnew])(lat|long?)\b", r"\1 \2", re.sub(r"(?i)\b[ld]['’](?=\w{3})", "", spaced)
    )
    spaced = re.sub(r"(?i)\b[øö]\b", "east", spaced)
    tokens = re.findall(r"[^\W_]+|[℃℉°'\"]", fold(spaced).replace("'s ", " "))
    return [word for token in tokens for word in _pieces(token) or _known_ending(token)]


def is_known(word: str) -> bool:
    tables = vocabulary(), NOTATION_WORDS, HEMISPHERE_WORDS, LENGTH_UNITS, TEMPERATURE_UNITS
    return (
        any(word in table for table in tables)
        or word.upper() in COMPASS
        or word.isdecimal()
        or word == "g"
    )


@lru_cache(maxsize=4096)
def _pieces(token: str) -> tuple[str, ...]:
    """A token as known words, the longest first. Only its last may be a single letter."""
    if is_known(token):
        return (token,)
    for length in range(min(len(token) - 1, 20), 1, -1) if len(token) <= 30 else ():
        if is_known(token[:length]) and (rest := _pieces(token[length:])):
            return token[:length], *rest
    return ()


def _known_ending(token: str) -> tuple[str, ...]:
    """`stasjonsnavn` is a name, whatever `stasjons` may be."""
    for start in range(1, min(len(token) - 3, 30)):
        word = vocabulary().get(token[start:])
        if word and word.meaning in ("name", "depth", "latitude", "longitude"):
            return token[:start], token[start:]
    return (token,)


def letter_o(titles: list[str]) -> str:
    """E or W, if the language of these headers tells what an O is."""
    meanings = {
        _letters_o().get(word) for title in titles for word in words_of(title) if len(word) > 2
    }
    return next((letter for letter in "EW" if meanings & {"E", "W"} == {letter}), "")


@cache
def _letters_o() -> dict[str, str]:
    """For each word, what O is in the languages that have it, where they agree."""
    letters: dict[str, str] = {}
    for language, meanings in HEADER_WORDS.items():
        own = LETTER_O.get(language, "")
        for word in " ".join(meanings.values()).split():
            letters[word] = own if letters.get(word, own) == own else ""
    return letters
