"""What a format declares about itself."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import BinaryIO

from admconv.base.options import Options
from admconv.base.report import Report
from admconv.model import UserData

Reader = Callable[[BinaryIO, Options, Report], UserData]
Writer = Callable[[UserData, BinaryIO, Options, Report], None]

# What a reader is taken to heed unless it says more: the reading options of version 0.1.
_FIRST_OPTIONS = (
    "encoding",
    "salvage",
    "columns",
    "date_order",
    "lines_as",
    "polygons_as",
    "rows_as",
    "assume_depth_unit",
    "assume_temperature_unit",
)
READING_OPTIONS = (
    *_FIRST_OPTIONS,
    "assume_hemisphere",
    "assume_coordinates",
    "swap_axes",
    "crs",
    "sheet",
    "assume_timezone",
)


@dataclass(frozen=True, kw_only=True)
class Format:
    """A file format. Another package adds one through the `admconv.formats` entry point group."""

    name: str
    description: str = ""
    # With their dots. The first is used for new files.
    extensions: Sequence[str] = ()
    # Given the first 64 KiB of a file, says whether it is in this format.
    sniff: Callable[[bytes], bool] | None = None
    # Gets a seekable stream at its start.
    read: Reader | None = None
    write: Writer | None = None
    # Whatever the data has and this lacks is reported as dropped.
    keeps: Collection[str] = ("waypoints", "routes", "tracks")
    # Not text, so it is not written to a terminal or to a file that is open in text mode.
    binary: bool = False
    # A view of the data and not a copy, so nothing counts as lost in it.
    picture: bool = False
    # `sniff` also fits other formats' files, as with any zip or JSON. Others are asked first.
    loose_sniff: bool = False
    # For `validate`: reports what breaks the format's own standard, although it can be read.
    check: Callable[[BinaryIO, Report], None] | None = None
    # Where the start of a file cannot tell, as in a zip: asked after `sniff`, with the whole file.
    confirm: Callable[[BinaryIO], bool] | None = None
    # Given the start of a file that has its extension and that nothing knows, says whether it is
    # a damaged file in this format, which `read` can best explain.
    resembles: Callable[[bytes], bool] | None = None
    # The fields of `Options` that `read` heeds. The user is told of any other that was given.
    read_options: Collection[str] = _FIRST_OPTIONS
    # Says what this machine lacks for the format and how to get it, or nothing if all is there.
    missing: Callable[[], str] | None = None
