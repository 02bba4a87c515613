"""Tells of the reading options that were given and cannot apply."""

from collections.abc import Collection

from admconv.base import catalogue
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats import READING_OPTIONS

# Whoever gives one of these takes the file's positions to be wrong without it.
_FOR_POSITIONS = ("crs", "swap_axes", "assume_hemisphere", "assume_coordinates")


def report_unused_options(
    format_name: str, taken: Collection[str], options: Options, report: Report
) -> None:
    """Mostly a note, as one command line may serve sources of several formats."""
    for name in READING_OPTIONS:
        if getattr(options, name) and name not in taken:
            is_for_positions = name in _FOR_POSITIONS
            kind = catalogue.POSITION_OPTION_UNUSED if is_for_positions else catalogue.OPTION_UNUSED
            report.add(kind, option=f"--{name.replace('_', '-')}", format=format_name.upper())
