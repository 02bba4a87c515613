"""Splits a log into its outings."""

import re
from collections import Counter
from dataclasses import replace
from datetime import tzinfo
from itertools import filterfalse
from math import isnan

from admconv.model import Track, take
from admconv.model.times import to_local

# The field of an ADM track that marks the active log. A track without it is a saved one.
_LOG_KIND_FIELD = 302
_ENDS_IN_NUMBER = re.compile(r"(?:^| )\d+(?: \(\d+\)|#\d+)?$")


class Outings:
    """Makes a track of each segment, named with its date in `zone`, or else with its number."""

    def __init__(self, zone: tzinfo | None) -> None:
        self._zone = zone
        self._uses: Counter[str] = Counter()

    def of(self, track: Track) -> list[Track]:
        outings = []
        segments = track.segments
        for number, segment in enumerate(segments, 1):
            outing = _as_saved(take(track, [segment]))
            outing.name = self._unused(self._name(outing, number, len(segments) == 1))
            outings.append(outing)
        return outings or [track]

    def _name(self, outing: Track, number: int, is_whole: bool) -> str:
        """A name that has its date or number already is kept, so splitting twice is harmless."""
        name = outing.name.strip()
        start = next(filterfalse(isnan, outing.times), None)
        if start is None:
            label, has_it = str(number), is_whole and bool(_ENDS_IN_NUMBER.search(name))
        else:
            label = to_local(start, self._zone).date().isoformat()
            has_it = label in name
        return name if has_it else f"{name} {label}".strip()

    def _unused(self, wanted: str) -> str:
        name = wanted
        while self._uses[name]:
            self._uses[wanted] += 1
            name = f"{wanted} ({self._uses[wanted]})"
        self._uses[name] = 1
        return name


def _as_saved(track: Track) -> Track:
    if track._native is None:
        return track
    kept = {key: raw for key, raw in track._native.kept.items() if key != _LOG_KIND_FIELD}
    return replace(track, _native=replace(track._native, kept=kept))
