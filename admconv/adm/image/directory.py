"""Reads the disk image around the subfiles: its header, directory and blocks."""

import struct
from dataclasses import dataclass, field
from typing import NamedTuple

from admconv.adm.image import subfile_frame
from admconv.adm.image.subfile import Findings, Subfile
from admconv.adm.table.fields import KIND_BY_NAME

SECTOR = 512
SIGNATURE = b"DSKIMG"
BLOCKS_PER_ENTRY = 240
NO_BLOCK = 0xFFFF
# In use, name, extension, size, flag, extent, filler, block numbers.
ENTRY = struct.Struct(f"<B8s3sIBB14s{BLOCKS_PER_ENTRY}H")
# A block number has 16 bits, so no image needs more entries than this.
_MAX_ENTRIES = 0x10000


class Header(NamedTuple):
    directory_start: int
    block_size: int
    description: str
    # Year, month, day, hour, minute and second, in no stated zone.
    written: tuple[int, ...]

    @property
    def layout(self) -> str:
        return "plotter" if self.directory_start == 2 * SECTOR else "homeport"


class Entry(NamedTuple):
    offset: int
    name: str
    size: int
    extent: int
    blocks: tuple[int, ...]


@dataclass
class Container:
    header: Header | None = None
    xor_key: int = 0
    entries: list[Entry] = field(default_factory=list)
    subfiles: list[Subfile] = field(default_factory=list)
    # Unlisted copies of subfiles that the directory lists elsewhere.
    old_subfiles: list[Subfile] = field(default_factory=list)


def unmask(data: bytes, key: int) -> bytes:
    return data.translate(bytes(byte ^ key for byte in range(256))) if key else data


def has_signature(head: bytes) -> bool:
    return bool(head) and unmask(head[0x10:0x16], head[0]) == SIGNATURE


def read_header(image: bytes, findings: Findings) -> Header | None:
    if len(image) < SECTOR:
        findings.add("cut-off", "the file ends inside its header", None, len(image))
        return None
    exponent = image[0x61] + image[0x62]
    if not 0 < exponent <= 30:
        findings.add("bad-header", f"the block size is given as 2^{exponent}", None, 0x61)
    elif image[0x40] == 0:
        findings.add("bad-header", "the directory is said to start at sector 0", None, 0x40)
    else:
        description = image[0x49:0x5D].decode("latin-1").strip(" \0")
        written = struct.unpack_from("<H5B", image, 0x39)
        return Header(image[0x40] * SECTOR, 1 << exponent, description, written)
    return None


def read_directory(image: bytes, header: Header, findings: Findings) -> list[Entry]:
    """The entries in use. The first, which has no name, stands for the directory itself."""
    start = header.directory_start
    if start + SECTOR > len(image):
        findings.add("cut-off", "the file ends before its directory", None, len(image))
        return []
    first = _read_entry(image, start)
    end = first.size
    if image[start] != 1 or first.name or end < start + SECTOR:
        findings.add("bad-directory", "the directory's first entry is destroyed", None, start)
        end = len(image)
    entries = []
    last = min(end, len(image), start + _MAX_ENTRIES * SECTOR) - SECTOR
    for offset in range(start, last + 1, SECTOR):
        if subfile_frame.peek(image, offset):
            if end == first.size:
                message = f"the directory claims to end at {end:,}, but a subfile starts here"
                findings.add("bad-directory", message, None, offset)
            break
        if image[offset] == 1:
            entries.append(_read_entry(image, offset))
    else:
        if end > len(image):
            findings.add("cut-off", "the file ends inside its directory", None, len(image))
    return entries


def _read_entry(image: bytes, offset: int) -> Entry:
    _, stem, extension, size, _, extent, _, *blocks = ENTRY.unpack_from(image, offset)
    while blocks and blocks[-1] == NO_BLOCK:
        blocks.pop()
    stem, extension = (part.decode("latin-1").rstrip(" \0") for part in (stem, extension))
    return Entry(
        offset, f"{stem}.{extension}" if stem or extension else "", size, extent, (*blocks,)
    )


def gather_subfiles(
    image: bytes, header: Header, entries: list[Entry], findings: Findings
) -> list[Subfile]:
    """The listed subfiles. No block is read twice, so together they cannot outgrow the file."""
    owners = dict.fromkeys(entries[0].blocks if entries and not entries[0].name else (), "header")
    extents_by_name: dict[str, dict[int, Entry]] = {}
    for entry in entries:
        if (
            entry.name
            and extents_by_name.setdefault(entry.name, {}).setdefault(entry.extent, entry)
            is not entry
        ):
            message = f"{entry.name} is listed twice"
            findings.add("bad-directory", message, None, entry.offset)

    subfiles = []
    filler_left = len(image)
    for name, extents in extents_by_name.items():
        blocks: list[int] = []
        for number in range(len(extents)):
            if number not in extents:
                offset = min(entry.offset for entry in extents.values())
                findings.add("bad-directory", f"{name} lacks extent {number}", None, offset)
                break
            blocks += extents[number].blocks
        if 0 in extents and _starts_right(image, header, extents[0], findings):
            subfile = _gather(image, header, extents[0], blocks, owners, filler_left, findings)
            filler_left -= sum(map(len, subfile.holes))
            subfiles.append(subfile)
    return subfiles


def _starts_right(image: bytes, header: Header, entry: Entry, findings: Findings) -> bool:
    """An entry that leads to another kind of subfile must not take that one's blocks."""
    kind = KIND_BY_NAME.get(entry.name.upper())
    found = entry.blocks and subfile_frame.peek(image, entry.blocks[0] * header.block_size)
    if kind and found and found[0] != kind.code:
        message = f"{entry.name} leads to a subfile of type {found[0]}, not {kind.code}"
        findings.add("bad-directory", message, None, entry.offset)
        return False
    return True


def _gather(
    image: bytes,
    header: Header,
    entry: Entry,
    blocks: list[int],
    owners: dict[int, str],
    filler_left: int,
    findings: Findings,
) -> Subfile:
    block_size = header.block_size
    needed = -(-entry.size // block_size)
    starts = [block * block_size for block in blocks[:needed]]
    subfile = Subfile(entry.name, b"", entry.size, starts, block_size)
    if len(blocks) < needed:
        message = f"{entry.size:,} bytes need {needed:,} blocks, but {len(blocks):,} are listed"
        findings.add("bad-directory", message, subfile, len(blocks) * block_size)

    pieces: list[bytes | memoryview] = []
    filled = 0
    cut_off = False
    for index, (block, start) in enumerate(zip(blocks, starts, strict=False)):
        offset = index * block_size
        if block in owners:
            message = f"block {block} also belongs to the {owners[block]}"
            findings.add("overlap", message, subfile, offset)
            continue
        wanted = min(block_size, entry.size - offset)
        piece = memoryview(image)[start : start + wanted]
        if len(piece) < wanted and not cut_off:
            cut_off = True
            message = f"the file is cut off: it ends at byte {len(image):,}, inside or before"
            findings.add("cut-off", f"{message} block {block}", subfile, offset + len(piece))
        if not piece or offset - filled > filler_left:
            continue
        owners[block] = f"subfile {entry.name}"
        if offset > filled:
            filler_left -= offset - filled
            subfile.holes.append(range(filled, offset))
            pieces.append(bytes(offset - filled))
        pieces.append(piece)
        filled = offset + len(piece)
    subfile.data = b"".join(pieces)
    return subfile
