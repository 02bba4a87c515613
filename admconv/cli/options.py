"""The options that several commands share, and how their values become a job's settings."""

import os
import sys
from collections.abc import Callable
from dataclasses import fields
from typing import TYPE_CHECKING, Any, Literal, get_args

import click

from admconv.base.errors import AdmconvError, quote
from admconv.base.options import CHOICES, LinesAs, Options
from admconv.base.report import Report
from admconv.formats import Format, registry
from admconv.jobs.job import Settings
from admconv.model import KINDS
from admconv.operations.select import Selection, after_renaming, make_selection
from admconv.operations.shape import Shaping

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

Decorator = Callable[[Callable[..., None]], Callable[..., None]]
# The values of a command's options and arguments, by their names.
Parameters = dict[str, Any]

# Files are checked when they are opened: one that is missing is the input's fault, not wrong usage.
PATH = click.Path(allow_dash=True, readable=False)
# Far more than any distance on earth. It keeps out infinity.
_MAX_METRES = 1e9


class Command(click.Command):
    """Lists its options under their headings, and expands its paths where no shell has."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        rest = super().parse_args(ctx, args)
        if not _shell_expands():
            _expand_paths(ctx, self.count_outputs(ctx.params))
        return rest

    def count_outputs(self, parameters: Parameters) -> int:
        """Return how many of the last arguments are outputs, and so are never patterns."""
        return 0

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Options": []}
        for parameter in self.get_params(ctx):
            record = parameter.get_help_record(ctx)
            if isinstance(parameter, click.Option) and record:
                heading = parameter.heading if isinstance(parameter, _Option) else "Options"
                sections.setdefault(heading, []).append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records)


def _shell_expands() -> bool:
    """Return whether the shell has expanded `~` and `*.adm`. Those of Windows do not."""
    return os.name != "nt"


def _expand_paths(ctx: click.Context, output_count: int) -> None:
    """Expand `~` and variables in every path of `ctx.params`, and patterns in the inputs.

    The inputs are the arguments, less the last `output_count` of them.
    """
    for parameter in ctx.command.params:
        name = parameter.name
        if not name or not isinstance(parameter.type, click.Path) or not ctx.params.get(name):
            continue
        value = ctx.params[name]
        takes_one = isinstance(value, str)
        paths = [value] if takes_one else list(value)
        paths = [_with_variables_expanded(path) for path in paths]
        if isinstance(parameter, click.Argument):
            inputs = slice(len(paths) - output_count)
            paths[inputs] = [match for path in paths[inputs] for match in _matches(path)]
        if takes_one and len(paths) > 1:
            raise click.BadParameter(f"{value} matches {len(paths)} files", ctx, parameter)
        ctx.params[name] = paths[0] if takes_one else tuple(paths)


def _with_variables_expanded(path: str) -> str:
    """Return a path with `~` and `%NAME%` expanded, unless a file has that very name."""
    return path if os.path.lexists(path) else os.path.expandvars(os.path.expanduser(path))


def _matches(pattern: str) -> list[str]:
    """Return the paths that match a pattern, or the pattern itself if there are none.

    The name of a file that exists, such as `trip[1].gpx`, is no pattern.
    """
    from glob import glob

    if pattern == "-" or os.path.lexists(pattern):
        return [pattern]
    return sorted(glob(pattern, recursive=True)) or [pattern]


# What options are made of


class _Option(click.Option):
    """An option that `--help` can list under a heading."""

    heading = "Options"


def _option(*names: str, **settings: Any) -> Decorator:
    return click.option(*names, cls=_Option, **settings)


def choice(name: str, help: str) -> Decorator:
    """Return the option for a field of `Options` that takes one of a few words."""
    words = click.Choice(CHOICES[name.replace("-", "_")], case_sensitive=False)
    return _option(f"--{name}", type=words, help=help)


def _under(heading: str, *options: Decorator) -> Decorator:
    """Return one decorator that adds all these options to a command, under a heading."""

    def add(function: Callable[..., None]) -> Callable[..., None]:
        for decorator in reversed(options):
            function = decorator(function)
            # Click keeps a function's options in this list until the command is made.
            vars(function)["__click_params__"][-1].heading = heading
        return function

    return add


class _FormatName(click.ParamType):  # type: ignore[type-arg]
    """Turns a name into a format that has the `ability`, and completes such names in a shell."""

    name = "format"

    def __init__(self, ability: Literal["read", "write"]) -> None:
        self.ability = ability

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> Format:
        report = Report()
        try:
            format = registry.by_name(value, report)
        except AdmconvError as error:
            self.fail("; ".join([error.cause, *map(str, report.notices)]), param, ctx)
        if getattr(format, self.ability) is None:
            self.fail(f"admconv cannot {self.ability} {format.name}", param, ctx)
        return format

    def shell_complete(
        self, ctx: click.Context, param: click.Parameter, incomplete: str
    ) -> "list[CompletionItem]":
        from click.shell_completion import CompletionItem

        return [
            CompletionItem(format.name, help=format.description)
            for format in registry.all_formats(Report())
            if format.name.startswith(incomplete) and getattr(format, self.ability)
        ]


def check_metres(ctx: click.Context, param: click.Parameter, value: float | None) -> float | None:
    """Return the value of an option that is a distance, and refuse one that is negative or NaN."""
    if value is not None and not 0 <= value < _MAX_METRES:
        raise click.BadParameter(f"{value} is not a distance in metres")
    return value


def _check_symbol(ctx: click.Context, param: click.Parameter, name: str | None) -> str | None:
    """Return Garmin's own name for the symbol of `--symbol`, and refuse an unknown one."""
    if name is None:
        return None
    from admconv.operations.shape.fill_in import parse_symbol

    try:
        return parse_symbol(name)
    except AdmconvError as error:
        raise click.BadParameter(error.cause) from None


def _parse_renames(
    ctx: click.Context, param: click.Parameter, values: tuple[str, ...]
) -> dict[str, str]:
    """Return the new name for each old one. An empty OLD stands for whatever has no name."""
    renames: dict[str, str] = {}
    for value in values:
        old, _, new = value.partition("=")
        if not new.strip():
            raise click.BadParameter(f'{quote(value)} is not OLD=NEW, such as "ACTIVE LOG=Osprey"')
        if renames.setdefault(old.strip(), new.strip()) != new.strip():
            raise click.BadParameter(f"{quote(old)} is given two new names")
    return renames


# The options. Each name is a decorator for a command.

as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
verbose = _option("-v", "--verbose", is_flag=True, help="List every single change, with its code.")
allow = _option(
    "--allow",
    metavar="CODE",
    multiple=True,
    help="With --strict, this warning is no failure. May be repeated.",
)
to_format = click.option(
    "--to",
    "format",
    type=_FormatName("write"),
    help="Format of the output, if its extension does not say.",
)
within = click.option(
    "--within",
    type=float,
    metavar="METRES",
    callback=check_metres,
    help="Waypoints this close are one place, whatever their names.",
)
update = click.option(
    "--update",
    is_flag=True,
    help="A later source corrects an earlier one: a known name at a new position has moved, and a "
    "new name at a known position is a rename.",
)
reading = _under(
    "Reading",
    _option(
        "--from",
        "source_format",
        type=_FormatName("read"),
        help="Format of the input, if its content does not say.",
    ),
    _option("--encoding", metavar="NAME", help="Text encoding of an ADM, a list or a shapefile."),
    _option(
        "--columns",
        metavar="FIELD=COLUMN,...",
        help="Name a list's columns by header or number: lat=2,lon=3,depth_ft=Depth.",
    ),
    _option(
        "--assume-hemisphere",
        metavar="LETTERS",
        help="W, S, SW and so on, for a list's positions that have no sign or letter.",
    ),
    choice(
        "assume-coordinates",
        "The notation of 2730.000 or 27.30.36: degrees, with minutes, or with seconds too.",
    ),
    _option(
        "--swap-axes",
        is_flag=True,
        help="The input has latitude and longitude the wrong way round.",
    ),
    _option(
        "--crs",
        metavar="CRS",
        help="The reference system of the input's positions, such as EPSG:32633.",
    ),
    _option("--sheet", metavar="NAME", help="Read only this sheet of a workbook."),
    _option(
        "--assume-timezone",
        metavar="ZONE",
        help="Zone of input times that name none: a name, an offset or local.  [default: UTC]",
    ),
    _option(
        "--shift-time",
        metavar="DURATION",
        help="Move all times, for a wrong clock: -5h, or 1024w after a GPS week rollover.",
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
salvage = _under(
    "Reading",
    _option(
        "--salvage",
        is_flag=True,
        help="Pass over bad rows and points, or an ADM's damage, and say what was lost.",
    ),
)
selecting = _under(
    "Selecting",
    _option(
        "--only",
        metavar="KINDS",
        multiple=True,
        help=f"Keep only these: {','.join(KINDS)}.",
    ),
    _option(
        "--name",
        "names",
        metavar="GLOB",
        multiple=True,
        help="Keep only names that match, in any case. May be repeated.",
    ),
    _option(
        "--exclude",
        "excluded",
        metavar="GLOB",
        multiple=True,
        help="Leave out names that match, in any case. May be repeated.",
    ),
    _option(
        "--since",
        metavar="TIME",
        help="Keep only what is from this date, month or time on. What has no time is left out.",
    ),
    _option(
        "--until",
        metavar="TIME",
        help="Keep only what is up to this time. A date, month or year includes the whole of it.",
    ),
    _option(
        "--bbox",
        metavar="W,S,E,N",
        help="Keep only what is in this box, which may cross the date line.",
    ),
    _option(
        "--timezone",
        metavar="ZONE",
        help="Zone of dates in options, tables, pictures and names of outings: a name such as "
        "Europe/Oslo, an offset or local. Data files and JSON stay in UTC.  [default: UTC]",
    ),
)
shaping = _under(
    "Reshaping",
    _option(
        "--rename",
        "renames",
        metavar="OLD=NEW",
        multiple=True,
        callback=_parse_renames,
        help="Give the sources' waypoints and lines of this name another. May be repeated.",
    ),
    _option(
        "--split-segments", is_flag=True, help="Make a track of each segment, named with its date."
    ),
    _option(
        "--simplify",
        metavar="METRES",
        type=float,
        callback=check_metres,
        help="Thin tracks, routes and boundaries, moving no line by more than this.",
    ),
    _option(
        "--turn-into",
        type=click.Choice(get_args(LinesAs), case_sensitive=False),
        help="Make every selected route, track and boundary this kind of line.",
    ),
    _option("--reverse", is_flag=True, help="Make routes run the other way."),
    _option(
        "--symbol",
        metavar="NAME",
        callback=_check_symbol,
        help="Give this symbol to waypoints that have none.",
    ),
    _option(
        "--depth-from-elevation",
        is_flag=True,
        help="Take an elevation below zero as a depth.",
    ),
)
writing = _under(
    "Writing",
    choice(
        "layout", "ADM container.  [default: the source's; plotter with boundaries; else homeport]"
    ),
    _option("--strict", is_flag=True, help="Fail on a warning, and write nothing."),
    allow,
    _option(
        "--force",
        is_flag=True,
        help="Replace an ADM file with ADM, or another file that holds data.",
    ),
    _option("-q", "--quiet", is_flag=True, help="Print errors only."),
    verbose,
)
presenting = _under(
    "Writing",
    _option(
        "--track-points",
        is_flag=True,
        help="GeoJSON: write a Point for each sounding, in place of lines.",
    ),
    choice("coordinates", "CSV: decimal degrees, or degrees and decimal minutes.  [default: dd]"),
    choice(
        "depth-unit", "CSV, workbooks, pictures and outings in KML: unit of depths.  [default: m]"
    ),
    choice("temperature-unit", "The same for temperatures.  [default: c]"),
)


# From the options' values to a job. What is wrong here is wrong usage, with exit status 2.


def settings_from(parameters: Parameters) -> Settings:
    """Return a job's settings. An option that the command lacks has its default."""
    options = options_from(parameters)
    source_format = parameters["source_format"]
    renames = parameters.get("renames", {})
    return Settings(
        options,
        after_renaming(_selection_from(parameters, options), renames),
        Shaping(**_values_for(Shaping, parameters)),
        renames=renames,
        update=parameters.get("update", False),
        source_format=source_format.name if source_format else None,
        strict=parameters.get("strict", False),
        allowed=frozenset(parameters.get("allow", ())),
        force=parameters.get("force", False),
    )


def options_from(parameters: Parameters) -> Options:
    """Return the options for readers and writers."""
    try:
        return Options(**_values_for(Options, parameters))
    except AdmconvError as error:
        raise click.UsageError(error.cause) from None


def _values_for(cls: type[Options | Shaping], parameters: Parameters) -> Parameters:
    """Return the parameters that have the name of a field of this dataclass."""
    return {field.name: parameters[field.name] for field in fields(cls) if field.name in parameters}


def _selection_from(parameters: Parameters, options: Options) -> Selection:
    """Return what the options under "Selecting" keep. An error names the option at fault."""
    bbox = parameters["bbox"]
    try:
        return make_selection(
            parameters["only"],
            parameters["names"],
            parameters["since"],
            parameters["until"],
            None if bbox is None else bbox.split(","),
            options,
            parameters["excluded"],
        )
    except AdmconvError as error:
        if error.place:
            raise click.BadParameter(error.cause, param_hint=[error.place]) from None
        raise click.UsageError(error.cause) from None


def format_for(target: str) -> Format:
    """Return the format that an output's extension names, which must be one that we can write."""
    report = Report()
    format = registry.by_extension(target, report)
    if format is None or format.write is None:
        names = ", ".join(known.name for known in registry.all_formats(report) if known.write)
        problem = f"the name {quote(target)} does not say which format to write; use --to ({names})"
        if format:
            problem = f"{format.name} can be read, but not written; choose from {names}"
        raise click.UsageError("\n".join([problem, *map(str, report.notices)]))
    return format


def refuse_binary_on_terminal(target: str | None, format: Format) -> None:
    if target == "-" and format.binary and sys.stdout.isatty():
        raise click.UsageError(f"{format.name} is not text; send standard output to a file or pipe")
