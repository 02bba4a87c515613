"""What an ADM file has beyond the model, kept so that ADM to ADM loses nothing.

An ADM file is a set of subfiles (WPT, RTE, TRK and so on). Each has tables that describe its
fields, and then records: one for each waypoint, line and point of a line.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

# A table: the number and the width in bytes of each field of a record.
Descriptors = tuple[tuple[int, int], ...]


@dataclass(slots=True)
class NativeRecord:
    """Where a waypoint or a line was read from, and the bytes that its values do not give."""

    subfile: str
    source: NativeSubfile
    # From the start of the subfile.
    offset: int
    # By field: those that the model has no place for, and unusual spellings of those that it has.
    kept: dict[int, bytes]
    # Each text field as it was read, to tell later whether it was edited.
    texts: dict[int, str]
    # For a line: the offset of each point's record.
    point_offsets: Sequence[int] = ()
    # For a line: like `kept`, with the bytes of all its points joined for each field.
    kept_columns: dict[int, bytes] = field(default_factory=dict)
    # Whether `take` made this record, so that the line's first point may be another one now.
    trimmed: bool = False

    def take(self, runs: Sequence[range], length: int) -> NativeRecord:
        """Return the record for only those of the line's points that are in `runs`.

        `length` is how many points the line has now. If that has changed since it was read, the
        kept columns no longer match its points, and are dropped.
        """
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
    """How a subfile's records were encoded, which gives their kept bytes a meaning."""

    encoding: str | None
    version: int
    tables: tuple[Descriptors, ...]


@dataclass(slots=True)
class NativeFile:
    """How a whole ADM file was laid out, and the subfiles in it that we cannot read."""

    # As in `--layout`. None for a bare subfile, or a file whose header was destroyed.
    layout: str | None
    encoding: str | None
    subfiles: dict[str, NativeSubfile] = field(default_factory=dict)
    unknown_subfiles: dict[str, bytes] = field(default_factory=dict)

    def fits(self, record: NativeRecord) -> bool:
        """Return whether a record's kept bytes can be written into this file.

        They can if its subfile, which may be another file's, was encoded just as this one's is.
        """
        ours = self.subfiles.get(record.subfile.upper())
        # Testing identity first saves comparing the tables for every record.
        return ours is record.source or ours == record.source
