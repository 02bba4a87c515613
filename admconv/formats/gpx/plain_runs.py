"""A short cut past the XML parser for runs of track points in the form that plotters write.

Expat calls into Python twelve times for each point. One pattern reads it in a fraction of the time.
Whatever the pattern does not match, to the letter, goes through the parser as usual.
"""

import re
from array import array
from collections.abc import Callable

from admconv.base.memo import Memo
from admconv.base.report import Report
from admconv.formats.common.plain_patterns import NUMBER, SPACE, ZULU_TIME
from admconv.formats.gpx.elements import read_reading, tag_of
from admconv.model import Track, as_column, blank_column
from admconv.text.times import TimeReader


def _element(name: str, content: str) -> str:
    return rf"(?:<{name}>{content}</{name}>{SPACE})?"


def _pattern(prefix: str) -> re.Pattern[str]:
    readings = "".join(_element(f"{prefix}:{name}", f"({NUMBER})") for name in ("wtemp", "depth"))
    garmin = _element(f"{prefix}:TrackPointExtension", SPACE + readings)
    return re.compile(
        rf'<trkpt lat="({NUMBER})" lon="({NUMBER})">{SPACE}'
        + _element("ele", f"({NUMBER})")
        + _element("time", f"({ZULU_TIME})")
        + _element("extensions", SPACE + garmin)
        + f"</trkpt>{SPACE}"
    )


class PlainRuns:
    def __init__(self, times: TimeReader, report: Report) -> None:
        self._times = times
        self._readings: Memo[str, float] = Memo(
            lambda text: read_reading("garmin:depth", text or "", report)
        )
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
        while (point := self._point) and (first := point.search(text, at)):
            # The parser takes each run's first point, which proves that this is no comment.
            parse(text[at : first.start()])
            track = open_track()
            before = 0 if track is None else len(track)
            parse(first.group())
            at = first.end()
            if track is None or open_track() is not track or len(track) != before + 1:
                break
            if self._point is None:  # The prefix has just been given another meaning.
                break
            # The run ends with its segment, or before a point that this text may cut in two.
            end = text.find("</trkseg", at)
            run = text[at : max(text.rfind("<trkpt", at), at) if end < 0 else end]
            # The parser still counts the lines, for its error messages.
            parse("\n" * run.count("\n") if self._take(point.split(run), track) else run)
            at += len(run)
        parse(text[at:])

    def _take(self, pieces: list[str], track: Track) -> bool:
        """`pieces` has seven for each point: what stood before it, and then its six values."""
        gaps, latitudes, longitudes, elevations, times, temperatures, depths = (
            pieces[start::7] for start in range(7)
        )
        if any(gaps) or not latitudes:
            return False
        ys, xs = list(map(float, latitudes)), list(map(float, longitudes))
        if min(ys) < -90 or max(ys) > 90 or min(xs) < -180 or max(xs) > 180:
            return False
        track.latitudes += as_column(ys)
        track.longitudes += as_column(xs)
        track.times += as_column(self._times.read_zulu(times))
        track.elevations += self._column(elevations)
        track.temperatures += self._column(temperatures)
        track.depths += self._column(depths)
        return True

    def _column(self, texts: list[str]) -> "array[float]":
        if not any(texts):
            return blank_column(len(texts))
        return as_column(list(map(self._readings.__getitem__, texts)))
