"""What an ADM file held beyond the model, carried so that ADM to ADM loses nothing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

Descriptors = tuple[tuple[int, int], ...]


@dataclass(slots=True)
class NativeRecord:
    subfile: str
    source: NativeSubfile
    offset: int
    # Fields that the model has no place for, and unusual spellings of those that it has.
    kept: dict[int, bytes]
    # Each text field as it was read, to tell later whether it was edited.
    texts: dict[int, str]
    # For a line: where each point stood, and the same as `kept` with one column for each field.
    point_offsets: Sequence[int] = ()
    kept_columns: dict[int, bytes] = field(default_factory=dict)
    trimmed: bool = False

    def take(self, runs: Sequence[range], length: int) -> NativeRecord:
        """The record of a line of `length` points that keeps only those in `runs`."""
        columns = {}
        if length == len(self.point_offsets):
            for key, column in self.kept_columns.items():
                width = len(column) // length
                columns[key] = b"".join(column[r.start * width : r.stop * width] for r in runs)
        pieces = [self.point_offsets[run.start : run.stop] for run in runs]
        offsets = pieces[0] if len(pieces) == 1 else [at for piece in pieces for at in piece]
        return replace(self, point_offsets=offsets, kept_columns=columns, trimmed=True)


@dataclass(slots=True)
class NativeSubfile:
    encoding: str | None
    version: int
    tables: tuple[Descriptors, ...]


@dataclass(slots=True)
class NativeFile:
    # None for a bare subfile, or a file whose header was destroyed.
    layout: str | None
    encoding: str | None
    subfiles: dict[str, NativeSubfile] = field(default_factory=dict)
    unknown_subfiles: dict[str, bytes] = field(default_factory=dict)

    def fits(self, record: NativeRecord) -> bool:
        """Whether the bytes kept from a record, perhaps of another file, suit these tables."""
        ours = self.subfiles.get(record.subfile.upper())
        return ours is record.source or ours == record.source
