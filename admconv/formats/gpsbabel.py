"""Other makers' binary files, which GPSBabel turns into GPX for us."""

import os
import re
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from math import nan
from tempfile import TemporaryDirectory
from typing import BinaryIO

from admconv.base import limits
from admconv.base.errors import ReadError, quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats import Reader, needs, programs
from admconv.model import UserData, as_column, lines, places

# A track point is 6 bytes in the smallest format, and hundreds in GPSBabel.
_MEMORY_PER_BYTE = 200
_HT_HEADER_BYTES, _HT_POINT_BYTES = 68, 6


@dataclass(frozen=True)
class _Source:
    title: str
    # GPSBabel's name for it.
    code: str
    # Sees to what GPSBabel gets wrong in this format, given the file's start and size.
    mend: Callable[[UserData, bytes, int, Report], None]

    def __call__(
        self, read_gpx: Reader, stream: BinaryIO, options: Options, report: Report
    ) -> UserData:
        program = needs.find_gpsbabel()
        if program is None:
            cause = f"this is a {self.title} file, which is read through GPSBabel"
            raise ReadError(cause, hint=f"Get {needs.missing_gpsbabel()}", code="missing-program")
        head, size = stream.read(2), stream.seek(0, os.SEEK_END)
        if size > limits.MAX_GPSBABEL_BYTES:
            raise limits.too_large(f"the {self.title} file", limits.MAX_GPSBABEL_BYTES)
        # GPSBabel sees only names of our own, in a folder of our own.
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            with open(os.path.join(folder, "in"), "wb") as copy:
                stream.seek(0)
                shutil.copyfileobj(stream, copy)
            self._convert(program, folder, size)
            data = self._read_result(read_gpx, os.path.join(folder, "out"), options, report)
        self.mend(data, head, size, report)
        _mend_texts(data, report)
        return data

    def _convert(self, program: str, folder: str, size: int) -> None:
        # With `-p ""`, the user's gpsbabel.ini cannot change the result.
        command = [program, "-p", "", "-w", "-r", "-t", "-i", self.code, "-f", "in"]
        command += ["-o", "gpx,garminextensions", "-F", "out"]
        try:
            ending = programs.run(command, size, memory_per_byte=_MEMORY_PER_BYTE, folder=folder)
        except OSError as error:
            cause = f"GPSBabel, at {program}, cannot be started: {error.strerror}"
            raise ReadError(cause, code="missing-program") from None
        if ending.is_out_of_time:
            cause = f"GPSBabel did not read this {self.title} file within the limit of time"
            raise ReadError(cause, code="limit")
        if ending.status or not os.path.isfile(os.path.join(folder, "out")):
            raise self._unreadable(_plain(ending.complaint))

    def _read_result(
        self, read_gpx: Reader, path: str, options: Options, report: Report
    ) -> UserData:
        try:
            with open(path, "rb") as gpx:
                return read_gpx(gpx, Options(salvage=options.salvage), report)
        except ReadError as error:
            # Its place is a line of a file that the user never sees.
            raise self._unreadable(error.cause) from None

    def _unreadable(self, reason: str) -> ReadError:
        cause = f"GPSBabel cannot read this as a {self.title} file: {reason}"
        hint = "Export it again from where it came, as GPX if that is offered."
        return ReadError(cause, hint=hint, code="gpsbabel-failed")


def _plain(complaint: str) -> str:
    if re.search("(?i)end of file|past EOF", complaint):
        return "it is cut short or damaged"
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
            message = "letters that GPSBabel could not decode are lost"
            report.warn("bad-encoding", message, detail=quote(item.name))


def _drop_zero_elevations(data: UserData) -> None:
    for point in places(data):
        point.elevation = point.elevation or None
    for track in data.tracks:
        track.elevations = as_column([elevation or nan for elevation in track.elevations])


def _mend_lowrance(data: UserData, head: bytes, size: int, report: Report) -> None:
    _drop_zero_elevations(data)
    for point in places(data):
        # Every waypoint has an alarm radius, which is 0 for none.
        point.proximity = point.proximity or None
    if head[0] >= 4:
        message = f"GPSBabel hands over no depths from USR version {head[0]}; version 3 keeps those"
        report.warn("depth-dropped", f"{message} of waypoints", count=None)


def _mend_humminbird(data: UserData, head: bytes, size: int, report: Report) -> None:
    _drop_zero_elevations(data)
    # The points that a cut track lacks would all lie on its last one.
    steps = sum(map(len, data.tracks)) - 1
    if head == b"\1\3" and size < _HT_HEADER_BYTES + steps * _HT_POINT_BYTES:
        cause = f"this Humminbird track is cut short: it lacks some of its {steps + 1:,} points"
        raise ReadError(cause, code="gpsbabel-failed")


def _mend_garmin(data: UserData, head: bytes, size: int, report: Report) -> None:
    """GDB marks a missing elevation itself, so a 0 there is somebody's."""


read_usr = _Source("Lowrance USR", "lowranceusr", _mend_lowrance)
read_hwr = _Source("Humminbird HWR", "humminbird", _mend_humminbird)
read_ht = _Source("Humminbird HT", "humminbird_ht", _mend_humminbird)
read_gdb = _Source("Garmin GDB", "gdb", _mend_garmin)
