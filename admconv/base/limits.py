"""The stated limits. Each leaves room for 10 million track points."""

from admconv.base.errors import ReadError

MIB = 1 << 20

MAX_INPUT_BYTES = 4096 * MIB
MAX_ADM_BYTES = 512 * MIB
MAX_ADM_LINES = 50_000
MAX_UNPACKED_BYTES = 2048 * MIB
# Track logs pack about 10 to 1. Files that unpack to little are not held to the ratio.
MAX_PACKING_RATIO = 200
PACKING_RATIO_FROM_BYTES = 16 * MIB
MAX_MEMBERS = 200_000
# For a member that is held in memory whole.
MAX_MEMBER_BYTES = 512 * MIB
# Unpacked. A workbook is the exception: this is room for about 3 million track points.
MAX_WORKBOOK_BYTES = 1024 * MIB
MAX_GPSBABEL_BYTES = 256 * MIB
# What another process may use for a small file. It gets more for a larger one.
PROCESS_BYTES = 640 * MIB
PROCESS_SECONDS = 3
PROCESS_BYTES_PER_SECOND = 8 * MIB
MAX_NESTING = 200
MAX_TEXT_LENGTH = 4_000_000


def too_large(what: str, limit: int) -> ReadError:
    return ReadError(f"{what} is larger than the limit of {limit // MIB:,} MiB", code="limit")


def too_deep(place: str = "") -> ReadError:
    cause = f"nesting is deeper than the limit of {MAX_NESTING} levels"
    return ReadError(cause, place=place, code="limit")


def too_long(place: str = "") -> ReadError:
    cause = f"one text is longer than the limit of {MAX_TEXT_LENGTH:,} characters"
    return ReadError(cause, place=place, code="limit")
