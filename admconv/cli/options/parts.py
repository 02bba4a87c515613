"""What options are made of: their types, and the headings that they stand under."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from admconv.base.errors import AdmconvError
from admconv.base.options import CHOICES
from admconv.base.report import Report
from admconv.cli.options.patterns import expand_paths, shell_expands
from admconv.formats import Format, registry

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

Decorator = Callable[[Callable[..., None]], Callable[..., None]]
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
    ) -> "list[CompletionItem]":
        from click.shell_completion import CompletionItem

        return [
            CompletionItem(format.name, help=format.description)
            for format in registry.all_formats(Report())
            if format.name.startswith(incomplete) and getattr(format, self.ability)
        ]


def metres(ctx: click.Context, param: click.Parameter, value: float | None) -> float | None:
    if value is not None and not 0 <= value < 1e9:
        raise click.BadParameter(f"{value} is not a distance in metres")
    return value


class _Option(click.Option):
    heading = "Options"


class Command(click.Command):
    """Lists its options under their headings, and expands its paths where no shell has."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        rest = super().parse_args(ctx, args)
        if not shell_expands():
            expand_paths(ctx, self.count_outputs(ctx.params))
        return rest

    def count_outputs(self, parameters: Parameters) -> int:
        """How many of the last arguments are not inputs."""
        return 0

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Options": []}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                heading = parameter.heading if isinstance(parameter, _Option) else "Options"
                sections.setdefault(heading, []).append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records)


def option(*names: str, **settings: Any) -> Decorator:
    return click.option(*names, cls=_Option, **settings)


def choice(name: str, help: str) -> Decorator:
    """The option for a field of `Options` that takes one of a few words."""
    words = click.Choice(CHOICES[name.replace("-", "_")], case_sensitive=False)
    return option(f"--{name}", type=words, help=help)


def under(heading: str, *options: Decorator) -> Decorator:
    def add(function: Callable[..., None]) -> Callable[..., None]:
        for decorator in reversed(options):
            function = decorator(function)
            vars(function)["__click_params__"][-1].heading = heading
        return function

    return add


as_json = option("--json", "as_json", is_flag=True, help="Print JSON.")
