"""The options that choose what to keep, and those that reshape it."""

from dataclasses import fields
from typing import get_args

import click

from admconv.base.errors import AdmconvError
from admconv.base.options import LinesAs, Options
from admconv.cli.options.parts import Parameters, metres, option, under
from admconv.model import KINDS
from admconv.operations.select import Selection, make_selection
from admconv.operations.shape import Shaping


def _symbol(ctx: click.Context, param: click.Parameter, name: str | None) -> str | None:
    if name is None:
        return None
    from admconv.operations.shape.fill_in import known_symbol

    try:
        return known_symbol(name)
    except AdmconvError as error:
        raise click.BadParameter(error.cause) from None


timezone = option(
    "--timezone",
    metavar="ZONE",
    help="Zone of dates in options, tables, pictures and names of outings: a name such as "
    "Europe/Oslo, an offset or local. Data files and JSON stay in UTC.  [default: UTC]",
)
selecting = under(
    "Selecting",
    option(
        "--only",
        metavar="KINDS",
        multiple=True,
        help=f"Keep only these: {','.join(KINDS)}.",
    ),
    option(
        "--name",
        "names",
        metavar="GLOB",
        multiple=True,
        help="Keep only names that match, in any case. May be repeated.",
    ),
    option(
        "--since",
        metavar="TIME",
        help="Keep only what is from this date, month or time on. What has no time is left out.",
    ),
    option(
        "--until",
        metavar="TIME",
        help="Keep only what is up to this time. A date, month or year includes the whole of it.",
    ),
    option(
        "--bbox",
        metavar="W,S,E,N",
        help="Keep only what is in this box, which may cross the date line.",
    ),
    timezone,
)
shaping = under(
    "Reshaping",
    option(
        "--split-segments", is_flag=True, help="Make a track of each segment, named with its date."
    ),
    option(
        "--simplify",
        metavar="METRES",
        type=float,
        callback=metres,
        help="Thin tracks, routes and boundaries, moving no line by more than this.",
    ),
    option(
        "--turn-into",
        type=click.Choice(get_args(LinesAs), case_sensitive=False),
        help="Make every selected route, track and boundary this kind of line.",
    ),
    option(
        "--symbol",
        metavar="NAME",
        callback=_symbol,
        help="Give this symbol to waypoints that have none.",
    ),
    option(
        "--depth-from-elevation",
        is_flag=True,
        help="Take an elevation below zero as a depth.",
    ),
)


def selection_from(parameters: Parameters, options: Options) -> Selection:
    only, names, since, until, bbox = (
        parameters[name] for name in ("only", "names", "since", "until", "bbox")
    )
    try:
        return make_selection(
            only, names, since, until, None if bbox is None else bbox.split(","), options
        )
    except AdmconvError as error:
        if error.place:
            raise click.BadParameter(error.cause, param_hint=[error.place]) from None
        raise click.UsageError(error.cause) from None


def shaping_from(parameters: Parameters) -> Shaping:
    names = [field.name for field in fields(Shaping) if field.name in parameters]
    return Shaping(**{name: parameters[name] for name in names})
