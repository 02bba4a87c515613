"""admconv formats"""

import click

from admconv.base.report import Report
from admconv.cli import options
from admconv.cli.messages import show_notices
from admconv.cli.render import make_console, print_json, print_table
from admconv.formats import Format, registry
from admconv.formats.losses import ADM_EXTRAS, FEATURES

JSON_VERSION = 1


@click.command(short_help="List the formats, and what each one keeps.")
@options.as_json
def formats(as_json: bool) -> None:
    """List what each format reads, writes and keeps, plugins included.

    \b
    Examples:
      admconv formats
      admconv formats --json
    """
    report = Report()
    found = registry.all_formats(report)
    show_notices(report.notices)
    if as_json:
        listed = [
            {
                "name": format.name,
                "description": format.description,
                "extensions": list(format.extensions),
                "reads": format.read is not None,
                "writes": format.write is not None,
                "keeps": list(format.keeps),
            }
            for format in found
        ]
        print_json({"version": JSON_VERSION, "formats": listed})
        return
    rows = [
        [
            format.name,
            " ".join(format.extensions),
            "yes" if format.read else "no",
            "yes" if format.write else "no",
            _keeps(format),
        ]
        for format in found
    ]
    print_table(make_console(), "", ["Format", "Extensions", "Reads", "Writes", "Keeps"], rows)


def _keeps(format: Format) -> str:
    if format.picture:
        return "a picture"
    kept = [feature.label for name, feature in FEATURES.items() if name in format.keeps]
    lost = [feature.label for name, feature in FEATURES.items() if name not in format.keeps]
    if len(kept) < len(lost):
        return ", ".join(kept)
    if ADM_EXTRAS not in format.keeps:
        lost.append("unknown ADM fields")
    return f"all but {'; '.join(lost)}"
