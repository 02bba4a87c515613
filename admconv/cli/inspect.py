"""admconv inspect"""

import os
import sys
from typing import Any, NamedTuple

import click

from admconv.base.errors import AdmconvError
from admconv.base.report import Report
from admconv.cli import options
from admconv.cli.messages import show_error, show_notices
from admconv.cli.raw_tables import show_raw
from admconv.cli.render import print_json
from admconv.cli.tables import Tables
from admconv.jobs.describe import JSON_VERSION, Json
from admconv.jobs.inputs.folders import find_inputs, user_data
from admconv.jobs.inspect import inspect as inspect_file
from admconv.jobs.job import Outcome, Settings
from admconv.model import summarize


class _View(NamedTuple):
    points: bool
    segments: bool
    raw: bool
    as_json: bool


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

    FILE may be a card or a folder, for its ADM files and a plotter's GPX files.

    \b
    Examples:
      admconv inspect USERDATA.ADM
      admconv inspect USERDATA.ADM --segments --since 2024-06-01
      admconv inspect /media/card --timezone local
      admconv inspect passage.gpx --points --only routes
      admconv inspect USERDATA.ADM --raw --json
    """
    settings, view = options.settings_from(parameters), _View(points, segments, raw, as_json)
    if file != "-" and os.path.isdir(file):
        _show_folder(file, settings, view)
        return
    description = _show_file(file, settings, view)
    if as_json:
        print_json(description)


def _show_file(path: str, settings: Settings, view: _View, in_folder: bool = False) -> Json:
    report = Report()
    data, description = inspect_file(path, settings, view.points, view.raw, report)
    show_notices(report.notices, source=path if in_folder else "")
    if not view.as_json:
        tables = Tables(settings.options)
        tables.show(description, summarize(data), view.segments)
        if description.get("raw"):
            show_raw(tables.console, description["raw"])
        if in_folder:
            tables.console.print()
    return description


def _show_folder(folder: str, settings: Settings, view: _View) -> None:
    """A file that cannot be read does not hide the others."""
    report = Report()
    paths, problems = find_inputs([folder], user_data, report)
    show_notices(report.notices)
    descriptions = []
    for path in paths:
        try:
            description = _show_file(path, settings, view, in_folder=True)
        except AdmconvError as error:
            problems.append(Outcome(path, error=str(error)))
            continue
        if view.as_json:
            descriptions.append(description)
    for problem in problems:
        show_error(problem.error)
    if view.as_json:
        errors = [{"file": problem.source, "message": problem.error} for problem in problems]
        listing = {"folder": folder, "files": descriptions, "errors": errors}
        print_json({"version": JSON_VERSION, **listing})
    sys.exit(1 if problems else 0)
