"""Reports the reading options that the user set and that do not apply to a file's format."""

from collections.abc import Collection

from admconv.base import catalogue
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats import READING_OPTIONS

_POSITION_OPTIONS = ("crs", "swap_axes", "assume_hemisphere", "assume_coordinates")


def report_unused_options(
    format_name: str, taken: Collection[str], options: Options, report: Report
) -> None:
    """Report each reading option that is set but is not in `taken`, those that the reader uses.

    This is a note, as one command line may serve sources of several formats. For an option that
    moves positions it is a warning, as the user believes that they are wrong without it.
    """
    for name in READING_OPTIONS:
        if getattr(options, name) and name not in taken:
            moves_positions = name in _POSITION_OPTIONS
            kind = catalogue.POSITION_OPTION_UNUSED if moves_positions else catalogue.OPTION_UNUSED
            report.add(kind, option=f"--{name.replace('_', '-')}", format=format_name.upper())
