"""admconv build"""

import os
import sys
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import fields, replace
from functools import partial
from typing import Any

import click

from admconv.adm.extras import report_dropped_extras
from admconv.cli import options
from admconv.cli.card import NEXT_STEPS, new_file_on_card
from admconv.cli.messages import say
from admconv.cli.progress import ProgressBars
from admconv.cli.work import Outcome, Settings, Work, file_ids, show_outcome
from admconv.errors import AdmconvError
from admconv.formats import registry
from admconv.model import UserData
from admconv.operations.fit import PlotterLimits, fit_to_plotter, set_boundary_alarms
from admconv.operations.merge import merge
from admconv.report import Report


def _limit(name: str, help: str) -> Callable[[options.Command], options.Command]:
    default = getattr(PlotterLimits, name.replace("-", "_"))
    help = f"{help} 0 lifts the limit.  [default: {default}]"
    return click.option(
        f"--{name}", type=int, callback=_count, default=default, metavar="N", help=help
    )


def _count(ctx: click.Context, param: click.Parameter, value: int) -> int:
    if value < 0 or (value == 1 and param.name == "route_points"):
        raise click.BadParameter(f"{value} is too small")
    return value


@click.command(short_help="Merge files, fit them to a plotter, and write ADM.")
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
@options.writing
def build(
    sources: tuple[str, ...], output: str | None, card: str | None, **parameters: Any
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
    options.refuse_binary_on_terminal(output, "adm")
    named = registry.by_extension(output, Report()) if output else None
    if named and named.name != "adm":
        raise click.UsageError(f"build writes ADM; for {named.name}, use admconv convert")
    settings, outcome = Settings.of(parameters), Outcome("")
    limits = PlotterLimits(
        **{field.name: parameters[field.name] for field in fields(PlotterLimits)}
    )

    with ProgressBars(settings.quiet) as bars:
        work = Work(settings, partial(bars.update, "file"))
        data = work.reshape(merge([_load(work, path, len(sources) > 1) for path in sources]))
        distance, alarm = parameters["warning_distance"], parameters["alarm"]
        if not data.boundaries and (distance is not None or alarm is not None):
            message = "there are no boundaries for --warning-distance or --alarm to apply to"
            work.report.warn("no-boundaries", message, count=None)
        data = fit_to_plotter(set_boundary_alarms(data, distance, alarm), limits, work.report)
        try:
            with (
                nullcontext(output)
                if output is not None
                else new_file_on_card(card or "") as target
            ):
                format = registry.by_name("adm", work.report)
                outcome.written = work.save(data, target, format, file_ids(sources))
        except AdmconvError as error:
            if error.code != "strict":
                raise
            outcome.error = str(error)
    outcome.notices = work.report.notices
    show_outcome(outcome, settings)
    if card and not outcome.error and not settings.quiet:
        for line in NEXT_STEPS.format(name=os.path.basename(target)).splitlines():
            say(line)
    sys.exit(1 if outcome.error else 0)


def _load(work: Work, path: str, name_it: bool) -> UserData:
    """The result is a new file in HomePort's form, so what else an ADM source held is reported."""
    report = Report(work.report.progress)
    data = work.load(path, report)
    report_dropped_extras(data, report)
    prefix = f"{path}: " if name_it else ""
    work.report.extend(
        replace(notice, message=prefix + notice.message) for notice in report.notices
    )
    return data
