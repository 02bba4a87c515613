"""The frame around every subfile: a main record that holds a data record, then a checksum."""

import re
import struct
import zlib
from collections.abc import Iterator
from typing import NamedTuple

from admconv.adm.image.subfile import Findings, Subfile

# Record type, length, subfile type, pointer to the data record, version.
_MAIN = struct.Struct("<HIBII")
_RECORD = struct.Struct("<HI")
_CHECKSUM_START = _RECORD.pack(1, 10)
_DATA_TYPE = 2

CHECKSUM_SIZE = 10
HEAD_SIZE = _MAIN.size + _RECORD.size
VERSION = 100


class Frame(NamedTuple):
    code: int
    version: int
    # The contents of the data record. `end` lies past the bytes present if they are cut off.
    start: int
    end: int
    stored_checksum: int | None
    computed_checksum: int | None

    @property
    def verified(self) -> bool:
        return self.stored_checksum is not None and self.stored_checksum == self.computed_checksum


def byte_sum(data: bytes | bytearray, length: int) -> int:
    # The low half of Adler-32 is the plain sum of up to 256 bytes, several times faster than sum().
    view = memoryview(data)[:length]
    sums = (zlib.adler32(view[at : at + 256], 0) & 0xFFFF for at in range(0, length, 256))
    return sum(sums) % 2**32


def seal(subfile: bytearray, code: int, version: int) -> None:
    """Fill in the first HEAD_SIZE bytes, and add the checksum."""
    length = len(subfile)
    _MAIN.pack_into(subfile, 0, 0, length, code, _MAIN.size, version)
    _RECORD.pack_into(subfile, _MAIN.size, _DATA_TYPE, length - _MAIN.size)
    subfile += _CHECKSUM_START + byte_sum(subfile, length).to_bytes(4, "little")


def peek(data: bytes, at: int = 0) -> tuple[int, int] | None:
    """The type code and size of the subfile whose frame starts at `at`, if one does."""
    if not 0 <= at <= len(data) - HEAD_SIZE:
        return None
    record_type, length, code, pointer, _ = _MAIN.unpack_from(data, at)
    if record_type or not _MAIN.size <= pointer <= min(length, len(data) - at) - _RECORD.size:
        return None
    if _RECORD.unpack_from(data, at + pointer) != (_DATA_TYPE, length - pointer):
        return None
    return code, length + CHECKSUM_SIZE


def find_frames(data: bytes) -> Iterator[tuple[int, int, int]]:
    """The offset, type code and size of everything that starts like a subfile."""
    for match in re.finditer(rb"\x0f\0\0\0....\x02\0", data, re.DOTALL):
        at = match.start() - 7
        if found := peek(data, at):
            yield at, *found


def is_intact(data: bytes) -> bool:
    found = peek(data)
    if found is None:
        return False
    end = found[1] - CHECKSUM_SIZE
    stored = data[end : found[1]]
    return stored.startswith(_CHECKSUM_START) and stored[6:] == struct.pack(
        "<I", byte_sum(data, end)
    )


def read_frame(subfile: Subfile, findings: Findings) -> Frame | None:
    data = subfile.data

    def fault(code: str, message: str, offset: int) -> None:
        findings.add(code, message, subfile, offset)

    if len(data) < HEAD_SIZE:
        if len(data) == subfile.size:
            fault("bad-length", f"{len(data)} bytes are too few for a subfile", 0)
        return None
    record_type, length, code, pointer, version = _MAIN.unpack_from(data)
    if record_type != 0:
        fault("bad-framing", f"the main record has type {record_type}, not 0", 0)
    if not _MAIN.size <= pointer <= len(data) - _RECORD.size:
        fault("wild-pointer", f"the pointer to the data record is {pointer}", 7)
        pointer = _MAIN.size
    data_type, data_length = _RECORD.unpack_from(data, pointer)
    if data_type != _DATA_TYPE:
        fault("bad-framing", f"the data record has type {data_type}, not 2", pointer)
        if record_type != 0 or data_length == 0:
            return None

    # Three numbers say where the main record ends. The checksum record settles a dispute.
    claims = (length, pointer + data_length, subfile.size - CHECKSUM_SIZE)
    confirmed = [end for end in claims if data.startswith(_CHECKSUM_START, max(end, HEAD_SIZE))]
    end = max(confirmed[0] if confirmed else sorted(claims)[1], HEAD_SIZE)
    if length != end:
        fault("bad-length", f"the main record claims {length:,} bytes, but has {end:,}", 2)
    if pointer + data_length != end:
        message = f"the data record claims {data_length:,} bytes, but has {end - pointer:,}"
        fault("bad-length", message, pointer + 2)
    if subfile.size != end + CHECKSUM_SIZE:
        message = f"its size is given as {subfile.size:,}, but its frame has {end + 10:,} bytes"
        fault("bad-length", message, min(end + CHECKSUM_SIZE, len(data)))

    stored = computed = None
    if len(data) >= end + CHECKSUM_SIZE:
        computed = byte_sum(data, end)
        if not confirmed:
            fault("bad-framing", "the checksum record is missing", end)
        elif (stored := int.from_bytes(data[end + 6 : end + 10], "little")) != computed:
            message = f"the checksum is {stored:#010x}, but the bytes add up to {computed:#010x}"
            fault("bad-checksum", message, end + 6)
    return Frame(code, version, pointer + _RECORD.size, end, stored, computed)
