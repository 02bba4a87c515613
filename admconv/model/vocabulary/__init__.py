"""The words that we know in lists: headers, units, compass points, blanks and types of places.

They are data, in one TOML file for each language beside this module. `en.toml` explains the tables.
A file that is added is found by itself. They are loaded when a word is first needed.
"""

import os
import re
import unicodedata
from functools import cache
from typing import Any, NamedTuple

_ENGLISH = "en.toml"
# English headers are the likeliest, so the words of other languages rank after them.
_RANK_OF_OTHER_LANGUAGES = 20
_PLAIN_FORMS = str.maketrans(
    {"ø": "o", "æ": "ae", "ß": "ss", "ı": "i", "ł": "l", "º": "°", "′": "'", "’": "'", "″": '"'}
)


class HeaderWord(NamedTuple):
    meaning: str
    # Of two columns with one meaning, the one with the lower rank is taken.
    rank: int
    # What a bare O means in the languages that have this word, if they agree: E, W or nothing.
    letter_o: str


def plain_letters(text: str) -> str:
    """Return a text as the vocabulary is looked up: `Längengrad` gives `langengrad`."""
    if text.isascii():
        return text.lower()
    decomposed = unicodedata.normalize("NFD", text.lower().translate(_PLAIN_FORMS))
    return re.sub("[\u0300-\u036f]", "", decomposed)


@cache
def words_by_key(table: str) -> dict[str, frozenset[str]]:
    """Return one table of all languages together, with its keys in the order of `en.toml`.

    `words_by_key("compass")["N"]` holds `north`, `nord` and `norte`.
    """
    merged: dict[str, frozenset[str]] = {}
    for language in _languages():
        for key, words in language.get(table, {}).items():
            merged[key] = merged.get(key, frozenset()).union(plain_letters(words).split())
    return merged


@cache
def key_by_word(table: str) -> dict[str, str]:
    """Return one table the other way round: `key_by_word("compass")["nord"]` is `N`."""
    return {word: key for key, words in words_by_key(table).items() for word in words}


@cache
def header_words() -> dict[str, HeaderWord]:
    """Return what each word of a header means. English decides where languages disagree."""
    known: dict[str, HeaderWord] = {}
    for number, language in enumerate(_languages()):
        letter_o = language.get("letter_o", "")
        first_rank = _RANK_OF_OTHER_LANGUAGES if number else 0
        for meaning, words in language.get("headers", {}).items():
            for rank, word in enumerate(plain_letters(words).split(), first_rank):
                earlier = known.setdefault(word, HeaderWord(meaning, rank, letter_o))
                if earlier.letter_o != letter_o:
                    known[word] = earlier._replace(letter_o="")
    return known


@cache
def _languages() -> list[dict[str, Any]]:
    """Load the files of all languages, English first."""
    import tomllib

    folder = os.path.dirname(__file__)
    others = [name for name in os.listdir(folder) if name.endswith(".toml") and name != _ENGLISH]
    languages = []
    for name in [_ENGLISH, *sorted(others)]:
        with open(os.path.join(folder, name), "rb") as file:
            languages.append(tomllib.load(file))
    return languages
