"""admconv build"""

import os
import sys
from dataclasses import fields
from functools import partial
from typing import Any

import click

from admconv.base.errors import quote
from admconv.base.report import Report
from admconv.cli import options
from admconv.cli.merge import within
from admconv.cli.messages import say
from admconv.cli.options.parts import Decorator
from admconv.cli.outcomes import show_outcome
from admconv.cli.progress import ProgressBars
from admconv.formats import Format, registry
from admconv.formats.builtin import ADM
from admconv.jobs.build import PLOTTER_FORMATS, Order
from admconv.jobs.build import build as build_file
from admconv.jobs.job import Job
from admconv.jobs.outputs.card import NEXT_STEPS
from admconv.operations.plotter import PlotterLimits


def _limit(name: str, help: str) -> Decorator:
    default = getattr(PlotterLimits, name.replace("-", "_"))
    help = f"{help} 0 lifts the limit.  [default: {default}]"
    return options.option(
        f"--{name}", type=int, callback=_count, default=default, metavar="N", help=help
    )


def _count(ctx: click.Context, param: click.Parameter, value: int) -> int:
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
    type=click.Choice(PLOTTER_FORMATS, case_sensitive=False),
    help="Format of the output, if its extension does not say.  [default: adm]",
)
@within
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
    callback=options.metres,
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
    order = Order(
        output,
        card,
        format,
        PlotterLimits(**limits),
        parameters["within"],
        parameters["warning_distance"],
        parameters["alarm"],
    )
    with ProgressBars(quiet or (output == "-" and sys.stdout.isatty())) as bars:
        outcome, target = build_file(Job(settings, partial(bars.update, "file")), sources, order)
    show_outcome(outcome, quiet, verbose)
    if card and not outcome.error and not quiet:
        steps = NEXT_STEPS.format(format=format.name.upper(), name=os.path.basename(target))
        for line in steps.splitlines():
            say(line)
    sys.exit(1 if outcome.error else 0)


def _format_for(output: str | None, name: str | None) -> Format:
    named = registry.by_extension(output, Report()) if output else None
    if named and named.name not in PLOTTER_FORMATS:
        raise click.UsageError(f"build writes ADM or GPX; for {named.name}, use admconv merge")
    if named and name and named.name != name:
        raise click.UsageError(f"--to {name} does not agree with the name {quote(output or '')}")
    return registry.by_name(name, Report()) if name else named or ADM
