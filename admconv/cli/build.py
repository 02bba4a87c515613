"""The command `admconv build`."""

import os
import sys
from dataclasses import fields
from typing import Any

import click

from admconv.base.errors import quote
from admconv.base.report import Report
from admconv.cli import options
from admconv.cli.notices import show_outcome
from admconv.cli.terminal import ProgressBars, say
from admconv.formats import Format, registry
from admconv.formats.builtin import ADM
from admconv.jobs.build import BuildRequest
from admconv.jobs.build import build as build_file
from admconv.jobs.job import Job
from admconv.operations.plotter import PlotterLimits

_PLOTTER_FORMATS = ("adm", "gpx")
_NEXT_STEPS = (
    "Eject the card and put it in the plotter. Under User Data (or Manage User Data), choose\n"
    "Data Transfer, set the file type to {format}, choose Merge from Card, and pick {name}.\n"
    "Replace from Card would erase what is on the plotter. Menus vary from model to model."
)


def _limit(name: str, help: str) -> options.Decorator:
    """Return the option for one field of `PlotterLimits`."""
    default = getattr(PlotterLimits, name.replace("-", "_"))
    help = f"{help} 0 lifts the limit.  [default: {default}]"
    return click.option(
        f"--{name}", type=int, callback=_check_limit, default=default, metavar="N", help=help
    )


def _check_limit(ctx: click.Context, param: click.Parameter, value: int) -> int:
    """Return the value of a limit. Refuse a negative one, and routes of one point, with no leg."""
    if value < 0 or (value == 1 and param.name == "route_points"):
        raise click.BadParameter(f"{value} is too small")
    return value


@click.command(cls=options.Command, short_help="Merge files, and fit them to a plotter.")
@click.argument("sources", nargs=-1, required=True, type=options.PATH, metavar="SOURCE...")
@click.option(
    "-o", "--output", type=options.PATH, metavar="FILE", help="The ADM or GPX file to write."
)
@click.option(
    "--card",
    type=click.Path(),
    metavar="DIR",
    help="Write into Garmin/UserData on this card, under an unused name.",
)
@click.option(
    "--to",
    "format_name",
    type=click.Choice(_PLOTTER_FORMATS, case_sensitive=False),
    help="Format of the output, if its extension does not say.  [default: adm]",
)
@options.within
@options.update
@_limit("name-length", "Longest name of a waypoint or route point.")
@_limit("route-name-length", "Longest name of a route.")
@_limit("track-name-length", "Longest name of a track.")
@_limit("boundary-name-length", "Longest name of a boundary.")
@_limit("notes-length", "Longest notes.")
@_limit("route-points", "Most points in one route.")
@_limit("max-waypoints", "Warn of more waypoints than this.")
@_limit("max-routes", "Warn of more routes than this.")
@_limit("max-tracks", "Warn of more tracks than this.")
@click.option(
    "--warning-distance",
    type=float,
    metavar="METRES",
    callback=options.check_metres,
    help="Set the warning distance of every boundary.",
)
@click.option(
    "--alarm/--no-alarm", default=None, help="Turn the alarm of every boundary on or off."
)
@options.reading
@options.salvage
@options.selecting
@options.shaping
@options.writing
def build(
    sources: tuple[str, ...],
    output: str | None,
    card: str | None,
    format_name: str | None,
    quiet: bool,
    verbose: bool,
    **parameters: Any,
) -> None:
    """Merge SOURCE files, cards or folders into one ADM or GPX file that fits a plotter.

    They are merged as by `admconv merge`. Then names are shortened and made unique, and long
    routes are split. What an earlier build has named keeps its name. A route is never thinned,
    except by --simplify.

    \b
    Examples:
      admconv build spots.csv passage.gpx --card /media/card
      admconv build USERDATA.ADM spots.csv --card /media/card --to gpx
      admconv build reefs.kml --output REEFS.ADM -v
      admconv build reserve.geojson -o ZONES.ADM --warning-distance 200 --alarm
    """
    if (output is None) == (card is None):
        raise click.UsageError("give either --output FILE or --card DIR")
    format = _format_for(output, format_name)
    options.refuse_binary_on_terminal(output, format)
    settings = options.settings_from(parameters)
    limits = {field.name: parameters[field.name] for field in fields(PlotterLimits)}
    request = BuildRequest(
        output=output,
        card=card,
        format=format,
        limits=PlotterLimits(**limits),
        within=parameters["within"],
        warning_distance=parameters["warning_distance"],
        alarm=parameters["alarm"],
    )
    with ProgressBars(quiet, output) as bars:
        outcome, target = build_file(Job(settings, bars.update_file), sources, request)
    show_outcome(outcome, quiet, verbose)
    if card and not outcome.error and not quiet:
        steps = _NEXT_STEPS.format(format=format.name.upper(), name=os.path.basename(target))
        for line in steps.splitlines():
            say(line)
    sys.exit(1 if outcome.error else 0)


def _format_for(output: str | None, format_name: str | None) -> Format:
    """Return the format that `--to` or the output's extension names, or else ADM.

    The two must agree, and the extension must not be that of a format which plotters cannot read.
    """
    by_extension = registry.by_extension(output, Report()) if output else None
    if by_extension and by_extension.name not in _PLOTTER_FORMATS:
        problem = f"build writes ADM or GPX; for {by_extension.name}, use admconv merge"
        raise click.UsageError(problem)
    if format_name is None:
        return by_extension or ADM
    if by_extension and by_extension.name != format_name:
        raise click.UsageError(f"--to {format_name} does not agree with the name {quote(output)}")
    return registry.by_name(format_name, Report())
