"""Other makers' binary files, which GPSBabel turns into GPX for us."""

import os
import re
import shutil
from bisect import bisect_left
from dataclasses import dataclass
from itertools import accumulate
from math import nan
from tempfile import TemporaryDirectory
from typing import BinaryIO

from admconv.base import catalogue, limits
from admconv.base.errors import ReadError, quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats import Reader, needs
from admconv.formats.common import programs
from admconv.model import Track, UserData, as_column, lines, places

# A track point is 6 bytes in the smallest format, and hundreds in GPSBabel.
_MEMORY_PER_BYTE = 200
_HT_HEADER_BYTES, _HT_POINT_BYTES = 68, 6
_HWR_UNUSED_RECORD = b"\2\2\0\x24" + bytes(32)
_CUT = "it is cut short or damaged"


def read_usr(read_gpx: Reader, stream: BinaryIO, options: Options, report: Report) -> UserData:
    version = int.from_bytes(stream.read(2), "little")
    file = _File("Lowrance USR", stream, read_gpx, options.salvage)
    data = _without_zero_elevations(file.read_as("lowranceusr", report))
    for point in places(data):
        # Every waypoint has an alarm radius, which is 0 for none.
        point.proximity = point.proximity or None
    in_pieces = file.read_with_tail("lowranceusr,break", b"\1" * 64)
    if _sizes(in_pieces) != _sizes(data):
        raise file.unreadable(_CUT)
    _mark_breaks(data.tracks, in_pieces.tracks)
    if version >= 4 and not any(point.depth for point in data.waypoints):
        report.add(catalogue.USR_DEPTHS_LOST, version=version)
    return data


def read_hwr(read_gpx: Reader, stream: BinaryIO, options: Options, report: Report) -> UserData:
    file = _File("Humminbird HWR", stream, read_gpx, options.salvage)
    data = file.read_as("humminbird", report)
    if file.read_with_tail("humminbird", _HWR_UNUSED_RECORD * 4) != data:
        raise file.unreadable(_CUT)
    return _without_zero_elevations(data)


def read_ht(read_gpx: Reader, stream: BinaryIO, options: Options, report: Report) -> UserData:
    has_depths = stream.read(2) == b"\1\3"
    file = _File("Humminbird HT", stream, read_gpx, options.salvage)
    data = _without_zero_elevations(file.read_as("humminbird_ht", report))
    # GPSBabel makes up the points that a cut track lacks, all on its last one.
    steps = sum(map(len, data.tracks)) - 1
    if has_depths and file.size < _HT_HEADER_BYTES + steps * _HT_POINT_BYTES:
        raise file.unreadable(_CUT)
    return data


def read_gdb(read_gpx: Reader, stream: BinaryIO, options: Options, report: Report) -> UserData:
    """GDB marks a missing elevation itself, so a 0 in it is somebody's."""
    return _File("Garmin GDB", stream, read_gpx, options.salvage).read_as("gdb", report)


@dataclass
class _File:
    title: str
    stream: BinaryIO
    read_gpx: Reader
    salvage: bool

    @property
    def size(self) -> int:
        return self.stream.seek(0, os.SEEK_END)

    def read_as(self, their_format: str, report: Report, tail: bytes = b"") -> UserData:
        if self.size > limits.MAX_GPSBABEL_BYTES:
            raise limits.too_large(f"the {self.title} file", limits.MAX_GPSBABEL_BYTES)
        # GPSBabel sees only names of our own, in a folder of our own.
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            with open(os.path.join(folder, "in"), "wb") as copy:
                self.stream.seek(0)
                shutil.copyfileobj(self.stream, copy)
                copy.write(tail)
            self._convert(their_format, folder)
            try:
                with open(os.path.join(folder, "out"), "rb") as gpx:
                    data = self.read_gpx(gpx, Options(salvage=self.salvage), report)
            except ReadError as error:
                # Its place is a line of a file that the user never sees.
                raise self.unreadable(error.cause) from None
        _mend_texts(data, report)
        return data

    def read_with_tail(self, their_format: str, tail: bytes) -> UserData:
        """GPSBabel may pass the end of a cut file in silence, and make up what is missing.

        It then reads on into bytes that are added, which change nothing behind a whole file.
        """
        try:
            return self.read_as(their_format, Report(), tail)
        except ReadError as error:
            raise error if error.code == "limit" else self.unreadable(_CUT) from None

    def _convert(self, their_format: str, folder: str) -> None:
        program = needs.find_gpsbabel()
        if program is None:
            cause = f"this is a {self.title} file, which is read through GPSBabel"
            raise ReadError(cause, hint=f"Get {needs.missing_gpsbabel()}", code="missing-program")
        # With `-p ""`, the user's gpsbabel.ini cannot change the result.
        command = [program, "-p", "", "-w", "-r", "-t", "-i", their_format, "-f", "in"]
        command += ["-o", "gpx,garminextensions", "-F", "out"]
        try:
            ending = programs.run(command, self.size * _MEMORY_PER_BYTE, folder=folder)
        except OSError as error:
            cause = f"GPSBabel, at {program}, cannot be started: {error.strerror}"
            raise ReadError(cause, code="missing-program") from None
        if ending.is_out_of_time:
            cause = f"GPSBabel did not read this {self.title} file within the limit of time"
            raise ReadError(cause, code="limit")
        if ending.status or not os.path.isfile(os.path.join(folder, "out")):
            raise self.unreadable(_plain(ending.complaint))

    def unreadable(self, reason: str) -> ReadError:
        cause = f"GPSBabel cannot read this as a {self.title} file: {reason}"
        hint = "Export it again from where it came, as GPX if that is offered."
        return ReadError(cause, hint=hint, code="gpsbabel-failed")


def _plain(complaint: str) -> str:
    if re.search("(?i)end of file|past EOF", complaint):
        return _CUT
    last_line = complaint.strip().rpartition("\n")[2]
    if not last_line or re.search("(?i)alloc|terminate|assert", complaint):
        return "it is damaged"
    return f"it says {quote(''.join(filter(str.isprintable, last_line)), 90)}"


def _mend_texts(data: UserData, report: Report) -> None:
    """GPSBabel fills a missing comment with the name, and a missing description with that."""
    for point in places(data):
        if point.description in (point.name, point.notes):
            point.description = ""
        if point.notes == point.name:
            point.notes = ""
    for item in (*places(data), *lines(data)):
        if "\ufffd" in item.name + item.notes:
            report.add(catalogue.LETTERS_LOST_BY_GPSBABEL, detail=quote(item.name))


def _without_zero_elevations(data: UserData) -> UserData:
    for point in places(data):
        point.elevation = point.elevation or None
    for track in data.tracks:
        track.elevations = as_column([elevation or nan for elevation in track.elevations])
    return data


def _sizes(data: UserData) -> tuple[int, int]:
    return len(places(data)), sum(map(len, data.tracks))


def _mark_breaks(trails: list[Track], pieces: list[Track]) -> None:
    """GPSBabel gives trails with no breaks, or their pieces with no sign of whose they are."""
    breaks = list(accumulate(map(len, pieces), initial=0))
    start = 0
    for trail in trails:
        stop = start + len(trail)
        inside = breaks[bisect_left(breaks, start) : bisect_left(breaks, stop)]
        trail.segment_starts = sorted({at - start for at in inside})
        start = stop
