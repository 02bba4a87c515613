"""Writes the disk image around the subfiles, as HomePort or a plotter lays it out."""

import struct
from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

from admconv.adm.image.directory import BLOCKS_PER_ENTRY, ENTRY, NO_BLOCK, SECTOR, SIGNATURE
from admconv.base.errors import WriteError
from admconv.base.limits import MAX_ADM_BYTES, MIB

_SECTORS, _HEADS = 32, 256


class Layout(NamedTuple):
    cylinders: int
    bytes_at_0x30: bytes
    directory_sector: int
    description_padding: bytes
    block_exponent: int
    disk_blocks: int
    partition_end: bytes
    filler_after_header: bytes
    directory_blocks: int
    sorts_entries: bool
    entry_filler: bytes
    free_entry: bytes
    ends_on_block: bool

    @property
    def block_size(self) -> int:
        return SECTOR << self.block_exponent


LAYOUTS = {
    "homeport": Layout(
        cylinders=1023,
        bytes_at_0x30=bytes.fromhex("10 d4 40 10 04 41 0d 04 41"),
        directory_sector=8,
        description_padding=b" ",
        block_exponent=7,
        disk_blocks=0xFFC0,
        partition_end=bytes.fromhex("ff e0 fe"),
        filler_after_header=b"\0",
        directory_blocks=2,
        sorts_entries=True,
        entry_filler=b"\xff",
        free_entry=b"\0" + b"\xff" * 511,
        ends_on_block=True,
    ),
    "plotter": Layout(
        cylinders=64,
        bytes_at_0x30=bytes(9),
        directory_sector=2,
        description_padding=b"\0",
        block_exponent=4,
        disk_blocks=0x8000,
        partition_end=bytes.fromhex("ff 20 3f"),
        filler_after_header=b"\xff",
        directory_blocks=15,
        sorts_entries=False,
        entry_filler=b"\0",
        free_entry=b"\0" + b" " * 11 + bytes(4) + b"\1" + bytes(15) + b"\xff" * 480,
        ends_on_block=False,
    ),
}


def build_image(
    subfiles: Mapping[str, bytes | bytearray], layout_name: str, written: datetime
) -> bytes:
    """An image that holds the subfiles in the order given."""
    layout = LAYOUTS[layout_name]
    block_size = layout.block_size
    directory_start = layout.directory_sector * SECTOR
    directory_end = layout.directory_blocks * block_size

    blocks = {}
    pieces: list[bytes | bytearray] = []
    next_block = layout.directory_blocks
    for name, data in subfiles.items():
        blocks[name] = range(next_block, next_block - (-len(data) // block_size))
        next_block = blocks[name].stop
        pieces += data, b"\xff" * (-len(data) % block_size)
    if pieces and not layout.ends_on_block:
        pieces[-1] = b"\xff" * (-len(pieces[-2]) % SECTOR)
    capacity = min(layout.disk_blocks * block_size, MAX_ADM_BYTES)
    if next_block * block_size > capacity:
        raise WriteError(f"the {layout_name} layout holds at most {capacity // MIB} MiB")

    directory = _entries("", directory_end, range(layout.directory_blocks), layout)
    for name in sorted(subfiles) if layout.sorts_entries else subfiles:
        directory += _entries(name, len(subfiles[name]), blocks[name], layout)
    free = (directory_end - directory_start - len(directory)) // SECTOR
    if free < 0:
        raise WriteError(f"the directory of the {layout_name} layout cannot list so many subfiles")
    header = _header(layout, written).ljust(directory_start, layout.filler_after_header)
    return b"".join([header, directory, layout.free_entry * free, *pieces])


def _entries(name: str, size: int, blocks: range, layout: Layout) -> bytes:
    stem, _, extension = name.encode("latin-1").rpartition(b".")
    entries = []
    for extent, first in enumerate(range(0, len(blocks) or 1, BLOCKS_PER_ENTRY)):
        own = blocks[first : first + BLOCKS_PER_ENTRY]
        entries.append(
            ENTRY.pack(
                1,
                stem.ljust(8),
                extension.ljust(3),
                0 if extent else size,
                0 if name else 1,
                extent,
                layout.entry_filler * 14,
                *own,
                *[NO_BLOCK] * (BLOCKS_PER_ENTRY - len(own)),
            )
        )
    return b"".join(entries)


def _header(layout: Layout, written: datetime) -> bytearray:
    header = bytearray(SECTOR)
    for offset, format, *values in (
        (0x0A, "BB", written.month, written.year - 1900),
        (0x0E, "B", 1),
        (0x10, "6s4H", SIGNATURE, SECTOR, _SECTORS, _HEADS, layout.cylinders),
        (0x30, "9s", layout.bytes_at_0x30),
        (0x39, "H5B", *written.timetuple()[:6]),
        (0x40, "B6s", layout.directory_sector, b"GARMIN"),
        (0x49, "20s", b"USERDATA".ljust(20, layout.description_padding)),
        (0x5D, "HHBBH", _HEADS, _SECTORS, 9, layout.block_exponent, layout.disk_blocks),
        (0x65, "30s", layout.description_padding * 30),
        (0x1BE, "5s3s", b"\0\0\1\0\0", layout.partition_end),
        (0x1CA, "I", _SECTORS * _HEADS * layout.cylinders),
        (0x1FE, "2s", b"\x55\xaa"),
    ):
        struct.pack_into(f"<{format}", header, offset, *values)
    return header
