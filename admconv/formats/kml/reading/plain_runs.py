"""A short cut past the XML parser for a track's long runs of times, positions and values.

Expat calls into Python for the start and the end of each, which is most of the time that a log
takes. Whatever the patterns do not match, to the letter, goes through the parser as usual.
"""

import re
from collections.abc import Callable

from admconv.formats.kml.reading.tracks import TrackGatherer

# No group is possessive: Python before 3.11.5 matches those wrongly.
_NUMBER = r"-?[0-9]{1,9}+(?:\.[0-9]{1,30}+)?"
_CONTENTS = {
    "when": r"[0-9]{4}-[0-9-]{5}T[0-9]{2}:[0-9:]{5}(?:\.[0-9]{1,9})?Z",
    "gx:coord": f"{_NUMBER} {_NUMBER} {_NUMBER}",
    "gx:value": _NUMBER,
}
_FIRST = re.compile(r"<(?P<tag>when|gx:coord|gx:value)>[^<]*+</(?P=tag)>(?=[ \t\r\n]*+<(?P=tag)>)")
_RUNS = {
    tag: re.compile(rf"(?:[ \t\r\n]*+<{tag}>{content}</{tag}>)*")
    for tag, content in _CONTENTS.items()
}


def feed(text: str, parse: Callable[[str], None], track: TrackGatherer) -> None:
    at = searched = 0
    while first := _FIRST.search(text, searched):
        tag = first["tag"]
        run = _RUNS[tag].match(text, first.end())
        searched = run.end() if run else first.end()
        if not run or not run.group():
            continue
        # The parser takes each run's first element, which proves that it is no comment.
        parse(text[at : first.start()])
        before = track.count(tag)
        parse(first.group())
        at = first.end()
        if track.count(tag) == before + 1 and track.add_run(tag, _words(run.group(), tag)):
            # The parser still counts the lines, for its error messages.
            parse("\n" * run.group().count("\n"))
            at = run.end()
    parse(text[at:])


def _words(run: str, tag: str) -> list[str]:
    return run.replace(f"</{tag}>", " ").replace(f"<{tag}>", "").split()
