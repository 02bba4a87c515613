"""admconv build"""

import os
import sys
from dataclasses import fields
from functools import partial
from typing import Any

import click

from admconv.base.report import Report
from admconv.cli import options
from admconv.cli.messages import say
from admconv.cli.options.parts import Decorator
from admconv.cli.outcomes import show_outcome
from admconv.cli.progress import ProgressBars
from admconv.formats import registry
from admconv.formats.builtin import ADM
from admconv.jobs.build import Order
from admconv.jobs.build import build as build_file
from admconv.jobs.card import NEXT_STEPS
from admconv.jobs.job import Job
from admconv.operations.fit import PlotterLimits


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


@click.command(cls=options.Command, short_help="Merge files, fit them to a plotter, and write ADM.")
@click.argument("sources", nargs=-1, required=True, type=options.PATH, metavar="SOURCE...")
@click.option("-o", "--output", type=options.PATH, metavar="FILE", help="The ADM file to write.")
@click.option(
    "--card",
    type=click.Path(),
    metavar="DIR",
    help="Write into Garmin/UserData on this card, under an unused name.",
)
@_limit("name-length", "Longest name of a waypoint or route point.")
@_limit("route-name-length", "Longest name of a route.")
@_limit("track-name-length", "Longest name of a track.")
@_limit("boundary-name-length", "Longest name of a boundary.")
@_limit("notes-length", "Longest notes.")
@_limit("route-points", "Most points in one route.")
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
    quiet: bool,
    verbose: bool,
    **parameters: Any,
) -> None:
    """Merge SOURCE files of any format into one ADM file that fits a plotter.

    Exact duplicates are dropped, names are shortened and made unique, and long routes are
    split. A route is never thinned, except by --simplify.

    \b
    Examples:
      admconv build spots.csv passage.gpx --card /media/card
      admconv build reefs.kml --output REEFS.ADM -v
      admconv build reserve.geojson -o ZONES.ADM --warning-distance 200 --alarm
    """
    if (output is None) == (card is None):
        raise click.UsageError("give either --output FILE or --card DIR")
    options.refuse_binary_on_terminal(output, ADM)
    named = registry.by_extension(output, Report()) if output else None
    if named and named is not ADM:
        raise click.UsageError(f"build writes ADM; for {named.name}, use admconv convert")
    settings = options.settings_from(parameters)
    limits = PlotterLimits(
        **{field.name: parameters[field.name] for field in fields(PlotterLimits)}
    )

    order = Order(output, card, limits, parameters["warning_distance"], parameters["alarm"])
    with ProgressBars(quiet) as bars:
        outcome, target = build_file(Job(settings, partial(bars.update, "file")), sources, order)
    show_outcome(outcome, quiet, verbose)
    if card and not outcome.error and not quiet:
        for line in NEXT_STEPS.format(name=os.path.basename(target)).splitlines():
            say(line)
    sys.exit(1 if outcome.error else 0)
