"""The limits that keep a damaged or hostile file from using up memory or time, and their errors.

Each leaves room for 10 million track points, unless it says otherwise.
"""

from admconv.base.errors import ReadError

MIB = 1 << 20

MAX_INPUT_BYTES = 4096 * MIB
MAX_ADM_BYTES = 512 * MIB
# How many routes, how many tracks and how many boundaries one ADM file may have.
MAX_ADM_LINES = 50_000

# Zip archives, such as KMZ and XLSX. A member is a file in one.
MAX_UNPACKED_BYTES = 2048 * MIB
# Track logs pack about 10 to 1. Files that unpack to little are exempt from the ratio.
MAX_PACKING_RATIO = 200
PACKING_RATIO_FROM_BYTES = 16 * MIB
MAX_MEMBERS = 200_000
# For a member that is read into memory whole.
MAX_MEMBER_BYTES = 512 * MIB
# The unpacked size of a workbook. This is room for only about 3 million track points.
MAX_WORKBOOK_BYTES = 1024 * MIB

# Other programs that we run on a file.
MAX_GPSBABEL_BYTES = 256 * MIB
# The memory and processor time for a small file. A larger file adds the memory that it may need,
# and a second for each PROCESS_BYTES_PER_SECOND of that.
PROCESS_BYTES = 640 * MIB
PROCESS_SECONDS = 3
PROCESS_BYTES_PER_SECOND = 8 * MIB

# Levels of XML elements or JSON brackets.
MAX_NESTING = 200
# Characters in one name, note or cell.
MAX_TEXT_LENGTH = 4_000_000


def too_large(what: str, limit: int) -> ReadError:
    """Return the error for a file or an archive's member of more than `limit` bytes."""
    return ReadError(f"{what} is larger than the limit of {limit // MIB:,} MiB", code="limit")


def too_deep(place: str = "") -> ReadError:
    """Return the error for a document that is nested deeper than MAX_NESTING."""
    cause = f"nesting is deeper than the limit of {MAX_NESTING} levels"
    return ReadError(cause, place=place, code="limit")


def too_long(place: str = "") -> ReadError:
    """Return the error for a text that is longer than MAX_TEXT_LENGTH."""
    cause = f"one text is longer than the limit of {MAX_TEXT_LENGTH:,} characters"
    return ReadError(cause, place=place, code="limit")
