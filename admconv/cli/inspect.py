"""admconv inspect"""

from typing import Any

import click

from admconv.base.report import Report
from admconv.cli import options
from admconv.cli.messages import show_notices
from admconv.cli.raw_tables import show_raw
from admconv.cli.render import print_json
from admconv.cli.tables import Tables
from admconv.jobs.inspect import inspect as inspect_file
from admconv.model import summarize


@click.command(cls=options.Command, short_help="Show what is in a file.")
@click.argument("file", type=options.PATH)
@click.option("--points", is_flag=True, help="List every route, track and boundary point.")
@click.option(
    "--segments",
    is_flag=True,
    help="List each track's segments: date, duration, distance and depths.",
)
@click.option(
    "--raw",
    is_flag=True,
    help="Show an ADM's header, directory, tables, offsets, checksums and unknown fields.",
)
@options.as_json
@options.choice("depth-unit", "Unit of depths in the tables.  [default: m]")
@options.choice("temperature-unit", "Unit of temperatures in the tables.  [default: c]")
@options.reading
@options.salvage
@options.selecting
def inspect(
    file: str, points: bool, segments: bool, raw: bool, as_json: bool, **parameters: Any
) -> None:
    """Show the waypoints, routes, tracks and boundaries in FILE, of any readable format.

    \b
    Examples:
      admconv inspect USERDATA.ADM
      admconv inspect USERDATA.ADM --segments --since 2024-06-01
      admconv inspect passage.gpx --points --only routes
      admconv inspect USERDATA.ADM --raw --json
    """
    settings, report = options.settings_from(parameters), Report()
    data, description = inspect_file(file, settings, points, raw, report)
    show_notices(report.notices)
    if as_json:
        print_json(description)
        return
    tables = Tables(settings.options)
    tables.show(description, summarize(data), segments)
    if description.get("raw"):
        show_raw(tables.console, description["raw"])
