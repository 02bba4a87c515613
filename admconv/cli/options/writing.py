"""The options that say how to write an output."""

import sys

import click

from admconv.base.errors import quote
from admconv.base.report import Report
from admconv.cli.options.parts import choice, option, under
from admconv.formats import Format, registry

writing = under(
    "Writing",
    choice(
        "layout", "ADM container.  [default: the source's; plotter with boundaries; else homeport]"
    ),
    option("--strict", is_flag=True, help="Fail on a warning, and write nothing."),
    option(
        "--force",
        is_flag=True,
        help="Replace an ADM file with ADM, or another file that holds data.",
    ),
    option("-q", "--quiet", is_flag=True, help="Print errors only."),
    option("-v", "--verbose", is_flag=True, help="List every single change."),
)
presenting = under(
    "Writing",
    option(
        "--track-points",
        is_flag=True,
        help="GeoJSON: write a Point for each sounding, in place of lines.",
    ),
    choice("coordinates", "CSV: decimal degrees, or degrees and decimal minutes.  [default: dd]"),
    choice("depth-unit", "CSV and pictures: unit of depths.  [default: m]"),
    choice("temperature-unit", "CSV and pictures: unit of temperatures.  [default: c]"),
)


def refuse_binary_on_terminal(target: str | None, format: Format) -> None:
    if target == "-" and format.binary and sys.stdout.isatty():
        raise click.UsageError(f"{format.name} is not text; send standard output to a file or pipe")


def format_for(target: str) -> Format:
    report = Report()
    format = registry.by_extension(target, report)
    if format is None or format.write is None:
        names = ", ".join(known.name for known in registry.all_formats(report) if known.write)
        problem = f"the name {quote(target)} does not say which format to write; use --to ({names})"
        raise click.UsageError("\n".join([problem, *map(str, report.notices)]))
    return format
