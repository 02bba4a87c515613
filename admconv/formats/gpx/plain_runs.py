"""A short cut past the XML parser for runs of track points in the form that plotters write.

Expat calls into Python twelve times for each point. One pattern reads it in a third of the time.
Whatever the pattern does not match, to the letter, goes through the parser as usual.
"""

import re
from collections.abc import Callable
from functools import partial

from admconv.formats.gpx.elements import read_reading, tag_of
from admconv.memo import Memo
from admconv.model import Track
from admconv.parsing.times import TimeReader
from admconv.report import Report

_SPACE = r"[ \t\r\n]*+"
_NUMBER = r"-?[0-9]{1,9}+(?:\.[0-9]{1,30}+)?+"


def _element(name: str, content: str) -> str:
    return rf"(?:<{name}>{content}</{name}>{_SPACE})?+"


def _pattern(prefix: str) -> re.Pattern[str]:
    readings = "".join(_element(f"{prefix}:{name}", f"({_NUMBER})") for name in ("wtemp", "depth"))
    garmin = _element(f"{prefix}:TrackPointExtension", _SPACE + readings)
    return re.compile(
        rf'<trkpt lat="({_NUMBER})" lon="({_NUMBER})">{_SPACE}'
        + _element("ele", f"({_NUMBER})")
        + _element("time", "([-+:.TZ0-9]{1,40}+)")
        + _element("extensions", _SPACE + garmin)
        + f"</trkpt>{_SPACE}"
    )


class PlainRuns:
    def __init__(self, times: TimeReader, report: Report) -> None:
        self._times = times
        self._readings = Memo(partial(read_reading, "garmin:depth", report=report))
        self._prefix: str | None = None
        self._namespace = ""
        self._point: re.Pattern[str] | None = None

    def declare(self, prefix: str | None, namespace: str | None, on_root: bool) -> None:
        """Learn the prefix of Garmin's extension, and give up if it comes to mean another thing."""
        if on_root and prefix and "TrackPointExtension" in (namespace or ""):
            if tag_of(f"{namespace} depth") == "garmin:depth":
                self._prefix, self._namespace = prefix, namespace or ""
                self._point = _pattern(re.escape(prefix))
        elif prefix and prefix == self._prefix and namespace != self._namespace:
            self._point = None

    def feed(
        self, text: str, parse: Callable[[str], None], open_track: Callable[[], Track | None]
    ) -> None:
        """`open_track` gives the track if the parser is between two points of a segment."""
        at = 0
        while self._point and (first := self._point.search(text, at)):
            # The parser takes each run's first point, which proves that this is no comment.
            parse(text[at : first.start()])
            track = open_track()
            before = 0 if track is None else len(track)
            parse(first[0])
            at = first.end()
            if track is None or open_track() is not track or len(track) != before + 1:
                break
            end, is_taken = self._take_run(text, at, track)
            # The parser still counts the lines, for its error messages.
            parse("\n" * text.count("\n", at, end) if is_taken else text[at:end])
            at = end
        parse(text[at:])

    def _take_run(self, text: str, at: int, track: Track) -> tuple[int, bool]:
        rows = []
        while self._point and (point := self._point.match(text, at)):
            rows.append(point.groups(""))
            at = point.end()
        if not rows:
            return at, False
        latitudes, longitudes, elevations, times, temperatures, depths = zip(*rows, strict=True)
        ys, xs = list(map(float, latitudes)), list(map(float, longitudes))
        if max(map(abs, ys)) > 90 or max(map(abs, xs)) > 180:
            return at, False
        track.latitudes.fromlist(ys)
        track.longitudes.fromlist(xs)
        track.times.fromlist(list(map(self._times.read, times)))
        reading = self._readings.__getitem__
        track.elevations.fromlist(list(map(reading, elevations)))
        track.temperatures.fromlist(list(map(reading, temperatures)))
        track.depths.fromlist(list(map(reading, depths)))
        return at, True
