"""The options that say how to read an input."""

from dataclasses import fields

import click

from admconv.base.errors import AdmconvError
from admconv.base.options import Options
from admconv.cli.options.parts import FormatName, Parameters, choice, option, under

reading = under(
    "Reading",
    option(
        "--from",
        "source_format",
        type=FormatName("read"),
        help="Format of the input, if its content does not say.",
    ),
    option("--encoding", metavar="NAME", help="Text encoding of an ADM, a list or a shapefile."),
    option(
        "--columns",
        metavar="FIELD=COLUMN,...",
        help="Name a list's columns by header or number: lat=2,lon=3,depth_ft=Depth.",
    ),
    option(
        "--assume-hemisphere",
        metavar="LETTERS",
        help="W, S, SW and so on, for a list's positions that have no sign or letter.",
    ),
    choice(
        "assume-coordinates",
        "The notation of 2730.000 or 27.30.36: degrees, with minutes, or with seconds too.",
    ),
    option(
        "--swap-axes",
        is_flag=True,
        help="The input has latitude and longitude the wrong way round.",
    ),
    option(
        "--crs",
        metavar="CRS",
        help="The reference system of the input's positions, such as EPSG:32633.",
    ),
    option("--sheet", metavar="NAME", help="Read only this sheet of a workbook."),
    option(
        "--assume-timezone",
        metavar="ZONE",
        help="Zone of input times that name none: a name, an offset or local.  [default: UTC]",
    ),
    choice("date-order", "Whether 03/04/2024 has the day or the month first."),
    choice("assume-depth-unit", "Unit of input depths that name none.  [default: m]"),
    choice("assume-temperature-unit", "Unit of input temperatures that name none.  [default: c]"),
    choice(
        "lines-as",
        "What a line is, if it does not say.  [default: route if untimed and up to 250 points]",
    ),
    choice("polygons-as", "What a polygon is.  [default: boundary]"),
    choice("rows-as", "What a list's rows are, if they do not say."),
)
salvage = under(
    "Reading",
    option(
        "--salvage",
        is_flag=True,
        help="Pass over bad rows and points, or an ADM's damage, and say what was lost.",
    ),
)


def options_from(parameters: Parameters) -> Options:
    names = [field.name for field in fields(Options) if field.name in parameters]
    try:
        return Options(**{name: parameters[name] for name in names})
    except AdmconvError as error:
        raise click.UsageError(error.cause) from None
