"""Keeps what is unpacked from a KMZ within the limits."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import BinaryIO

from admconv.base import limits
from admconv.base.errors import ReadError
from admconv.formats.common.archives import Archive

_POINTS = 10_000_000
# The lines that we write, and how many of each there may be. A log at anchor repeats them, and
# then packs as tightly as a zip bomb does.
_OUR_LINES = {
    re.compile(rb"[-\d.,]{5,80}|<gx:coord>[-\d. ]{5,80}</gx:coord>"): _POINTS,
    re.compile(rb"<when>[-\d:.TZ]{20,30}</when>"): _POINTS,
    re.compile(rb"<gx:value>[-\d:.TZ]{1,40}</gx:value>|<gx:value/>"): 4 * _POINTS,
    re.compile(rb'<Placemark>.{0,3000}<Data name="kind">.{0,3000}</Placemark>'): 100_000,
}


class KmzArchive(Archive):
    """Its KML files are held to the limits together, as they may link to one another."""

    def __init__(self, stream: BinaryIO) -> None:
        super().__init__(stream)
        self.documents = [name for name in self.names if name.lower().endswith(".kml")]
        self._lines: Counter[re.Pattern[bytes]] = Counter()
        self._other_bytes = 0
        try:
            super().check(self.documents, limits.MAX_UNPACKED_BYTES)
        except ReadError as error:
            size = self.check(self.documents)
            is_only_tight = error.code == "limit" and size <= limits.MAX_UNPACKED_BYTES
            if not (is_only_tight and all(map(self._is_mostly_points, self.documents))):
                raise

    def check(self, names: Sequence[str], limit: int = limits.MAX_UNPACKED_BYTES) -> int:
        """Only the documents are ever opened, and they were checked at the start."""
        return sum(self._zip.getinfo(name).file_size for name in names)

    def _is_mostly_points(self, name: str) -> bool:
        with self.open(name) as stream:
            while chunk := stream.read(limits.MIB):
                for line, count in Counter(chunk.split(b"\n")).items():
                    self._count(line, count)
                is_too_many = any(self._lines[form] > most for form, most in _OUR_LINES.items())
                if is_too_many or self._other_bytes > limits.PACKING_RATIO_FROM_BYTES:
                    return False
        return True

    def _count(self, line: bytes, count: int) -> None:
        for form in _OUR_LINES:
            if form.fullmatch(line):
                self._lines[form] += count
                return
        self._other_bytes += (len(line) + 1) * count
