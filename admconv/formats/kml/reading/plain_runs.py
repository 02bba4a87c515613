"""A short cut past the XML parser for a track's long runs of times, positions and values.

Expat calls into Python for the start and the end of each, which is most of the time that a log
takes. Whatever the patterns do not match, to the letter, goes through the parser as usual.
"""

import re
from collections.abc import Callable

from admconv.formats.common.plain_patterns import NUMBER, SPACE, ZULU_TIME
from admconv.formats.kml.reading.tracks import TrackGatherer

_CONTENTS = {
    "when": ZULU_TIME,
    "gx:coord": f"{NUMBER} {NUMBER} {NUMBER}",
    "gx:value": NUMBER,
}
_FIRST = re.compile(rf"<(?P<tag>when|gx:coord|gx:value)>[^<]*+</(?P=tag)>(?={SPACE}<(?P=tag)>)")
_RUNS = {
    tag: re.compile(rf"(?:{SPACE}<{tag}>{content}</{tag}>)*") for tag, content in _CONTENTS.items()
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
