"""Finds the words without which the rest of a clause would mislead: `no`, `verboten`, `dries`."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from admconv.operations.naming.name_parts import Part
from admconv.operations.naming.words import (
    BANS,
    DRYING,
    FILLERS,
    KEEPING_AWAY,
    NEGATIONS,
    PERMISSIONS,
)

_FIRST_WORDS = BANS | DRYING | NEGATIONS | {verb for verb, _ in KEEPING_AWAY}
_LETTERS = re.compile(r"[^\W\d_]+")


class Guard(NamedTuple):
    """All are indexes of parts."""

    # Its own words.
    words: range
    # What it is about, if that must stay with it. Else `no` would deny the next word that is kept.
    subject: int | None
    # What must not stay without it.
    scope: range


def may_have_guards(text: str) -> bool:
    """A quick look, which spares most texts being taken apart."""
    text = text.lower().replace("'", "").replace("’", "")
    return any(ban in text for ban in BANS) or not _FIRST_WORDS.isdisjoint(_LETTERS.findall(text))


def guards_of(parts: Sequence[Part]) -> Iterator[Guard]:
    if _FIRST_WORDS.isdisjoint(part.word for part in parts):
        return
    for clause in _clauses(parts):
        yield from _clause_guards(parts, clause)


def _clauses(parts: Sequence[Part]) -> list[range]:
    """One without a subject, as in `Anchorage (not allowed)`, belongs to the one before."""
    clauses: list[range] = []
    for _, members in groupby(range(len(parts)), key=lambda at: parts[at].clause):
        indexes = list(members)
        subjects = {parts[at].word for at in indexes if _can_be_denied(parts[at])}
        start = clauses.pop().start if clauses and subjects <= PERMISSIONS else indexes[0]
        clauses.append(range(start, indexes[-1] + 1))
    return clauses


def _clause_guards(parts: Sequence[Part], clause: range) -> Iterator[Guard]:
    first = next((at for at in clause if _can_be_denied(parts[at])), None)
    # The subject that comes next, as the clause is gone through from its end.
    following = None
    found = []
    for at in reversed(clause):
        word = parts[at].word
        own, rest = range(at, at + 1), range(at + 1, clause.stop)
        next_word = parts[at + 1].word if rest else ""
        if (word, next_word) in KEEPING_AWAY:
            found.append(Guard(range(at, at + 2), None, rest))
        elif word in BANS:
            found.append(Guard(own, first, clause))
        elif word in DRYING:
            found.append(Guard(own, None, rest))
        elif word in NEGATIONS and not _means_number(parts, at):
            if next_word in PERMISSIONS and first is not None and first < at:
                found.append(Guard(range(at, at + 2), first, clause))
            elif following is None:
                found.append(Guard(own, first, clause))
            else:
                found.append(Guard(own, following, rest))
        elif _can_be_denied(parts[at]):
            following = at
    return reversed(found)


def _can_be_denied(part: Part) -> bool:
    is_small = part.word in FILLERS or part.word in NEGATIONS or len(part.text) == 1
    return part.is_number or not (is_small or part.word in BANS)


def _means_number(parts: Sequence[Part], at: int) -> bool:
    """As in `Buoy No 5`."""
    return parts[at].word == "no" and any(part.is_number for part in parts[at + 1 : at + 2])
