"""admconv inspect"""

from typing import Any

import click

from admconv.adm.reader import accept, survey
from admconv.cli import options
from admconv.cli.describe import describe, describe_raw
from admconv.cli.messages import show_notices
from admconv.cli.render import print_json
from admconv.cli.tables import Tables
from admconv.cli.work import Settings, input_of
from admconv.formats.adm import read_image
from admconv.model import summarize
from admconv.operations.select import select
from admconv.pipeline import opened, read_stream
from admconv.report import Report


@click.command(short_help="Show what is in a file.")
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
    settings, report = Settings.of(parameters), Report()
    found = None
    with opened(*input_of(file), parameters["source_format"], report) as (stream, format):
        if raw and format.name == "adm":
            found = survey(read_image(stream), settings.options.encoding, settings.options.salvage)
            data = accept(found, settings.options.salvage, report)
        else:
            data = read_stream(stream, format, settings.options, report)
            report.info("no-raw", "--raw has more to show for ADM only", count=None if raw else 0)
    data = select(data, settings.selection, report)
    if found is None and data._native:
        for name in data._native.unknown_subfiles:
            report.info(
                "unknown-subfile", "subfiles of unknown kind; --raw shows them", detail=name
            )

    description = describe(file, format.name, data, report.notices, points)
    if raw:
        description["raw"] = found and describe_raw(found, points)
    show_notices(report.notices)
    if as_json:
        print_json(description)
        return
    tables = Tables(settings.options)
    tables.show(description, summarize(data), segments)
    if found:
        tables.show_raw(description["raw"])
