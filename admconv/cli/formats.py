"""admconv formats"""

import click

from admconv.base.catalogue import FEATURE_LABELS
from admconv.base.report import Report
from admconv.cli import options
from admconv.cli.messages import show_notices
from admconv.cli.render import make_console, print_json, print_table
from admconv.formats import Format, registry
from admconv.formats.losses import ADM_EXTRAS

JSON_VERSION = 1


@click.command(short_help="List the formats, and what each one keeps.")
@options.as_json
def formats(as_json: bool) -> None:
    """List what each format reads, writes and keeps, and what it lacks on this machine.

    \b
    Examples:
      admconv formats
      admconv formats --json
    """
    report = Report()
    found = registry.all_formats(report)
    missing = {format.name: registry.missing_for(format, report) for format in found}
    show_notices(report.notices)
    if as_json:
        listed = [_described(format, missing[format.name]) for format in found]
        print_json({"version": JSON_VERSION, "formats": listed})
        return
    titles = ["Format", "Extensions", "Reads", "Writes", "Keeps"]
    rows = [_row(format, missing[format.name]) for format in found]
    print_table(make_console(), "", titles, rows)
    for need in dict.fromkeys(filter(None, missing.values())):
        names = ", ".join(name for name in missing if missing[name] == need)
        click.echo(f"For {names}, get {need}")


def _described(format: Format, missing: str) -> dict[str, object]:
    return {
        "name": format.name,
        "description": format.description,
        "extensions": list(format.extensions),
        "reads": format.read is not None,
        "writes": format.write is not None,
        "keeps": list(format.keeps),
        "available": not missing,
        "missing": missing or None,
        "read_options": list(format.read_options) if format.read else [],
    }


def _row(format: Format, missing: str) -> list[str]:
    able = "not here" if missing else "yes"
    answers = [able if function else "no" for function in (format.read, format.write)]
    return [format.name, " ".join(format.extensions), *answers, _keeps(format)]


def _keeps(format: Format) -> str:
    if format.picture:
        return "a picture"
    if not format.write:
        return f"({format.description})" if format.description else ""
    kept = [label for name, label in FEATURE_LABELS.items() if name in format.keeps]
    lost = [label for name, label in FEATURE_LABELS.items() if name not in format.keeps]
    if len(kept) < len(lost):
        return ", ".join(kept)
    if ADM_EXTRAS not in format.keeps:
        lost.append("unknown ADM fields")
    return f"all but {'; '.join(lost)}"
