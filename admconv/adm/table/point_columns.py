"""A line's points between rows of bytes and columns of numbers, a whole column at a time."""

import struct
import sys
from array import array
from collections.abc import Iterable, Sequence
from math import nan

from admconv.adm.table import units
from admconv.adm.table.fields import Slot, Table
from admconv.model import Track, as_column, grid

_NO_READING = units.NO_FLOAT.to_bytes(4, "little")
_NAN = struct.pack("d", nan)
_BATCH = 1 << 16


def gather(data: bytes, runs: Sequence[range], slot: Slot) -> bytes:
    """One field of the records at these offsets, end to end."""
    pieces = []
    for run in runs:
        piece = bytearray(len(run) * slot.width)
        for byte in range(slot.width):
            first = run.start + slot.offset + byte
            piece[byte :: slot.width] = data[first : first + len(run) * run.step : run.step]
        pieces.append(piece)
    return b"".join(pieces)


def integers(column: bytes, typecode: str) -> "array[int]":
    numbers = array(typecode, column)
    if sys.byteorder == "big":
        numbers.byteswap()
    return numbers


def _whole_numbers(shifted: list[float]) -> bytes:
    """With ROUNDING_SHIFT added, the low half of a double is the nearest 32-bit integer."""
    halves = array("I", struct.pack(f"<{len(shifted)}d", *shifted))
    return halves[::2].tobytes()


def decode_angles(column: bytes) -> "array[float]":
    numbers = integers(column, "i")
    degrees = array("d")
    for start in range(0, len(numbers), _BATCH):
        degrees += as_column(grid.to_degrees(numbers[start : start + _BATCH]))
    return degrees


def decode_track_columns(track: Track, table: Table, columns: dict[int, bytes]) -> None:
    """Fill the track, and take out of `columns` each one that writing would reproduce."""
    named = {name: slot for name, slot in table.named.items() if slot.key in columns}
    if slot := named.get("time"):
        seconds = integers(columns[slot.key], "I")
        epoch, none = float(units.EPOCH), units.NO_TIME
        track.times = as_column([t + epoch if t and t != none else nan for t in seconds])
        if all(seconds):
            del columns[slot.key]
    for name in ("depth", "temperature"):
        if slot := named.get(name):
            bits = integers(columns[slot.key], "I")
            values = as_column(list(map(grid.READINGS.__getitem__, bits)))
            setattr(track, f"{name}s", values)
            # Every missing value is spelt the usual way.
            if values.tobytes().count(_NAN) == columns[slot.key].count(_NO_READING):
                del columns[slot.key]
    if slot := named.get("starts_segment"):
        flags = columns[slot.key]
        marks = flags.translate(b"\0" + b"\1" * 255)
        starts = set(track.segment_starts)
        at = -1
        while (at := marks.find(1, at + 1)) >= 0:
            starts.add(at // slot.width)
        track.segment_starts = sorted(starts)
        if flags == _encode_starts(track, slot.width):
            del columns[slot.key]


def encode_angles(degrees: Iterable[float]) -> bytes:
    scale, shift = grid.UNITS_PER_DEGREE, grid.ROUNDING_SHIFT
    return _whole_numbers([angle * scale + shift for angle in degrees])


def _encode_times(times: "array[float]") -> bytes:
    shift, none = grid.ROUNDING_SHIFT - units.EPOCH, grid.ROUNDING_SHIFT + units.NO_TIME
    return _whole_numbers([time + shift if time == time else none for time in times])


def _encode_starts(track: Track, width: int) -> bytes:
    flags = bytearray(len(track) * width)
    for segment in track.segments:
        flags[segment.start * width] = 1
    return bytes(flags)


def _encode_readings(column: "array[float]") -> bytes:
    (none,) = struct.unpack("<f", _NO_READING)
    return struct.pack(f"<{len(column)}f", *[value if value == value else none for value in column])


def encode_track_columns(track: Track, table: Table) -> dict[int, bytes]:
    columns = {}
    for name, slot in table.named.items():
        if name == "time":
            column = _encode_times(track.times)
        elif name == "starts_segment":
            column = _encode_starts(track, slot.width)
        elif name in ("depth", "temperature"):
            column = _encode_readings(getattr(track, f"{name}s"))
        else:
            column = encode_angles(getattr(track, f"{name}s"))
        columns[slot.key] = column
    return columns


def interleave(
    table: Table, count: int, columns: dict[int, bytes], kept: dict[int, bytes], trimmed: bool
) -> bytearray:
    """Rows of bytes from encoded columns, and from those kept from the source."""
    rows = bytearray(count * table.size)
    for slot in table.slots if count else ():
        column, original = columns.get(slot.key), kept.get(slot.key)
        if column is None:
            filler = slot.field.filler(slot.width) if slot.field else bytes(slot.width)
            column = original or filler * count
        elif original:
            column = _respell(slot, column, original, trimmed)
        for byte in range(slot.width):
            rows[slot.offset + byte :: table.size] = column[byte :: slot.width]
    return rows


def _respell(slot: Slot, column: bytes, original: bytes, trimmed: bool) -> bytes:
    """The source's own bytes wherever they mean the same, such as 0 for "no time"."""
    assert slot.field
    decode = slot.field.type.decode
    values = []
    for at in range(0, len(column), slot.width):
        ours, theirs = column[at : at + slot.width], original[at : at + slot.width]
        # A track's first point starts a segment whether or not it says so.
        implied = at == 0 and slot.field.name == "starts_segment" and not trimmed
        same = ours == theirs or implied or decode(ours, None) == decode(theirs, None)
        values.append(theirs if same else ours)
    return b"".join(values)
