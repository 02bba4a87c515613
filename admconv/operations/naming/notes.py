"""Cuts notes so that what stays is still true."""

from admconv.operations.naming.guards import guards_of, may_have_guards
from admconv.operations.naming.name_parts import split
from admconv.operations.naming.numbers import numbers_in

# How far past the cut a unit or a ban is looked for.
_REACH = 40


def cut(notes: str, limit: int) -> str:
    """A ban that would be cut off takes its clause with it. Of a first clause, it moves ahead."""
    # What follows a negation decides what it denies.
    notes = notes[: limit + 2 * _REACH]
    kept = _start_of(notes, limit)
    if not may_have_guards(notes):
        return kept
    parts = split(notes)
    for guard in guards_of(parts):
        start, end = parts[guard.words[0]].start, parts[guard.words[-1]].end
        if end <= len(kept) or start > limit + _REACH:
            continue
        if not guard.scope or guard.scope[0] >= guard.words[0]:
            # What it denies comes after it, and is gone.
            kept = kept[:start].rstrip()
        elif guard.scope[0] > 0:
            kept = kept[: parts[guard.scope[0]].start].rstrip(" ,;([|-")
        else:
            ban = notes[start:end]
            moved = _start_of(f"{ban}: {notes[:start]}", limit)
            return moved.rstrip(":")
    return kept


def _start_of(text: str, limit: int) -> str:
    for number in numbers_in(text[: limit + _REACH]):
        if number.end > limit:
            return text[: min(number.value_start, limit)].rstrip()
    return text[:limit].rstrip()
