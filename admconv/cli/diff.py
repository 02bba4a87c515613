"""admconv diff"""

import sys
from typing import Any

import click

from admconv.cli import options
from admconv.cli.change_table import show_changes
from admconv.cli.merge import within
from admconv.cli.messages import show_notices
from admconv.cli.process import exit_statuses
from admconv.cli.render import print_json
from admconv.jobs.diff import describe_changes
from admconv.jobs.diff import diff as diff_files
from admconv.jobs.job import Job


@click.command(cls=options.Command, short_help="Show what differs between two files.")
@click.argument("old", type=options.PATH)
@click.argument("new", type=options.PATH)
@options.as_json
@within
@click.option("-q", "--quiet", is_flag=True, help="Print no table and no warnings.")
@options.choice("depth-unit", "Unit of depths in the table.  [default: m]")
@options.choice("temperature-unit", "Unit of temperatures in the table.  [default: c]")
@options.reading
@options.salvage
@options.selecting
@click.pass_context
def diff(
    ctx: click.Context, /, old: str, new: str, as_json: bool, quiet: bool, **parameters: Any
) -> None:
    """Show what was added, removed, moved, renamed or changed from OLD to NEW.

    Each is a file of any format, a card or a folder. Values are compared as ADM holds them. The
    exit status is 0 if they are the same, 1 if they differ, and 2 for trouble.

    \b
    Examples:
      admconv diff USERDATA.ADM passage.gpx
      admconv diff /media/card USERDATA.ADM --only waypoints --json
    """
    if old == new == "-":
        raise click.UsageError("standard input can be only one of OLD and NEW")
    job = Job(options.settings_from(parameters))
    with exit_statuses(ctx, failure=2):
        changes = diff_files(job, old, new, parameters["within"])
    try:
        with exit_statuses(ctx, failure=2):
            if not quiet:
                show_notices(job.report.notices)
            if as_json:
                print_json(describe_changes(old, new, changes, job.report.notices))
            elif not quiet:
                show_changes(changes, job.settings.options)
    except click.exceptions.Exit as stop:
        # A closed pipe, as with `| head`, is no trouble. Nor does it make the files the same.
        if stop.exit_code:
            raise
    sys.exit(1 if changes else 0)
