"""admconv merge"""

import sys
from functools import partial
from typing import Any

import click

from admconv.cli import options
from admconv.cli.options.writing import format_for
from admconv.cli.outcomes import show_outcome
from admconv.cli.progress import ProgressBars
from admconv.formats import Format
from admconv.jobs.job import Job
from admconv.jobs.merge import merge as merge_files

within = options.option(
    "--within",
    type=float,
    metavar="METRES",
    callback=options.metres,
    help="Waypoints this close are one place, whatever their names.",
)


@click.command(cls=options.Command, short_help="Merge files into one, with nothing twice.")
@click.argument("sources", nargs=-1, required=True, type=options.PATH, metavar="SOURCE...")
@click.option(
    "-o", "--output", required=True, type=options.PATH, metavar="FILE", help="The file to write."
)
@click.option(
    "--to",
    "format",
    type=options.FormatName("write"),
    help="Format of the output, if its extension does not say.",
)
@within
@options.reading
@options.salvage
@options.selecting
@options.shaping
@options.writing
@options.presenting
def merge(
    sources: tuple[str, ...],
    output: str,
    format: Format | None,
    quiet: bool,
    verbose: bool,
    **parameters: Any,
) -> None:
    """Merge SOURCE files, cards or folders into one file, with nothing twice or shortened.

    Overlapping copies of a log become one log. A place is known again by its position and its
    name or notes. Where two sources differ in a value, the later one wins, with a warning.

    \b
    Examples:
      admconv merge /media/card passage.gpx --output archive.gpx
      admconv merge USERDATA.ADM spots.csv -o all.kmz --within 20 -v
    """
    format = format or format_for(output)
    options.refuse_binary_on_terminal(output, format)
    settings = options.settings_from(parameters)
    # A bar would be mixed up with data on the same terminal.
    with ProgressBars(quiet or (output == "-" and sys.stdout.isatty())) as bars:
        job = Job(settings, partial(bars.update, "file"))
        outcome = merge_files(job, sources, output, format, parameters["within"])
    show_outcome(outcome, quiet, verbose)
    sys.exit(1 if outcome.error else 0)
