"""The options that several commands share, and the objects that they make."""

import sys
from collections.abc import Callable
from dataclasses import fields
from math import inf
from typing import Any, TypeVar

import click
from click.shell_completion import CompletionItem

from admconv.errors import AdmconvError, quote
from admconv.formats import Format, registry
from admconv.formats.builtin import BINARY
from admconv.model import KINDS
from admconv.operations.select import Box, Selection
from admconv.options import CHOICES, Options
from admconv.report import Report

Command = TypeVar("Command", bound=Callable[..., Any])
Parameters = dict[str, Any]

# Files are checked when they are opened: one that is missing is the input's fault, not wrong usage.
PATH = click.Path(allow_dash=True, readable=False)


class FormatName(click.ParamType):  # type: ignore[type-arg]
    name = "format"

    def __init__(self, ability: str) -> None:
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
    ) -> list[CompletionItem]:
        return [
            CompletionItem(format.name, help=format.description)
            for format in registry.all_formats(Report())
            if format.name.startswith(incomplete) and getattr(format, self.ability)
        ]


def metres(ctx: click.Context, param: click.Parameter, value: float | None) -> float | None:
    if value is not None and not 0 <= value < 1e9:
        raise click.BadParameter(f"{value} is not a distance in metres")
    return value


def _kinds(ctx: click.Context, param: click.Parameter, values: tuple[str, ...]) -> tuple[str, ...]:
    wanted = {word.strip().lower() for value in values for word in value.split(",")}
    spellings = {
        **{kind: kind for kind in KINDS},
        **{k[:-1]: k for k in KINDS},
        "boundary": KINDS[3],
    }
    if unknown := wanted - spellings.keys():
        raise click.BadParameter(f"{quote(min(unknown))} is not one of {', '.join(KINDS)}")
    return tuple(kind for kind in KINDS if kind in map(spellings.get, wanted)) or KINDS


def _box(ctx: click.Context, param: click.Parameter, value: str | None) -> Box | None:
    if value is None:
        return None
    from admconv.parsing.coordinates import parse_position

    try:
        west, south, east, north = value.split(",")
        (low, left), (high, right) = parse_position(south, west), parse_position(north, east)
    except ValueError:
        raise click.BadParameter("give four numbers: west,south,east,north") from None
    except AdmconvError as error:
        raise click.BadParameter(f"{error.cause}; the order is west,south,east,north") from None
    if low > high:
        raise click.BadParameter("south is north of north; the order is west,south,east,north")
    return Box(left, low, right, high)


def choice(name: str, help: str) -> Callable[[Command], Command]:
    """The option for a field of `Options` that takes one of a few words."""
    words = click.Choice(CHOICES[name.replace("-", "_")], case_sensitive=False)
    return click.option(f"--{name}", type=words, help=help)


def _group(*decorators: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def apply(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


reading = _group(
    click.option(
        "--from",
        "source_format",
        type=FormatName("read"),
        help="Format of the input, if its content does not say.",
    ),
    click.option("--encoding", metavar="NAME", help="Text encoding of an ADM or CSV input."),
    click.option(
        "--columns",
        metavar="FIELD=COLUMN,...",
        help="Name a CSV's columns by header or number: lat=2,lon=3,depth_ft=Depth.",
    ),
    choice("date-order", "Whether 03/04/2024 has the day or the month first."),
    choice("assume-depth-unit", "Unit of input depths that name none.  [default: m]"),
    choice("assume-temperature-unit", "Unit of input temperatures that name none.  [default: c]"),
    choice(
        "lines-as",
        "What a line is, if it does not say.  [default: route if untimed and up to 250 points]",
    ),
    choice("polygons-as", "What a polygon is.  [default: boundary]"),
    choice("rows-as", "What a CSV's rows are, if they do not say."),
)
salvage = click.option(
    "--salvage", is_flag=True, help="Take what is intact from a damaged ADM, and say what was lost."
)
selecting = _group(
    click.option(
        "--only",
        metavar="KINDS",
        multiple=True,
        callback=_kinds,
        help=f"Keep only these: {','.join(KINDS)}.",
    ),
    click.option(
        "--name",
        "names",
        metavar="GLOB",
        multiple=True,
        help="Keep only names that match, in any case. May be repeated.",
    ),
    click.option(
        "--since",
        metavar="TIME",
        help="Keep only what is from this date or time on (UTC). What has no time is left out.",
    ),
    click.option(
        "--until",
        metavar="TIME",
        help="Keep only what is up to this time. A date includes that whole day.",
    ),
    click.option(
        "--bbox",
        metavar="W,S,E,N",
        callback=_box,
        help="Keep only what is in this box, which may cross the date line.",
    ),
)
writing = _group(
    click.option(
        "--split-segments", is_flag=True, help="Make a track of each segment, named with its date."
    ),
    click.option(
        "--simplify",
        metavar="METRES",
        type=float,
        callback=metres,
        help="Thin tracks and routes, moving no line by more than this.",
    ),
    choice(
        "layout", "ADM container.  [default: the source's; plotter with boundaries; else homeport]"
    ),
    click.option("--strict", is_flag=True, help="Fail on a warning, and write nothing."),
    click.option(
        "--force", is_flag=True, help="Replace an existing ADM file, or one in the input's format."
    ),
    click.option("-q", "--quiet", is_flag=True, help="Print errors only."),
    click.option("-v", "--verbose", is_flag=True, help="List every single change."),
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def refuse_binary_on_terminal(target: str | None, format_name: str) -> None:
    if target == "-" and format_name in BINARY and sys.stdout.isatty():
        raise click.UsageError(f"{format_name} is not text; send standard output to a file or pipe")


def options_from(parameters: Parameters) -> Options:
    try:
        return Options(
            **{f.name: parameters[f.name] for f in fields(Options) if f.name in parameters}
        )
    except AdmconvError as error:
        raise click.UsageError(error.cause) from None


def selection_from(parameters: Parameters) -> Selection:
    since = _moment(parameters, "since", -inf)
    until = _moment(parameters, "until", inf)
    if since > until:
        raise click.UsageError("--since is later than --until")
    return Selection(parameters["only"], parameters["names"], since, until, parameters["bbox"])


def _moment(parameters: Parameters, name: str, default: float) -> float:
    text = parameters[name]
    if text is None:
        return default
    from admconv.parsing.times import has_clock, parse_time

    try:
        seconds = parse_time(text, lambda: parameters["date_order"])
    except ValueError:
        problem = f"{quote(text)} is not a date or time, such as 2024-06-01 or 2024-06-01T15:00Z"
        raise click.BadParameter(problem, param_hint=f"--{name}") from None
    except AdmconvError as error:
        raise click.BadParameter(f"{error.cause} {error.hint}", param_hint=f"--{name}") from None
    return seconds + 86_400 - 1e-6 if name == "until" and not has_clock(text) else seconds
